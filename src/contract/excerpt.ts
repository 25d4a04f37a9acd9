import { clip } from "../support/text.js";
import type { PlacedChange } from "./change.js";
import { kindOf } from "./kinds.js";
import type { Spec } from "./spec.js";

const MAX_LENGTH = 1500;

/** What one side of a change looks like in its spec. */
export function excerptOf(spec: Spec, change: PlacedChange, side: "oldPlaces" | "newPlaces"): string | undefined {
  const [place] = change[side];
  const text = place === undefined ? undefined : kindOf(spec).excerpt(spec, place, change, MAX_LENGTH);
  return text && clip(text, MAX_LENGTH);
}
