import { type Detection, lookAgain } from "../detect/drift.js";
import type { Gap } from "../pages/judge/finding.js";
import type { PageEdit } from "../report/result.js";
import type { Ui } from "../support/ui.js";
import type { Draft } from "./draft.js";
import { fillGaps } from "./exact-edits.js";

export const isInNavigation = ({ code }: Gap): boolean => code === "missing-navigation";

/**
 * The navigation entries that can be written, once the pages' gaps are. An entry waits for its stub, which the cap or
 * the user may have held back.
 */
export async function entriesToWrite(
  detection: Detection,
  gaps: readonly Gap[],
  isStale: boolean,
  ui: Ui,
): Promise<Gap[]> {
  const now = isStale && gaps.some(isInNavigation) ? (await lookAgain(detection, ui)).gaps : gaps;
  const waiting = new Set(now.filter(({ code }) => code === "missing-page").map(({ changeId }) => changeId));
  // The entries of a new group share one fix.
  const held = new Set(now.filter((gap) => isInNavigation(gap) && waiting.has(gap.changeId)).map(({ fix }) => fix));
  return now.filter((gap) => isInNavigation(gap) && gap.fix && !held.has(gap.fix));
}

/** Lists the pages that the agent added beside their siblings, since the agent may not touch the navigation. */
export async function listNewPages(draft: Draft, detection: Detection): Promise<PageEdit[]> {
  const changes = draft.changed.agent.size > 0 ? draft.changes() : [];
  const added = changes.filter(({ path, before }) => !before && draft.changed.agent.has(path)).map(({ path }) => path);
  if (added.length === 0) return [];
  const { gapsOfNewPages } = await import("../pages/navigation/page-entries.js");
  return fillGaps(draft, detection, await gapsOfNewPages(detection.site, added), []);
}
