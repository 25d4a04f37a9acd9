import { shortHash } from "../support/hash.js";
import { canonical, isRecord } from "../support/values.js";
import { coordinateOf, type PlacedChange } from "./change.js";
import type { Spec } from "./load.js";
import { nodeAt } from "./openapi/read/refs.js";
import { reachFrom } from "./reach.js";

/** Some exporters write sets in another order each time, or the time of day in an example. */
function unordered(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(unordered).sort()}]`;
  if (!isRecord(value)) return canonical(value);
  return `{${Object.entries(value)
    .filter(([key]) => !/^(examples?|x-.*)$/.test(key))
    .map(([key, inner]) => `${key}:${unordered(inner)}`)
    .sort()}}`;
}

function contentAt(spec: Spec, place: string): unknown {
  if (spec.kind === "openapi") return nodeAt(spec, place)?.value;
  const member = spec.members.get(coordinateOf(place));
  return member && `${member.coordinate} ${member.type} ${[...member.notes]}`;
}

/** An addition keeps its id when what it adds is reshaped. This changes then. Undefined when nothing is added. */
export function additionsPrint(spec: Spec, changes: readonly PlacedChange[]): string | undefined {
  const places = changes.filter(({ code }) => code.endsWith("-added")).flatMap((change) => change.newPlaces);
  if (places.length === 0) return undefined;
  // A new OpenAPI component is a change of its own; the members of a new GraphQL type are not.
  const parts = spec.kind === "openapi" ? places : [...reachFrom(spec, places)];
  return shortHash(unordered(parts.map((place) => contentAt(spec, place))));
}
