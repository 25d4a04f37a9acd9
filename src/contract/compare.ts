import { UserError } from "../support/errors.js";
import { type PlacedChange, worstFirst } from "./change.js";
import { kindOf } from "./kinds.js";
import type { Spec } from "./spec.js";
import { filesOf } from "./spec.js";

/** Every difference in meaning between two specs, worst first. */
export async function compareSpecs(old: Spec, now: Spec): Promise<PlacedChange[]> {
  if (old.kind !== now.kind) {
    throw new UserError(
      `${filesOf(old)[0]} is ${kindOf(old).title} but ${filesOf(now)[0]} is ${kindOf(now).title}.`,
      "Compare two specs of the same kind.",
    );
  }
  const changes = await kindOf(old).compare(old, now);
  if (changes.length === 0) for (const spec of [old, now]) requireReadable(spec);
  return worstFirst(changes);
}

/** What cannot be read may have changed. */
export function requireReadable(spec: Spec, earlier?: Spec): void {
  const error = kindOf(spec).unreadable?.(spec, earlier);
  if (error) throw error;
}
