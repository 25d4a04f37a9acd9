import { filesOf } from "../contract/spec.js";
import type { Git } from "../git/git.js";
import { changedFiles, isAncestor, resolveCommit } from "../git/repository.js";
import type { EndedPull } from "../policy/decide.js";
import type { Detection } from "./drift.js";
import type { Settled } from "./scope.js";

/** Also true for a commit that a force push has lost. */
export function isSpecNewerThan(git: Git, { contracts, target }: Detection, commit: string): boolean {
  const files = new Set(contracts.flatMap(({ old }) => filesOf(old)));
  return !resolveCommit(git, commit) || changedFiles(git, commit, target.head).some((file) => files.has(file));
}

/** What the ended pull requests covered of the changes that this run looks at. */
export function settledBy(git: Git, detection: Detection, pulls: readonly EndedPull[]): Settled | undefined {
  const { contracts, versions, target } = detection;
  const { since } = target;
  const [latest] = pulls;
  if (!latest || !since || versions.length === 0) return undefined;
  const firstOlder = pulls.findIndex(({ head }) => !resolveCommit(git, head) || !isAncestor(git, since, head));
  // A synced spec changes after its pull request's commit, and a committed one before it.
  const isSynced = contracts.some(({ old, now }) => old !== now);
  const inRange = pulls
    .slice(0, firstOlder < 0 ? undefined : firstOlder)
    .filter(({ head }) => isSynced || head !== since);
  return {
    changeIds: new Set(inRange.flatMap(({ changeIds }) => changeIds)),
    isEverything: !isSpecNewerThan(git, detection, latest.head),
  };
}
