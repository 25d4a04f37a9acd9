import { UserError } from "../support/errors.js";
import { giveWayIfDue } from "../support/turns.js";
import { type PlacedChange, worstFirst } from "./change.js";
import { kindOf } from "./kinds.js";
import { type ComparisonRound, Pairer, type Successors } from "./pairer.js";
import { type RenameHints, settleRenames } from "./rename-evidence.js";
import type { Spec } from "./spec.js";
import { filesOf } from "./spec.js";

/** One rename can bring others to light: inside it, or of the same word. */
const MAX_ROUNDS = 4;

async function inRounds(compareOnce: ComparisonRound, hints: RenameHints): Promise<PlacedChange[]> {
  const settled: Successors = new Map();
  for (let round = 1; ; round++) {
    await giveWayIfDue();
    const pairer = new Pairer(settled);
    const changes = await compareOnce(pairer);
    if (round === MAX_ROUNDS || !settleRenames(settled, pairer.turnovers, changes, hints)) return changes;
  }
}

/** Every difference in meaning between two specs, worst first. */
export async function compareSpecs(old: Spec, now: Spec, hints: RenameHints = {}): Promise<PlacedChange[]> {
  if (old.kind !== now.kind) {
    throw new UserError(
      `${filesOf(old)[0]} is ${kindOf(old).title} but ${filesOf(now)[0]} is ${kindOf(now).title}.`,
      "Compare two specs of the same kind.",
    );
  }
  const changes = await kindOf(old).compare(old, now, (round) => inRounds(round, hints));
  if (changes.length === 0) for (const spec of [old, now]) requireReadable(spec);
  return worstFirst(changes);
}

/** What cannot be read may have changed. */
export function requireReadable(spec: Spec, earlier?: Spec): void {
  const error = kindOf(spec).unreadable?.(spec, earlier);
  if (error) throw error;
}
