import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, resolve } from "node:path";
import type { Env } from "./secrets.js";

export function pathFolders(env: Env): string[] {
  return (env.PATH ?? env.Path ?? "").split(delimiter);
}

/** Where programs started with this environment keep their temporary files. */
export function tempFolder(env: Env): string {
  return (process.platform !== "win32" && env.TMPDIR) || tmpdir();
}

export function hasProgram(env: Env, program: string, folders = pathFolders(env)): boolean {
  const endings = ["", ...(env.PATHEXT?.split(";") ?? [])];
  return folders.some((folder) => endings.some((ending) => existsSync(resolve(folder, program + ending))));
}
