import type { Change } from "../change.js";
import type { Pairer } from "../pairer.js";
import type { GraphqlSpec } from "./load.js";
import type { SchemaMember } from "./members.js";
import type { Reach } from "./reach.js";

export interface Sides {
  old: GraphqlSpec;
  now: GraphqlSpec;
  pairer: Pairer;
  oldReach: Reach;
  newReach: Reach;
}

export interface GraphqlFact extends Pick<Change, "code" | "severity" | "message" | "from" | "to" | "confidence"> {
  old?: SchemaMember | undefined;
  now?: SchemaMember | undefined;
  /** With the code, what the id is made from. Defaults to the message. */
  identity?: string;
}

/** Whether any object in `value` has all these keys. */
function mentions(value: unknown, keys: readonly string[]): boolean {
  if (typeof value !== "object" || value === null) return false;
  return keys.every((key) => key in value) || Object.values(value).some((inner) => mentions(inner, keys));
}

/** An introspection result holds only what its query asked for; its silence on the rest is no change. */
export function bothTell({ old, now }: Sides, ...keys: string[]): boolean {
  return [old, now].every((spec) => !spec.introspection || mentions(spec.introspection.value, keys));
}
