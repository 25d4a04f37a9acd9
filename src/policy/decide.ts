import { shortHash } from "../support/hash.js";
import { count } from "../support/text.js";

export type Action = "OPEN_PR" | "UPDATE_EXISTING_PR" | "OPEN_ISSUE" | "NOOP";

/** Why nothing is to be repaired. */
export type IdleReason = "clean" | "outdated" | "proposed" | "declined" | "merged" | "deferred" | "blocked";

export interface Decision {
  action: Action;
  confidence: number;
  reason: string;
  idempotencyKey: string;
}

export interface Drift {
  changeIds: string[];
  /** Names the content of what the published specs lack, which an addition's id does not. */
  additions: string[];
  /** Each stale line, as its file and change. */
  staleLines: { file: string; changeId: string; confidence: number }[];
  /** The published spec itself is out of date. */
  specDrift: boolean;
}

/** What earlier runs did. */
export interface History {
  /** A run on a later commit has already acted. */
  isOutdated: boolean;
  /** The key of what is already proposed, and still applies cleanly. */
  proposedKey: string | undefined;
  hasOpenPr: boolean;
  /** The latest pull request, when a person ended it. */
  ended:
    | {
        how: "declined" | "merged";
        key: string | undefined;
        changeIds: readonly string[];
        /** For a merged one: the base branch has later commits than the head. */
        isBaseAhead: boolean;
      }
    | undefined;
  /** The key of a run that was blocked on this very commit. */
  blockedKey: string | undefined;
  /** Undefined when no pull request will be opened. */
  openedToday: number | undefined;
}

/** The same for the same drift, wherever its lines have moved. */
export function driftKey({ changeIds, additions, staleLines }: Drift): string {
  const lines = staleLines.map(({ file, changeId }) => `${file} ${changeId}`);
  return shortHash([...changeIds, ...additions, ...lines].sort().join("\n"));
}

function whyIdle(drift: Drift, key: string, history: History, maxPrsPerDay: number): [IdleReason, string] | undefined {
  const { ended } = history;
  if (history.isOutdated) return ["outdated", "A run on a later commit has already dealt with the docs."];
  if (drift.changeIds.length === 0) return ["clean", "The docs match the contract."];
  if (history.proposedKey === key) return ["proposed", "This drift is already proposed."];
  const known = new Set(ended?.changeIds);
  if (ended && (ended.key === key || drift.changeIds.every((id) => known.has(id)))) {
    if (ended.how === "declined")
      return ["declined", "A pull request for this drift was closed unmerged; it waits for a new change."];
    if (ended.isBaseAhead)
      return [
        "outdated",
        "The pull request for these changes was merged; a run on a later commit will check what is left.",
      ];
    if (!drift.specDrift)
      return ["merged", "The pull request for these changes was merged; the lines it left need a person."];
  }
  if (history.blockedKey === key) return ["blocked", "This drift was already blocked on this commit."];
  if (!history.hasOpenPr && history.openedToday !== undefined && history.openedToday >= maxPrsPerDay) {
    return [
      "deferred",
      `The cap of ${count(maxPrsPerDay, "new pull request")} a day is reached; a later run will propose this drift.`,
    ];
  }
  return undefined;
}

export function decide(drift: Drift, history: History, maxPrsPerDay: number): Decision & { idle?: IdleReason } {
  const idempotencyKey = driftKey(drift);
  // A spec that differs is a fact; a stale line is as sure as its evidence.
  const confidence =
    drift.specDrift || drift.staleLines.length === 0
      ? 1
      : drift.staleLines.reduce((most, line) => Math.max(most, line.confidence), 0);
  const [idle, reason] = whyIdle(drift, idempotencyKey, history, maxPrsPerDay) ?? [];
  if (idle && reason) return { action: "NOOP", confidence, reason, idempotencyKey, idle };
  const cause = drift.specDrift
    ? `The published spec is ${count(drift.changeIds.length, "change")} behind the code.`
    : `The spec changed and left ${count(drift.staleLines.length, "stale mention")} in the guides.`;
  return { action: history.hasOpenPr ? "UPDATE_EXISTING_PR" : "OPEN_PR", confidence, reason: cause, idempotencyKey };
}
