import { existsSync } from "node:fs";
import { join } from "node:path";
import { Git } from "./git.js";

/** Git in a submodule, if that is checked out. */
export function submoduleAt(git: Git, path: string): Git | undefined {
  const folder = join(git.cwd, path);
  return existsSync(join(folder, ".git")) ? new Git(folder, git.inherited) : undefined;
}

/** Git lists no file of a submodule. A path there may exist unless the submodule is checked out and lacks it. */
export function mayBeInSubmodule(git: Git, path: string): boolean {
  const listed = git.askOnce(["config", "--file", ".gitmodules", "--get-regexp", "\\.path$"]) ?? "";
  const folder = listed
    .split("\n")
    .map((line) => line.replace(/^.*?\.path /, ""))
    .find((one) => one !== "" && path.startsWith(`${one}/`));
  return folder !== undefined && (!submoduleAt(git, folder) || existsSync(join(git.cwd, path)));
}
