import { listSome } from "../support/text.js";
import { surplus } from "../support/values.js";

/** What is known of one page that the agent changed and the guard let through. */
export interface PageFacts {
  isNew: boolean;
  /** A finding, gap or lead names it. */
  isNamed: boolean;
  /** What it says that the new contract does not bear out. */
  faults: { before: string[]; after: string[] };
  /** Names it introduces that neither the contract, the code nor the docs had. */
  invented: string[];
  /** What it breaks or throws away, whatever the contract says. */
  damage: string | undefined;
  isMostlyGone: boolean;
  findings: { before: number; after: number };
  gaps: { before: number; after: number };
  /** What the agent says of it. `unstated` when the agent gave a result without this page. */
  claim: { isKnownChange: boolean; confidence: number } | "unstated" | undefined;
}

export type PageVerdict =
  | { kind: "keep"; mark: "rechecked" | "unchecked" }
  /** `mendable` edits stay in the checkout for the agent to correct; the others are undone at once. */
  | { kind: "drop"; reason: string; mendable: boolean }
  | { kind: "ask" };

/** Whether an agent's edit is true and called for. The guard has already decided whether it is allowed. */
export function reviewPage(
  { isNew, isNamed, faults, invented, damage, isMostlyGone, findings, gaps, claim }: PageFacts,
  threshold: number,
): PageVerdict {
  const mend = (reason: string): PageVerdict => ({ kind: "drop", reason, mendable: true });
  if (!isNamed && !isNew) return { kind: "drop", reason: "no stale line or lead names this page", mendable: false };
  const introduced = surplus(faults.after, faults.before);
  if (introduced.length > 0) return mend(`it does not fit the new contract (${listSome(introduced, 5)})`);
  if (invented.length > 0)
    return mend(`it names ${listSome(invented, 5)}, which neither the contract nor the code has`);
  if (findings.after > findings.before) return mend("it adds a stale line");
  // Mending a stale request can bring a list to light that was lacking all along.
  if (gaps.after > gaps.before && findings.after === findings.before)
    return mend("it leaves a list without something new");
  if (damage) return mend(damage);
  if (claim === "unstated") return mend("the result does not say which change justifies it");
  if (claim && !claim.isKnownChange) return mend("the change id given for it is not one of this task's");
  if (claim && claim.confidence < threshold) return { kind: "ask" };
  // That an entry is there can be checked, but not its words.
  const isProven = findings.before > 0 && findings.after === 0 && gaps.after >= gaps.before && !isMostlyGone;
  return { kind: "keep", mark: isProven ? "rechecked" : "unchecked" };
}
