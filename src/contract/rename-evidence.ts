import { cached, groupBy, uniqueBy } from "../support/values.js";
import { wordsOf } from "../support/words.js";
import type { PlacedChange } from "./change.js";
import { CERTAIN, isCertainRename, isWithin, type KnownRename } from "./known-renames.js";
import type { Successors, Turnover } from "./pairer.js";
import { type Candidate, descriptionLikeness, MEANING_WORDS } from "./renames.js";

/** A removed or added name, with the change that a comparison made of it. */
interface Half {
  candidate: Candidate;
  change: PlacedChange;
}

interface Couple {
  old: Half;
  now: Half;
  /** Its owner lost and gained nothing else that is unexplained. */
  isAlone: boolean;
}

/** A value or an operation has too little shape to be paired by the company it keeps. */
const FIELD_CODE = /^(property|parameter|field|argument)-/;
/** Past this an owner was rewritten. */
const MAX_COUPLES = 100;

/** Two names that differ in these are two roles of one type. */
const ROLES = new Set(
  (
    "billing shipping source target destination origin sender recipient receiver from to input output request " +
    "response child created updated deleted read write before after home work primary secondary buyer seller"
  ).split(" "),
);

/** The words that only the one name has, and those that only the other has. */
function difference(from: string, to: string): [string[], string[]] {
  const [a, b] = [wordsOf(from), wordsOf(to)];
  return [a.filter((word) => !b.includes(word)), b.filter((word) => !a.includes(word))];
}

const swapOf = (from = "", to = ""): string => difference(from, to).join(" > ");

function areTwoThings({ old: { candidate: old }, now: { candidate: now } }: Couple): boolean {
  const sides = difference(old.name, now.name);
  if (sides.flat().some((word) => MEANING_WORDS.has(word) || /^\d+$/.test(word))) return true;
  return sides.every((words) => words.some((word) => ROLES.has(word))) || (descriptionLikeness(old, now) ?? 1) < 0.3;
}

const sharesWord = ({ old, now }: Couple): boolean =>
  wordsOf(old.candidate.name).some((word) => wordsOf(now.candidate.name).includes(word));

function holdsSameSchema({ old, now }: Couple): boolean {
  const [a, b] = [old.candidate.target, now.candidate.target];
  if (!a || !b) return false;
  return a.name === b.name || (!a.isInBothVersions && !b.isInBothVersions && a.shape === b.shape);
}

function isNamedAfterSchema({ candidate: { name, target } }: Half): boolean {
  const words = wordsOf(target?.name ?? "");
  return wordsOf(name).every((word) => words.includes(word) || words.includes(word.replace(/s$/, "")));
}

const namesOf = ({ old, now }: Couple): string => `${old.candidate.name} > ${now.candidate.name}`;

/** The second table in docs/gate.md. */
function scorer(couples: Couple[], changes: readonly PlacedChange[]): (couple: Couple) => number {
  const fields = changes.filter(({ code }) => FIELD_CODE.test(code));
  const swaps = new Set(fields.filter(isCertainRename).map(({ from, to }) => swapOf(from, to)));
  const open = fields.filter((change) => /-(removed|added|renamed)$/.test(change.code) && !isCertainRename(change));
  const [losses, gains] = [groupBy(open, ({ from }) => from), groupBy(open, ({ to }) => to)];
  const byNames = groupBy(couples, namesOf);
  const repeats = new Map<string, Couple[]>();
  /** The owners that made this swap, if none made only half of it. */
  const repeatsOf = (couple: Couple): Couple[] =>
    cached(repeats, namesOf(couple), () => {
      const all = uniqueBy(byNames.get(namesOf(couple)) ?? [], ({ old }) => old.change.id);
      const halves = [losses.get(couple.old.candidate.name), gains.get(couple.now.candidate.name)];
      return halves.every((some) => some?.length === all.length) ? all : [];
    });
  return (couple) => {
    const { old, now, isAlone } = couple;
    if (holdsSameSchema(couple)) {
      if (isNamedAfterSchema(now) && (isAlone || sharesWord(couple) || isNamedAfterSchema(old))) return 0.85;
      // `created_by` and `approved_by` both hold a user.
      if (isAlone && !sharesWord(couple)) return CERTAIN;
    } else if (old.candidate.shape !== now.candidate.shape) return 0;
    // One word alone, such as "Optional" or "Deprecated", says nothing of what a field is.
    const { description = "" } = old.candidate;
    if (isAlone && description === now.candidate.description && wordsOf(description).length > 1) return CERTAIN;
    const [lost, gained] = difference(old.candidate.name, now.candidate.name);
    if (lost.length > 0 && gained.length > 0 && swaps.has(swapOf(old.candidate.name, now.candidate.name))) return 0.85;
    const all = repeatsOf(couple);
    if (all.length < 2) return 0;
    if ((descriptionLikeness(old.candidate, now.candidate) ?? 0) >= 0.6) return 0.85;
    // A renamed field keeps its description.
    const isDescribedAlike = Boolean(description) === Boolean(now.candidate.description);
    return isDescribedAlike && all.every((one) => one.isAlone) ? CERTAIN : 0;
  };
}

