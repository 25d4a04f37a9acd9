// Each folder named after a commit holds what that release wrote; scripts/record-release.mjs makes one.
// Never edit such a folder to make a test pass: users still have what is in it.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BASE_ENV, folder, git } from "../support/cli.js";

const HERE = new URL(".", import.meta.url);

export const RELEASES = readdirSync(HERE)
  .filter((name) => /^[\da-f]{7}$/.test(name))
  .map((sha) => {
    const read = (name) => readFileSync(new URL(`${sha}/${name}`, HERE), "utf8");
    const json = (name) => JSON.parse(read(`${name}.json`));
    return { sha, history: read("history.fi"), face: json("interface"), cases: json("cases"), forge: json("forge") };
  });

/** Gives a repository the branches of one recorded state, with the very commits that markers and trailers name. */
export function restore(dir, history, state) {
  execFileSync("git", ["fast-import", "--quiet"], { cwd: dir, env: BASE_ENV, input: history });
  git(dir, "fetch", "--quiet", "--update-head-ok", ".", `+refs/states/${state}/*:refs/heads/*`);
}

export function checkout(history, state) {
  const dir = join(folder(), "shop");
  git(dirname(dir), "init", "--quiet", "--initial-branch=main", dir);
  restore(dir, history, state);
  git(dir, "reset", "--quiet", "--hard");
  return dir;
}
