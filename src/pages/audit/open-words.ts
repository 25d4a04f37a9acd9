import { matchesOf } from "../../support/text.js";
import { blankOut } from "../read/blocks.js";
import { isDistinctive } from "../read/terms.js";
import { CONFIDENCE } from "../resolve/mention.js";
import type { Fault } from "./faults.js";
import type { PageReading } from "./reading.js";

// An earlier spec is worth reading only if it had a word that a page still uses and today's contract does not explain.

/** A word counts unless it stands between two others, as in a sentence. */
const NAMED = /(?<![\p{L}\d_])(?:(?<![\p{L},] )[\p{L}\d_]+|[\p{L}\d_]+(?![\p{L}\d_]| \p{L}))/gu;

const namedIn = (text: string): string[] => matchesOf(NAMED, text).map(([word]) => word);

/** The words of a page that today's contracts do not account for. True for those that are part of a fault. */
export function openWordsOf(readings: readonly PageReading[], faults: readonly Fault[]): Map<string, boolean> {
  const known = readings
    .flatMap(({ context }) => context.mentions)
    .filter(({ kind, evidence }) => (kind === "name" || kind === "endpoint") && CONFIDENCE[evidence] >= CONFIDENCE.tied)
    .sort((a, b) => a.start - b.start);
  const claims = readings[0]?.claims;
  const open = [
    ...namedIn(blankOut(claims?.text ?? "", known)),
    ...(claims?.terms ?? []).filter(({ style }) => style === "bare").map(({ name }) => name),
  ];
  const faulty = faults.flatMap(({ lack }) => {
    if (!lack) return [];
    return namedIn((lack.kind === "name" ? [lack.name] : [lack.method?.toLowerCase(), ...lack.segments]).join("/"));
  });
  return new Map([...open.map((word) => [word, false] as const), ...faulty.map((word) => [word, true] as const)]);
}

/** Follows a spec back through its history, by the patches between its versions. */
export class LostWords {
  /** How many more times each word is in the version reached than in today's. */
  private readonly surplus = new Map<string, number>();

  /** Steps back over a patch, and tells whether the version before it could explain some of a page's open words. */
  stepBack(patch: string): (open: ReadonlyMap<string, boolean>) => boolean {
    const removed = new Map<string, number>();
    for (const [line = ""] of matchesOf(/^(?!--- |\+\+\+ )[-+].*/gm, patch))
      for (const word of namedIn(line.slice(1)))
        removed.set(word, (removed.get(word) ?? 0) + (line[0] === "-" ? 1 : -1));
    for (const [word, times] of removed) this.surplus.set(word, (this.surplus.get(word) ?? 0) + times);
    const lost = [...removed].flatMap(([word, times]) => (times > 0 ? word : []));
    // A common word leaves one place or another in most versions.
    const telling = new Set(lost.filter((word) => isDistinctive(word) || (this.surplus.get(word) ?? 0) > 0));
    const isBinary = /^Binary files /m.test(patch);
    return (open) => isBinary || lost.some((word) => open.get(word) || (open.has(word) && telling.has(word)));
  }
}