export interface RenameHints {
  known?: readonly KnownRename[] | undefined;
  /** The changes that the user has ignored as they stand, and that must therefore stay as they are. */
  pinned?(changes: readonly PlacedChange[]): PlacedChange[];
}

/** Adds to `settled` the renames that only a finished comparison shows. False when there is none. */
export function settleRenames(
  settled: Successors,
  turnovers: readonly Turnover[],
  changes: readonly PlacedChange[],
  { known = [], pinned }: RenameHints,
): boolean {
  if (turnovers.length === 0) return false;
  const named = changes.filter(({ code }) => /-(removed|added|renamed)$/.test(code));
  const halvesIn = (side: "oldPlaces" | "newPlaces"): ((candidates: Candidate[]) => Half[]) => {
    const byPlace = new Map(named.flatMap((change) => change[side].map((place) => [place, change])));
    return (candidates) =>
      candidates.flatMap((candidate) => {
        const change = byPlace.get(candidate.place);
        return change ? [{ candidate, change }] : [];
      });
  };
  const [olds, news] = [halvesIn("oldPlaces"), halvesIn("newPlaces")];
  const owners = turnovers.map(({ removed, added }) => ({ removed: olds(removed), added: news(added) }));
  let isNews = false;
  const settle = (old: Half, now: Half, confidence: number): void => {
    const successors = cached(settled, old.candidate.place, () => new Map());
    if (successors.has(now.candidate.place)) return;
    successors.set(now.candidate.place, confidence);
    isNews ||= old.change !== now.change || (old.change.confidence ?? 0) < confidence;
  };
  const kept = new Set(pinned?.(named));
  const knownFrom = groupBy(known, ({ from }) => from);
  for (const { removed, added } of owners) {
    for (const old of removed) {
      for (const { to, in: owner, confidence } of knownFrom.get(old.change.from ?? "") ?? []) {
        const now = added.find(({ change }) => change.to === to);
        if (!now || (owner !== undefined && !isWithin(old.change, owner) && !isWithin(now.change, owner))) continue;
        if (confidence !== undefined && (kept.has(old.change) || kept.has(now.change))) continue;
        settle(old, now, confidence ?? 1);
        break;
      }
    }
  }
  // What is known goes first, since it changes what is left to explain.
  if (isNews) return true;
  const isOpen = ({ change }: Half): boolean =>
    FIELD_CODE.test(change.code) && !isCertainRename(change) && !kept.has(change);
  const groups = owners.map((owner): Couple[] => {
    const [removed, added] = [owner.removed.filter(isOpen), owner.added.filter(isOpen)];
    const count = removed.length * added.length;
    const all =
      count > MAX_COUPLES ? [] : removed.flatMap((old) => added.map((now) => ({ old, now, isAlone: count === 1 })));
    return all.filter((couple) => !areTwoThings(couple));
  });
  const scoreOf = scorer(groups.flat(), changes);
  for (const group of groups) {
    const scored = group.map((couple) => ({ ...couple, score: scoreOf(couple) })).filter(({ score }) => score > 0);
    for (const one of scored) {
      const rivals = scored.filter(({ old, now, score }) => (old === one.old || now === one.now) && score >= one.score);
      if (rivals.length === 1) settle(one.old, one.now, one.score);
    }
  }
  return isNews;
}
