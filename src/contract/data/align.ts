import { equal, own } from "../../support/values.js";

/** One entry of the new text: a new key and value, and the old entry it is written over, if any. */
export interface Slot {
  key: string;
  value: unknown;
  from: number | undefined;
}

/** Gives each unmatched slot the unmatched old entry that stood at its place, so that a rename edits one line. */
function fillGaps(slots: Slot[], oldCount: number, fits: (slot: Slot, from: number) => boolean): Slot[] {
  const taken = new Set(slots.map((slot) => slot.from));
  let previous = -1;
  for (const slot of slots) {
    const next = previous + 1;
    if (slot.from === undefined && next < oldCount && !taken.has(next) && fits(slot, next)) slot.from = next;
    taken.add(slot.from);
    previous = slot.from ?? previous;
  }
  return slots;
}

/** Keys that both have stay in their old order; a new key follows the key it follows in `now`. */
export function alignKeys(
  oldKeys: string[],
  now: [string, unknown][],
  fits: (slot: Slot, from: number) => boolean,
): Slot[] {
  const position = new Map(oldKeys.map((key, i) => [key, i]));
  let rank = -1;
  const ranked = now.map(([key, value]) => {
    const from = position.get(key);
    rank = from ?? rank;
    return { slot: { key, value, from }, rank: rank + (from === undefined ? 0.5 : 0) };
  });
  const slots = ranked.sort((a, b) => a.rank - b.rank).map(({ slot }) => slot);
  return fillGaps(slots, oldKeys.length, fits);
}

/** Items keep the order of `now`. An old item is reused when it is equal, or has the same name. */
export function alignItems(old: unknown[], now: unknown[], isReusable: (from: number) => boolean): Slot[] {
  let next = 0;
  const slots = now.map((value, i): Slot => {
    const name = own(value, "name");
    const from = old.findIndex(
      (item, at) => at >= next && (name === undefined ? equal(item, value) : own(item, "name") === name),
    );
    if (from >= 0) next = from + 1;
    return { key: `${i}`, value, from: from < 0 ? undefined : from };
  });
  return fillGaps(slots, old.length, (_, from) => isReusable(from));
}
