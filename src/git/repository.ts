import { realPath } from "../support/files.js";
import { Git } from "./git.js";

export interface Commit {
  sha: string;
  subject: string;
}

/** Git at the root of the repository that holds `folder`, if one does. */
export function findRepository(folder: string): Git | undefined {
  try {
    const top = new Git(folder).ask(["rev-parse", "--show-toplevel"]);
    return top ? new Git(realPath(top)) : undefined;
  } catch {
    // Without git there is no repository, and the commands that need one say so.
    return undefined;
  }
}

export function resolveCommit(git: Git, ref: string): string | undefined {
  return git.ask(["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`]);
}

export function isAncestor(git: Git, older: string, newer: string): boolean {
  return git.ask(["merge-base", "--is-ancestor", older, newer]) !== undefined;
}

export function mergeBase(git: Git, a: string, b: string): string | undefined {
  return git.ask(["merge-base", a, b]);
}

export function currentBranch(git: Git): string | undefined {
  return git.ask(["symbolic-ref", "--quiet", "--short", "HEAD"]);
}

/** A local ref for the default branch, as far as this clone knows it. */
export function defaultBranchRef(git: Git, configured: string | undefined): string | undefined {
  const names = configured ? [configured] : ["HEAD", "main", "master"];
  const refs = [...names.map((name) => `refs/remotes/origin/${name}`), ...names.map((name) => `refs/heads/${name}`)];
  return refs.find((ref) => resolveCommit(git, ref));
}

/** With no `head`, up to the working tree, new files included. */
export function changedFiles(git: Git, base: string, head: string | undefined): string[] {
  const changed = git.fields([
    "-c",
    "diff.autoRefreshIndex=false",
    "diff",
    "--numstat",
    "--no-renames",
    "-z",
    base,
    ...(head ? [head] : []),
    "--",
  ]);
  const paths = changed.map((line) => line.replace(/^\S+\t\S+\t/, ""));
  return head ? paths : [...paths, ...git.fields(["ls-files", "--others", "--exclude-standard", "-z"])];
}

export function commitsBetween(git: Git, base: string, head: string): Commit[] {
  const lines = git.fields(["log", "-z", "--max-count=200", "--format=%H %s", `${base}..${head}`, "--"]);
  return lines.map((line) => ({ sha: line.slice(0, line.indexOf(" ")), subject: line.slice(line.indexOf(" ") + 1) }));
}

const MAX_DIFF_PATHS = 200;

/** The patch between two commits or trees, or up to the working tree. With `paths`, of those files only. */
export function patchOf(git: Git, base: string, head: string | undefined, paths?: readonly string[]): string {
  if (paths?.length === 0) return "";
  const options = [
    "--no-color",
    "--no-ext-diff",
    "--no-textconv",
    "--no-renames",
    "--src-prefix=a/",
    "--dst-prefix=b/",
  ];
  const args = [
    "-c",
    "diff.autoRefreshIndex=false",
    "--literal-pathspecs",
    "diff",
    ...options,
    base,
    ...(head ? [head] : []),
  ];
  return git.bytes([...args, "--", ...(paths?.slice(0, MAX_DIFF_PATHS) ?? [])]).toString();
}
