import { shortHash } from "../support/hash.js";
import { canonical, isRecord } from "../support/values.js";
import type { PlacedChange } from "./change.js";
import type { Spec } from "./load.js";
import { nodeAt } from "./openapi/refs.js";
import { reachFrom } from "./reach.js";

/** Lists are sorted too, since some exporters write sets in another order each time. */
function unordered(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(unordered).sort()}]`;
  if (!isRecord(value)) return canonical(value);
  return `{${Object.entries(value)
    .map(([key, inner]) => `${key}:${unordered(inner)}`)
    .sort()}}`;
}

function contentAt(spec: Spec, place: string): unknown {
  if (spec.kind === "openapi") return nodeAt(spec, place)?.value;
  const member = spec.members.get(place.slice(place.lastIndexOf("#") + 1));
  return member && `${member.coordinate} ${member.type} ${[...member.notes]}`;
}

/** An addition keeps its id when what it adds is reshaped. This changes then. Undefined when nothing is added. */
export function additionsPrint(spec: Spec, changes: readonly PlacedChange[]): string | undefined {
  const places = changes.filter(({ code }) => code.endsWith("-added")).flatMap((change) => change.newPlaces);
  if (places.length === 0) return undefined;
  return shortHash(unordered([...reachFrom(spec, places)].map((place) => contentAt(spec, place))));
}
