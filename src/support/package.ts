import { readFileSync } from "node:fs";

/** A file that ships beside the code. Every built module lies directly in `dist/`. */
export function shippedFile(path: string): string {
  return readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
}

export const VERSION: string = JSON.parse(shippedFile("package.json")).version;
