import type { PlacedChange } from "./change.js";
import { type Candidate, MAX_COMPARISONS, type Paired, pairRenames, type Rename } from "./renames.js";

/** What one owner lost and gained. */
export interface Turnover {
  removed: Candidate[];
  added: Candidate[];
}

/** By the old place: the new place, and how sure that is. */
export type Successors = Map<string, Map<string, number>>;

/** Pairs removals with additions during one comparison, and keeps what it was asked for a look at the whole. */
export class Pairer {
  readonly turnovers: Turnover[] = [];

  constructor(private readonly settled: Successors) {}

  pair<T>(removed: T[], added: T[], describe: (item: T) => Candidate): Paired<T> {
    const comparisons = removed.length * added.length;
    if (comparisons === 0 || comparisons > MAX_COMPARISONS) return { renamed: [], removed, added };
    const candidates = new Map([...removed, ...added].map((item) => [item, describe(item)]));
    const candidateOf = (item: T): Candidate => candidates.get(item) as Candidate;
    this.turnovers.push({ removed: removed.map(candidateOf), added: added.map(candidateOf) });
    const known: Rename<T>[] = [];
    const taken = new Set<T>();
    for (const old of removed) {
      const successors = this.settled.get(candidateOf(old).place);
      const now = successors && added.find((item) => !taken.has(item) && successors.has(candidateOf(item).place));
      if (!successors || now === undefined) continue;
      known.push({ old, now, confidence: successors.get(candidateOf(now).place) ?? 0 });
      taken.add(old).add(now);
    }
    const open = (items: T[]): T[] => items.filter((item) => !taken.has(item));
    const rest = pairRenames(open(removed), open(added), candidateOf);
    return { ...rest, renamed: [...known, ...rest.renamed] };
  }
}

/** One whole comparison, with the renames that are settled so far. */
export type ComparisonRound = (pairer: Pairer) => Promise<PlacedChange[]>;

/** Repeats a round until it shows no new rename, and gives the last one's changes. */
export type InRounds = (round: ComparisonRound) => Promise<PlacedChange[]>;
