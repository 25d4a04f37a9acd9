import type { Lead } from "./finding.js";
import type { Stale } from "./results.js";

export const isPlace = ({ kind }: Lead): boolean => kind === "place";

/** Leaves out the gaps and places to write: all of them, or those of some changes. */
export function withoutAdditions(
  { findings, gaps, leads }: Stale,
  isLeftOut: (changeId: string) => boolean = () => true,
): Stale {
  return {
    findings,
    gaps: gaps.filter(({ changeId }) => !isLeftOut(changeId)),
    leads: leads.filter((lead) => !isPlace(lead) || !isLeftOut(lead.changeId ?? "")),
  };
}
