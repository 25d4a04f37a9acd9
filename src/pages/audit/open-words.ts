import type { Api } from "../../contract/api.js";
import { matchesOf } from "../../support/text.js";
import { blankOut } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { isDistinctive } from "../read/terms.js";
import { CONFIDENCE } from "../resolve/mention.js";
import type { Fault } from "./fault.js";
import type { PageReading } from "./reading.js";

// An earlier spec is worth reading only if it had a word that a page still uses and today's contract does not explain.

/** A word counts unless it stands between two others, as in a sentence. */
const NAMED = /(?<![\p{L}\d_])(?:(?<![\p{L},] )[\p{L}\d_]+|[\p{L}\d_]+(?![\p{L}\d_]| \p{L}))/gu;

const namedIn = (text: string): string[] => matchesOf(NAMED, text).map(([word]) => word);

/** How a page uses a word: in a fault, marked as a name, or just somewhere. */
export type OpenWords = Map<string, "fault" | "name" | "word">;

/** The words of a page that today's contracts do not account for. */
export function openWordsOf(claims: Claims, readings: readonly PageReading[], faults: readonly Fault[]): OpenWords {
  const known = readings
    .flatMap(({ context }) => context.mentions)
    .filter(({ kind, evidence }) => (kind === "name" || kind === "endpoint") && CONFIDENCE[evidence] >= CONFIDENCE.tied)
    .sort((a, b) => a.start - b.start);
  const rest = blankOut(claims.text, known);
  const names = claims.terms.filter(
    ({ name, style, start }) => rest[start] !== " " && style !== "access" && (style === "code" || isDistinctive(name)),
  );
  const faulty = faults.flatMap(({ lack }) => {
    if (lack?.kind === "route") return [lack.method?.toLowerCase(), ...lack.segments].join("/");
    return lack?.name ?? [];
  });
  // `/orders/batch` still fits `/orders/{id}` once it is gone.
  const lookalikes = readings
    .flatMap(({ calls }) => calls)
    .filter(({ url, match }) => /\}\/?$/.test(match.path) && /^[a-z]+$/.test(url.segments.at(-1)?.text ?? ""))
    .map(({ url }) => url.segments.map(({ text }) => text).join("/"));
  const open: OpenWords = new Map();
  for (const word of namedIn(rest)) open.set(word, "word");
  for (const word of names.flatMap(({ name }) => namedIn(name))) open.set(word, "name");
  for (const word of [...faulty, ...lookalikes].flatMap(namedIn)) open.set(word, "fault");
  return open;
}

/** The words of a contract's names and operations. Any other word of its text is only in a description or example. */
export function nameWordsOf({ names, schemas, endpoints }: Api): Set<string> {
  const operations = endpoints.flatMap(({ method, path, id }) => [method.toLowerCase(), path, id ?? ""]);
  return new Set(namedIn([...names.all(), ...schemas.keys(), ...operations].join("\n")));
}

/** Follows a spec back through its history, by the patches between its versions. */
export class LostWords {
  private readonly today: Set<string>;
  /** How many more times each word is in the version reached than in today's. */
  private readonly surplus = new Map<string, number>();
  private lost: string[] = [];
  private isUnreadable = false;

  constructor(specText: string) {
    this.today = new Set(namedIn(specText));
  }

  /** Moves to the version before a patch. */
  stepBack(patch: string): void {
    const removed = new Map<string, number>();
    for (const [line] of matchesOf(/^(?!--- |\+\+\+ )[-+].*/gm, patch))
      for (const word of namedIn(line.slice(1)))
        removed.set(word, (removed.get(word) ?? 0) + (line[0] === "-" ? 1 : -1));
    for (const [word, times] of removed) this.surplus.set(word, (this.surplus.get(word) ?? 0) + times);
    this.lost = [...removed].flatMap(([word, times]) => (times > 0 ? word : []));
    this.isUnreadable = /^Binary files /m.test(patch);
  }

  /**
   * The open words of a page that the version reached could explain. Those then count for less, since a common one
   * leaves one place or another in most versions.
   */
  claim(open: OpenWords): string[] {
    const words = this.lost.filter((word) => {
      const use = open.get(word);
      return use && (use === "fault" || !this.today.has(word) || (use === "name" && (this.surplus.get(word) ?? 0) > 0));
    });
    for (const word of words)
      if (open.get(word) === "fault") open.set(word, "name");
      // A name that is gone altogether may have left its own owner in an earlier version than this.
      else if (open.get(word) === "word" || this.today.has(word)) open.delete(word);
    return this.isUnreadable ? [...open.keys()] : words;
  }
}
