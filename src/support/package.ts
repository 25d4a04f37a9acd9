import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Every built module lies directly in `dist/`; this file's source lies one folder deeper.
const isBuilt = existsSync(new URL("../package.json", import.meta.url));

export const PACKAGE_ROOT = fileURLToPath(new URL(isBuilt ? ".." : "../..", import.meta.url));

/** A file that ships beside the code. */
export function shippedFile(path: string): string {
  return readFileSync(join(PACKAGE_ROOT, path), "utf8");
}

export const VERSION: string = JSON.parse(shippedFile("package.json")).version;
