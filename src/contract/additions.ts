import { shortHash } from "../support/hash.js";
import { canonical, isRecord } from "../support/values.js";
import type { PlacedChange } from "./change.js";
import { kindOf } from "./kinds.js";
import type { Spec } from "./spec.js";

/** Some exporters write sets in another order each time, or the time of day in an example. */
function unordered(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(unordered).sort()}]`;
  if (!isRecord(value)) return canonical(value);
  return `{${Object.entries(value)
    .filter(([key]) => !/^(examples?|x-.*)$/.test(key))
    .map(([key, inner]) => `${key}:${unordered(inner)}`)
    .sort()}}`;
}

/** An addition keeps its id when what it adds is reshaped. This changes then. Undefined when nothing is added. */
export function additionsPrint(spec: Spec, changes: readonly PlacedChange[]): string | undefined {
  const places = changes.filter(({ code }) => code.endsWith("-added")).flatMap((change) => change.newPlaces);
  return places.length > 0 ? shortHash(unordered(kindOf(spec).addedContent(spec, places))) : undefined;
}
