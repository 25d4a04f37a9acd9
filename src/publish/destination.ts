import type { Decision, History, IdleReason } from "../policy/decide.js";
import type { Repair, Report, RunOutput } from "../report/result.js";

/** What a run knows once it has decided. */
export interface Decided {
  report: Report;
  decision: Decision;
  head: string;
  since: string | undefined;
}

export interface Repaired extends Decided {
  repair: Repair;
  /** The proposal, built on the head. Undefined when there is nothing to commit. */
  commit: string | undefined;
}

export type Delivery = Pick<RunOutput, "outcome" | "summary" | "prUrl" | "issueUrl" | "branch"> & {
  action?: Decision["action"];
};

/** Where a run's result goes: the forge, or a local branch. */
export interface Destination {
  /** `isChosen` when the user named the base. */
  since(base: string | undefined, isChosen: boolean): string | undefined;
  history(): History;
  /** The last run was blocked, so it is worth checking that this one can pass before paying for an agent. */
  wasBlocked(): boolean;
  /** Links to files at a commit. */
  blobRoot(commit: string): string | undefined;
  /** Tidies up when there is nothing to repair. */
  idle(why: IdleReason, decided: Decided): Promise<Delivery>;
  deliver(repaired: Repaired, text: { title: string; body: string }): Promise<Delivery>;
}
