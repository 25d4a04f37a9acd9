import { UserError } from "../support/errors.js";
import { type PlacedChange, worstFirst } from "./change.js";
import { kindOf } from "./kinds.js";
import type { Spec } from "./spec.js";
import { filesOf } from "./spec.js";

/** Every difference in meaning between two specs, worst first. */
export async function compareSpecs(old: Spec, now: Spec): Promise<PlacedChange[]> {
  if (old.kind === now.kind) return worstFirst(await kindOf(old).compare(old, now));
  throw new UserError(
    `${filesOf(old)[0]} is ${kindOf(old).title} but ${filesOf(now)[0]} is ${kindOf(now).title}.`,
    "Compare two specs of the same kind.",
  );
}
