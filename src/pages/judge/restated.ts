import type { PlacedChange } from "../../contract/change.js";
import { escapeRegExp } from "../../support/text.js";
import { unique } from "../../support/values.js";
import type { Span } from "../read/blocks.js";
import { blank } from "../read/blocks.js";

const TYPE_WORDS = new Map([
  ["integer", "int(?:eger|32|64)?s?|long"],
  ["number", "numbers?|float|double|decimal"],
  ["string", "str(?:ings?)?"],
  ["boolean", "bool(?:ean)?"],
  ["array", "array|list"],
]);

/** A stretch of what a page says of a field; in a table, one cell with the title of its column. */
export interface Saying {
  start: number;
  text: string;
  column: string | undefined;
}

/** Where the old fact stands, and what should stand there if that is plain. */
export interface Restatement extends Span {
  now: string | undefined;
}

const MARKS = String.raw`[\x60*_"'{]*`;
const SWITCH_WORDS = { true: "true|enabled|on", false: "false|disabled|off" };
const SMALL_NUMBERS = "zero one two three four five six seven eight nine ten".split(" ");
const BEFORE_DEFAULT = String.raw`(?:\bdefault(?:s|ing)?\b(?:[^.;()|]{0,50}?\b(?:to|is|of|at))?|\b(?:omitted|unset|not (?:set|given|provided|specified))\b[^.;|]{0,40}?|\bfalls? back to)[\s:=,*_]*${MARKS}`;
const AFTER_DEFAULT = String.raw`${MARKS}(?: \w+)?\s*(?:[*_]*\((?:the )?default\)|,? the default|is (?:the |used by )?default|by default|(?:if|when) (?:omitted|unset|not (?:set|given|provided|specified)))`;

const LIMIT_WORDS =
  /\b(m(in|ax)\w*|at (most|least)|up to|between|limit\w*|range|exceed|than|cap(ped)?|from \d)\b|[<>≤≥]|\d ?(-|–|to|\.\.) ?\d/i;

const unquoted = (value: string): string => value.replace(/^"|"$/g, "");

/** `1000`, `1,000`, `1 000` and `1k`; `true` and "enabled". */
function spellings(value: string): string {
  if (value === "true" || value === "false") return SWITCH_WORDS[value];
  if (!/^\d+$/.test(value)) return escapeRegExp(value);
  const short = [value.replace(/000$/, "k"), value.replace(/000000$/, "M"), SMALL_NUMBERS[Number(value)] ?? value];
  return unique([value.replace(/\B(?=(\d{3})+$)/g, "[,_ ]?"), `${value}\\.0`, ...short]).join("|");
}

function find({ start, text }: Saying, before: string, value: string, after = ""): Span | undefined {
  const [from, to] =
    new RegExp(`${before}(?<![\\w.[]|\\d,)(${value})(?![\\w!\\]]|[.,]\\d|-[a-z])${after}`, "di").exec(text)
      ?.indices?.[1] ?? [];
  return from === undefined || to === undefined ? undefined : { start: start + from, end: start + to };
}

function defaultIn(saying: Saying, value: string): Span | undefined {
  const spelled = spellings(value);
  if (/default/i.test(saying.column ?? "")) return find(saying, `^\\s*${MARKS}`, spelled);
  return find(saying, BEFORE_DEFAULT, spelled) ?? find(saying, "", spelled, AFTER_DEFAULT);
}

function limitIn(saying: Saying, value: string): Span | undefined {
  if (!/^\d/.test(value) || /default|example/i.test(saying.column ?? "")) return undefined;
  // The default may be the same number, and "one" is mostly no number at all.
  const text = saying.text.replace(
    new RegExp(`${BEFORE_DEFAULT}[\\d,.]+|(e\\.g\\.|for example|example)\\W+[\\d,.]+|\\bone\\b`, "gi"),
    blank,
  );
  const found = find({ ...saying, text }, "", spellings(value));
  return found && (Number(value) > 10 || LIMIT_WORDS.test(`${saying.column} ${text}`)) ? found : undefined;
}

