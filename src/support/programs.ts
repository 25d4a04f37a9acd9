import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { Env } from "./secrets.js";

export function pathFolders(env: Env): string[] {
  return (env.PATH ?? env.Path ?? "").split(delimiter);
}

export function hasProgram(env: Env, program: string, folders = pathFolders(env)): boolean {
  const endings = ["", ...(env.PATHEXT?.split(";") ?? [])];
  return folders.some((folder) => endings.some((ending) => existsSync(resolve(folder, program + ending))));
}
