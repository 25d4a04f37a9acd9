import { escapeRegExp } from "../support/text.js";
import { wordsOf } from "../support/words.js";

/** What is known of a removed or added name when looking for its other half. */
export interface Candidate {
  name: string;
  /** Equal for things of the same shape. */
  shape: string;
  description?: string | undefined;
  /** An identity that survives a rename, such as an operationId. */
  identity?: string | undefined;
  /** As in a change's places. */
  place: string;
  /** The named object or enum that it holds. */
  target?: Target | undefined;
}

interface Target {
  name: string;
  /** Equal for schemas of the same shape, held in the same way: alone or in a list. */
  shape: string;
  isInBothVersions: boolean;
}

export interface Rename<T> {
  old: T;
  now: T;
  confidence: number;
}

export interface Paired<T> {
  renamed: Rename<T>[];
  removed: T[];
  added: T[];
}

// Pairing compares everything with everything; past this, the object was rewritten and pairs would be guesses.
export const MAX_COMPARISONS = 250_000;

// The usual ones that the rules below do not cover.
const ABBREVIATIONS = new Map([
  ["no", "number"],
  ["q", "query"],
]);

/** `qty` and `quantity`, `status` and `statuses`, `color` and `colour`; not `min` and `max`, or `v1` and `v10`. */
function isRespelling(a: string, b: string): boolean {
  if (a[0] !== b[0]) return false;
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  if (ABBREVIATIONS.get(short) === long) return true;
  if (short.length < 2 || /\d/.test(a + b)) return false;
  if (short.replace(/y$/, "ies") === long || short.replaceAll("z", "s") === long.replaceAll("z", "s")) return true;
  if (long.startsWith(short))
    return short.length <= 4 || /^(s|es|d|ed|ing|ion|ation|uration)$/.test(long.slice(short.length));
  let next = 0;
  for (const letter of long) if (letter === short[next]) next++;
  return next === short.length && (long.length - short.length <= 1 || !/[aeiou]/.test(short.slice(1)));
}

// Adding one of these to a name turns it into another thing: `price` and `maxPrice`, `enabled` and `notEnabled`.
export const MEANING_WORDS = new Set(
  "not no non un min max first last old previous prev next parent start end total count".split(" "),
);

type NameLink = "same" | "respelled" | "extended" | "none";

function nameLink(a: string[], b: string[]): NameLink {
  if (a.length === 0 || b.length === 0) return "none";
  if (a[0]?.[0] === b[0]?.[0] && a.join("") === b.join("")) return "same";
  if (Math.abs(a.length - b.length) > 2) return "none";
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  const rest = [...long];
  for (const word of short) {
    const exact = rest.indexOf(word);
    const index = exact >= 0 ? exact : rest.findIndex((other) => isRespelling(word, other));
    if (index < 0) return "none";
    rest.splice(index, 1);
  }
  if (rest.length === 0) return a.toSorted().join() === b.toSorted().join() ? "extended" : "respelled";
  return rest.some((word) => MEANING_WORDS.has(word)) ? "none" : "extended";
}

interface Prepared {
  candidate: Candidate;
  name: string[];
  identity: string[];
  /** The description's words, without the name itself. */
  words: Set<string>;
  text: string;
}

const FILLER = new Set("a an the of to for in is this that s".split(" "));

function prepare(candidate: Candidate): Prepared {
  const text = (candidate.description ?? "").slice(0, 600);
  const quoted = (): RegExp => new RegExp(`[\`"']${escapeRegExp(candidate.name)}[\`"']`, "g");
  const words = wordsOf(text.includes(candidate.name) ? text.replace(quoted(), " ") : text);
  const telling = words.filter((word) => !FILLER.has(word));
  return {
    candidate,
    name: wordsOf(candidate.name),
    identity: wordsOf(candidate.identity ?? ""),
    words: new Set(telling),
    text: telling.join(" "),
  };
}

function overlap(a: Set<string>, b: Set<string>): number | undefined {
  if (a.size === 0 || b.size === 0) return undefined;
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return shared / (a.size + b.size - shared);
}

