import type { GitHub } from "../forge/github/client.js";
import { Issues } from "../forge/github/issues.js";
import { type Pull, pullsFrom } from "../forge/github/pulls.js";
import { type BranchState, conflictsWith, inspectBranch, mergedTree } from "../git/branch.js";
import type { Git } from "../git/git.js";
import type { Remote } from "../git/remote.js";
import { currentBranch, isAncestor, mergeBase } from "../git/repository.js";
import type { History } from "../policy/decide.js";
import type { Project } from "../project/project.js";
import { UserError } from "../support/errors.js";

/** One run's way to GitHub. */
export interface Link {
  project: Project;
  git: Git;
  remote: Remote;
  github: GitHub;
  head: string;
}

/** What earlier runs left on GitHub. */
export interface Memory {
  baseBranch: string;
  baseTip: string | undefined;
  branch: BranchState | undefined;
  /** Newest first. */
  pulls: Pull[];
  open: Pull | undefined;
  /** The latest pull request, when none is open. */
  ended: Pull | undefined;
  issues: Issues;
}

/** Deepens a shallow clone as far as it takes to tell. */
export function isBehind({ git, remote }: Link, older: string, newer: string): boolean {
  if (!remote.fetchCommit(older) || !remote.fetchCommit(newer)) return false;
  remote.deepenUntil(newer, () => mergeBase(git, older, newer) !== undefined);
  return isAncestor(git, older, newer);
}

/** A pull request built on another branch's commit would carry that branch's work into the base. */
function requireHeadOnBase(link: Link, baseBranch: string, baseTip: string | undefined): void {
  const { project, git, head } = link;
  if (!baseTip)
    throw new UserError(`The origin remote has no branch ${baseBranch}.`, "Push it first, or correct `baseBranch`.");
  if (isBehind(link, head, baseTip)) return;
  if (currentBranch(git) === baseBranch && isAncestor(git, baseTip, head)) {
    project.ui.warn(
      `${head.slice(0, 7)} is not pushed to ${baseBranch} yet; until it is, a pull request shows its commits too.`,
    );
    return;
  }
  throw new UserError(
    `${head.slice(0, 7)} is not on ${baseBranch}, so a docs pull request would carry unmerged work.`,
    "Use `docdrift detect` or `docdrift run --dry-run` on other branches, or set `baseBranch`.",
  );
}

function readBranch(link: Link, baseTip: string, ended: Pull | undefined): BranchState | undefined {
  const { project, git, remote, head } = link;
  const tip = remote.tip(project.config.branch);
  if (!tip) return undefined;
  remote.deepenUntil(tip, () => mergeBase(git, tip, head) !== undefined);
  const branch = inspectBranch(git, tip, [head, baseTip]);
  // After a squash or rebase merge the commits are not in the base branch, but their work is.
  const isMerged = (): boolean =>
    (ended?.state === "merged" && ended.headSha === tip) ||
    mergedTree(git, baseTip, tip) === git.text(["rev-parse", `${baseTip}^{tree}`]);
  return branch.foreign.length > 0 && ended && isMerged() ? { ...branch, foreign: [] } : branch;
}

export async function recall(link: Link, isDryRun: boolean): Promise<Memory> {
  const { github, remote, project, head } = link;
  const { branch, policy } = project.config;
  const defaultBranch = await github.defaultBranch();
  const baseBranch = project.config.baseBranch ?? defaultBranch;
  if (branch === baseBranch || branch === defaultBranch) {
    throw new UserError(
      `\`branchPrefix\` is ${branch}, which is the branch that pull requests go to.`,
      "Choose another name, such as docdrift.",
    );
  }
  const baseTip = remote.tip(baseBranch);
  if (!isDryRun) requireHeadOnBase(link, baseBranch, baseTip);
  const pulls = await pullsFrom(github, branch);
  const open = pulls.find((pull) => pull.state === "open");
  const ended = open ? undefined : pulls[0];
  const issues = await Issues.read(github, branch, policy.slaLabel);
  return { baseBranch, baseTip, branch: readBranch(link, baseTip ?? head, ended), pulls, open, ended, issues };
}

export const stuckKey = (key: string, branch: BranchState | undefined): string => `${key} ${branch?.tip}`;

/** How long a model that could not be reached is given before its one more try. */
const RETRY_AFTER_MS = 60 * 60 * 1000;

function proposedKey({ git, head, project }: Link, { open, branch, issues }: Memory): string | undefined {
  if (!open) {
    const marker = issues.all.find((issue) => issue.marker.kind === "review")?.marker;
    return marker?.resolved ? undefined : marker?.key;
  }
  const isRetryDue = open.marker?.retry && project.now.getTime() - Date.parse(open.updatedAt) >= RETRY_AFTER_MS;
  if (!branch || isRetryDue) return undefined;
  const [stuck, tip] = open.marker?.stuck?.split(" ") ?? [];
  if (tip === branch.tip) return stuck;
  const pushed = branch.proposal?.key ?? open.marker?.key;
  const needsRebuild = branch.isOrphaned || (branch.foreign.length === 0 && conflictsWith(git, head, branch.tip));
  // They differ when a run was cut off between its push and its update of the text.
  return pushed === (open.marker?.key ?? pushed) && !needsRebuild ? pushed : undefined;
}

export function historyOf(link: Link, memory: Memory): History {
  const { open, ended, branch, pulls, issues, baseTip } = memory;
  const heads = [
    branch?.proposal?.head,
    (open ?? ended)?.marker?.head,
    ...issues.all.slice(0, 3).map((issue) => issue.marker.head),
  ];
  // A force push may have taken the base branch back behind the commit of an earlier run.
  const isLost = (sha: string): boolean => baseTip !== undefined && !isBehind(link, sha, baseTip);
  const today = link.project.now.toISOString().slice(0, 10);
  const byPerson = ended && !ended.marker?.resolved ? ended : undefined;
  return {
    isOutdated: [...new Set(heads)].some(
      (sha) => sha !== undefined && sha !== link.head && isBehind(link, link.head, sha) && !isLost(sha),
    ),
    isBaseAhead: baseTip !== undefined && baseTip !== link.head && isAncestor(link.git, link.head, baseTip),
    proposedKey: proposedKey(link, memory),
    hasOpenPr: open !== undefined,
    ended: byPerson && {
      how: byPerson.state === "merged" ? "merged" : "declined",
      key: byPerson.marker?.key ?? branch?.proposal?.key,
      changeIds: byPerson.marker?.changes?.split(" ") ?? [],
    },
    blockedKey: issues.open("blocked").find(({ marker }) => marker.head === link.head)?.marker.key,
    openedToday: pulls.filter((pull) => pull.createdAt.startsWith(today)).length,
  };
}
