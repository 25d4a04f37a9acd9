import { UserError } from "../support/errors.js";
import type { Git } from "./git.js";
import type { Remote } from "./remote.js";
import { defaultBranchRef, isSha, mergeBase, resolveCommit } from "./repository.js";

export interface Range {
  /** Undefined for a first commit. */
  base: string | undefined;
  head: string;
  warnings: string[];
}

export interface RangeRequest {
  base: string | undefined;
  head: string | undefined;
  baseBranch: string | undefined;
}

function unknownRef(flag: string, ref: string): UserError {
  return new UserError(`${flag} ${ref} is not a commit of this repository.`, "Check the spelling, or fetch it first.");
}

export function resolveRange(git: Git, remote: Remote, request: RangeRequest): Range {
  const headRef = request.head || "HEAD";
  if (isSha(headRef)) remote.fetchCommit(headRef);
  const head = resolveCommit(git, headRef);
  if (!head)
    throw request.head
      ? unknownRef("--head", headRef)
      : new UserError("This repository has no commit yet.", "Commit your work first.");
  const find = (ref: string): string | undefined => {
    remote.deepenUntil(head, () => resolveCommit(git, ref) !== undefined);
    return resolveCommit(git, ref);
  };
  const parentOr = (warnings: string[]): Range => ({ base: find(`${head}^`), head, warnings });
  const given = request.base;
  // A branch's first push has no commit before it, which GitHub spells as zeros.
  if (given && !/^0+$/.test(given)) {
    const base = isSha(given) && remote.fetchCommit(given) ? given : find(given);
    if (base && remote.deepenUntil(head, () => mergeBase(git, base, head) !== undefined)) {
      return { base: mergeBase(git, base, head), head, warnings: [] };
    }
    if (base) return { base, head, warnings: [] };
    if (isSha(given))
      return parentOr([`The base ${given.slice(0, 7)} is gone, as after a force push; using the head's parent.`]);
    const parentOfFirst = /^(.+?)(\^|~1?)$/.exec(given)?.[1];
    if (parentOfFirst && resolveCommit(git, parentOfFirst)) return { base: undefined, head, warnings: [] };
    throw unknownRef("--base", given);
  }
  const mainRef = given ? undefined : defaultBranchRef(git, request.baseBranch);
  const main = mainRef && resolveCommit(git, mainRef);
  if (main) remote.deepenUntil(head, () => mergeBase(git, main, head) !== undefined);
  const fork = main && mergeBase(git, main, head);
  return fork && fork !== head ? { base: fork, head, warnings: [] } : parentOr([]);
}