/** From 0 to 1, the names' own words aside. Undefined when either has no description. */
export function descriptionLikeness(old: Candidate, now: Candidate): number | undefined {
  const [a, b] = [prepare(old), prepare(now)];
  const rest = ({ words }: Prepared): Set<string> =>
    new Set([...words].filter((word) => a.name.includes(word) === b.name.includes(word)));
  return overlap(rest(a), rest(b)) ?? overlap(a.words, b.words);
}

/** `putItemById` at `/items/{id}` and `putItem` at `/item`: the identities and the names each tell half. */
function hasRelatedIdentity(old: Prepared, now: Prepared): boolean {
  const linked = (a: string[], b: string[]): boolean => nameLink(a, b) !== "none";
  const plain = ({ name }: Prepared): string[] => name.filter((word) => !MEANING_WORDS.has(word));
  return linked(old.identity, now.identity) && linked(plain(old), plain(now));
}

/** One description is the other with more words, none of which is what tells the two names apart. */
function onlyAddsWords(a: Prepared, b: Prepared): boolean {
  const [short, long] = a.words.size <= b.words.size ? [a, b] : [b, a];
  const extra = [...long.words].filter((word) => !short.words.has(word));
  const isTelling = (word: string): boolean =>
    MEANING_WORDS.has(word) || [...a.name, ...b.name].some((part) => part === word || isRespelling(part, word));
  return short.words.size >= 2 && extra.length === long.words.size - short.words.size && !extra.some(isTelling);
}

/** The table in docs/gate.md. Shape alone never pairs: most objects have several strings. */
function confidenceOf(old: Prepared, now: Prepared, isOnlyPair: boolean): number {
  if (old.candidate.identity && old.candidate.identity === now.candidate.identity) return 0.95;
  const link = nameLink(old.name, now.name);
  const likeness = overlap(old.words, now.words);
  const sameText = old.words.size >= 2 && old.text === now.text;
  const isRelated = link === "none" && hasRelatedIdentity(old, now);
  // Nearly all pairs end here, before the shapes, which are the costly part, are asked for.
  if (link === "none" && !sameText && !isRelated && (likeness ?? 0) < 0.6) return 0;
  if (old.candidate.shape !== now.candidate.shape) {
    if (link === "same") return 0.9;
    return link !== "none" && sameText ? 0.7 : 0;
  }
  if (link === "same") return 0.98;
  if (sameText) return link === "none" ? 0.9 : 0.95;
  if (isRelated) return 0.85;
  if (link === "respelled") return likeness === undefined || likeness >= 0.2 ? 0.9 : 0;
  if (link === "extended") return likeness === undefined || likeness >= 0.4 ? 0.85 : 0;
  if (isOnlyPair && (likeness ?? 0) >= 0.6 && onlyAddsWords(old, now)) return 0.8;
  return likeness !== undefined && likeness >= 0.8 && old.words.size >= 6 ? 0.7 : 0;
}

/** Pairs a removal with an addition only when each is the other's single best match. */
export function pairRenames<T>(removed: T[], added: T[], describe: (item: T) => Candidate): Paired<T> {
  const comparisons = removed.length * added.length;
  if (comparisons === 0 || comparisons > MAX_COMPARISONS) return { renamed: [], removed, added };
  const news = added.map((item) => prepare(describe(item)));
  const scores = removed
    .map((item) => prepare(describe(item)))
    .map((old) => news.map((now) => confidenceOf(old, now, comparisons === 1)));
  const renamed: Rename<T>[] = [];
  scores.forEach((row, i) => {
    const confidence = Math.max(...row);
    const j = row.indexOf(confidence);
    const rivalled = row.lastIndexOf(confidence) !== j || scores.some((r, k) => k !== i && (r[j] ?? 0) >= confidence);
    if (confidence > 0 && !rivalled) renamed.push({ old: removed[i] as T, now: added[j] as T, confidence });
  });
  return {
    renamed,
    removed: removed.filter((item) => !renamed.some((rename) => rename.old === item)),
    added: added.filter((item) => !renamed.some((rename) => rename.now === item)),
  };
}