function flagIn(saying: Saying, isRequired: boolean): Span | undefined {
  const word = isRequired ? "required|mandatory" : "optional|not required";
  if (/^\W*(is )?(required|optional|mandatory)/i.test(saying.column ?? "")) {
    const isYes = isRequired !== /^\W*optional/i.test(saying.column ?? "");
    return find(
      saying,
      `^\\s*${MARKS}`,
      `${word}|${isYes ? "yes|y|true|✅|✓|✔" : "no|n|false|❌|✗"}`,
      `(?=${MARKS}\\s*$)`,
    );
  }
  // "Required when" and "optional if" speak of cases that the contract does not have.
  const ends = String.raw`(?!\s+(?:if|when|for|unless|only|to|by|in|with|on)\b)(?=\s*(?:[^\w\s=]|$|\w+=|field|param))`;
  return /\bnot required/i.test(saying.text) && isRequired
    ? undefined
    : find(saying, String.raw`(?:^|[^\w\s]|\bis|\ban?|\bthe|\balso)\s*`, word, ends);
}

/** Where a page gives a field's old type, limit, default or required flag, unless it gives the new one too. */
export function restatementOf(
  sayings: readonly Saying[],
  { code, from = "", to = "" }: PlacedChange,
): Restatement | undefined {
  const first = (read: (saying: Saying) => Span | undefined): Span | undefined => sayings.map(read).find(Boolean);
  const writtenAt = ({ start, end }: Span): string => {
    const saying = sayings.findLast((one) => one.start <= start) as Saying;
    return saying.text.slice(start - saying.start, end - saying.start);
  };
  if (code.includes("-became-")) {
    const wasRequired = code.endsWith("optional");
    const old = first((saying) => flagIn(saying, !wasRequired))
      ? undefined
      : first((saying) => flagIn(saying, wasRequired));
    // In a sentence the article and the rest may have to change too.
    return old && { ...old, now: sayings[0]?.column === undefined ? undefined : oppositeOf(writtenAt(old)) };
  }
  const read = (saying: Saying, value: string): Span | undefined => {
    if (value === "") return undefined;
    if (code === "type-changed") return find(saying, "", TYPE_WORDS.get(value) ?? escapeRegExp(value));
    return (code === "default-changed" ? defaultIn : limitIn)(saying, value);
  };
  const [was, is] = [unquoted(from), unquoted(to)];
  const old = first((saying) => read(saying, is)) ? undefined : first((saying) => read(saying, was));
  // A page that marks one of several values as the default needs the mark moved, not the value replaced.
  const isPlain =
    code !== "type-changed" && /^[\w.-]+$/.test(is) && !sayings.some(({ text }) => /\((the )?default\)/i.test(text));
  return old && { ...old, now: isPlain && writtenAt(old) === was ? is : undefined };
}

const OPPOSITES = "Yes/No yes/no YES/NO true/false True/False Required/Optional required/optional Y/N ✅/❌ ✓/✗ ✔/✘"
  .split(" ")
  .map((pair) => pair.split("/"));

/** "No" for "Yes", in the same marks. */
export function oppositeOf(written: string): string | undefined {
  const word = written.replace(/[`*_]/g, "");
  const pair = OPPOSITES.find((one) => one.includes(word));
  return pair && written.replace(word, pair[1 - pair.indexOf(word)] ?? "");
}

export const isPlainType = (type: string | undefined): boolean => TYPE_WORDS.has(type ?? "");

/** The type that a cell gives, when it holds nothing else. Decimals and long integers often travel as strings. */
export function statedType(cell: string): string | undefined {
  const word = /^[\s`*_]*(\w+)[\s`*_]*$/.exec(cell)?.[1];
  if (!word || /^(decimal|long|int64)$/i.test(word)) return undefined;
  return [...TYPE_WORDS].find(([, words]) => new RegExp(`^(${words})$`, "i").test(word))?.[0];
}
