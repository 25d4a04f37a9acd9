import type { Difference } from "./kind.js";
import { kindOf } from "./kinds.js";
import type { Spec } from "./spec.js";

export interface Loss {
  /** The operations that are gone. */
  lost: string[];
  total: number;
}

/** Below this, a share says nothing: a small API may well drop two of its three operations. */
const FEWEST_LOST = 3;

/**
 * What a spec lost, if that is more than half of its operations. An export does so when a router or a setting is
 * missing where it runs. Operations that moved, or whose removal is ignored, are not lost.
 */
export function massLoss(old: Spec, now: Spec, { changes, ignored }: Difference): Loss | undefined {
  const isRemoval = ({ code }: { code: string }): boolean => code.endsWith("-removed");
  if (!changes.some(isRemoval)) return undefined;
  const [before, after] = [kindOf(old).operations(old), kindOf(now).operations(now)];
  const moved = new Set([...changes, ...ignored].flatMap((change) => (isRemoval(change) ? [] : change.oldPlaces)));
  const excused = new Set(ignored.filter(isRemoval).flatMap((change) => change.operations));
  const lost = [...before]
    .filter(([key, { name, place }]) => !after.has(key) && !moved.has(place) && !excused.has(name))
    .map(([, { name }]) => name);
  const isMost = lost.length > before.size / 2 && (lost.length >= FEWEST_LOST || after.size === 0);
  return isMost ? { lost, total: before.size } : undefined;
}
