import { lastAtOrBefore } from "../../support/sorted.js";
import type { Edit } from "../../support/text.js";
import { uniqueBy } from "../../support/values.js";
import type { Block, Span } from "../read/blocks.js";
import { contains } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { sectionAt } from "../read/claims.js";
import { isDistinctive } from "../read/names.js";
import type { Spot } from "../resolve/spots.js";
import { holderOf } from "../resolve/spots.js";
import type { GapSearch, Lacking } from "./gap.js";
import { isAkin, ownersOf, PICKS_A_FEW, sharedAdditions, statesCount, textAt } from "./gap.js";
import { isPlainName } from "./spec-text.js";

const WORD = String.raw`[\p{L}\p{N}_][\p{L}\p{N}_./:-]*(?<![.:/])`;
const ITEM = new RegExp(
  String.raw`(\x60{1,2}["']?|\*\*\x60?|["']|<code>|)(${WORD})(["']?\x60{1,2}|\x60?\*\*|["']|</code>|)((?<=[\x60"'*>]) \([^()\x60|\n]{1,60}\)| \(default\))?`,
  "gu",
);
const SEPARATOR = /^(?:,\s+|,?\s+(?:or|and)\s+|\s*\\?\|\s*|\s?\/\s?|,?\s*<br ?\/?>\s*)$/;

const LISTS_FIELDS =
  /\b(fields|properties|keys|attributes|parameters|arguments|contain\w*|consists?|ha(s|ve)|with|takes?|accepts?|returns?|includes?|send)\b/i;

const NEAR_ROWS = 20;

interface Item extends Span {
  name: string;
  /** Where the name itself starts. */
  at: number;
  open: string;
  close: string;
  /** It has words of its own in brackets, which a new one would lack. */
  isExplained: boolean;
}

/** Runs such as "`a`, `b` or `c`", in any marks or none. */
function enumerationsIn(text: string, { start, end }: Span): Item[][] {
  const runs: Item[][] = [];
  for (const { index, 0: all, 1: open = "", 2: name = "", 3: close = "", 4: remark = "" } of text
    .slice(start, end)
    .matchAll(ITEM)) {
    if (!open && (/^(or|and)$/.test(name) || text[start + index - 1] === "<")) continue;
    // "(default)" marks one value; "(default: a)" after the last is about them all.
    const isGeneral = /default\W+\w|defaults/i.test(remark);
    const item = {
      name,
      open,
      close,
      isExplained: remark !== "" && !/default/i.test(remark),
      start: start + index,
      end: start + index + all.length - (isGeneral ? remark.length : 0),
      at: start + index + open.length,
    };
    const last = runs.at(-1)?.at(-1);
    // One code span may hold them all: `a | b`.
    const isAlike = last && (last.open === open || (last.close === "" && open === "") || /^["']$/.test(open));
    if (isAlike && SEPARATOR.test(text.slice(last.end, item.start))) runs.at(-1)?.push(item);
    else runs.push([item]);
  }
  return runs.filter((run) => run.length > 1);
}

/** Adds the names at the end, and moves the "or" along. */
function extended(page: string, run: Item[], names: string[]): Edit {
  const [previous, last] = run.slice(-2) as [Item, Item];
  const joint = page.slice(previous.end, last.start);
  const [open, close] = [last.open, previous.close];
  const items = names.map((name) => open + name + close);
  // In one code span, the last item's marks close the span too.
  const end = last.close === close ? last.end : last.at + last.name.length + close.length;
  if (!/or|and/.test(joint))
    return { range: [end, end], text: items.map((item) => joint.replace(/\s+/g, " ") + item).join("") };
  const all = [page.slice(last.start, end), ...items];
  const kept = joint.replace(
    /,?\s+(or|and)(\s+)/,
    (gap) => `,${/[\r\n]/.test(gap) ? /\s*[\r\n]\s*/.exec(gap)?.[0] : " "}`,
  );
  return {
    range: [previous.end, end],
    text: kept + all.slice(0, -1).join(", ") + joint.replace(/\s+/g, " ") + all.at(-1),
  };
}

function isOpenEnded(claims: Claims, run: Item[], block: Block): boolean {
  const [start, end] = [run[0]?.start ?? 0, run.at(-1)?.end ?? 0];
  const before =
    claims.text
      .slice(Math.max(block.start, start - 40), start)
      .split(/[.!?]\s|\|/)
      .at(-1) ?? "";
  return (
    PICKS_A_FEW.test(before) ||
    /\blike\W*$/.test(before) ||
    /^,?\s*(\.\.\.|…|etc\b|and (more|others|so on))/.test(claims.text.slice(end, end + 16))
  );
}

/** "The Mini takes `a` or `b`" and "when paid, it is `a` or `b`" stay true when `c` is added, and "one of two" would not. */
function isAboutOneCase({ text }: Claims, run: Item[], block: Block): boolean {
  const [start, end] = [run[0]?.start ?? 0, run.at(-1)?.end ?? 0];
  const sentence =
    text
      .slice(Math.max(block.start, start - 200), start)
      .split(/[.!?]\s|\|/)
      .at(-1) ?? "";
  const words = sentence
    .replace(/`[^`]*`?|\]\([^)]*\)|<[^>]*>?/g, "x")
    .replace(/^.*:\s(?=.*\w)/s, "")
    .replace(/^\P{L}*\p{Lu}\p{Ll}*(?!\p{L})/u, "");
  return (
    /\b(when|if|only|unless|neither|not|except)\b/i.test(sentence) ||
    statesCount(sentence, run.length) ||
    run.some(({ isExplained }) => isExplained) ||
    /^(?: (?:for|as|in) \S+)? (?:to|if|when|will|means?|gives?|makes?|requires?)\b/.test(text.slice(end, end + 80)) ||
    /\p{Lu}/u.test(words.replace(/\b(API|JSON|HTTP|GET|POST|PUT|PATCH|DELETE)\b/g, ""))
  );
}

/** A table of cases may give some values one row, and the new one another. */
function hasOwnRow(claims: Claims, block: Block, run: Item[], name: string): boolean {
  if (block.kind !== "row") return false;
  const column = block.cells.findIndex((cell) => contains(cell, run[0]?.at ?? 0));
  const at = lastAtOrBefore(claims.blocks, block.start, ({ start }) => start);
  return claims.blocks
    .slice(Math.max(0, at - NEAR_ROWS), at + NEAR_ROWS)
    .flatMap((other) => (other.kind === "row" && other.table === block.table && other.cells[column]) || [])
    .some((cell) => textAt(claims, cell).replace(/[`"'*\s]/g, "") === name);
}

const valuesOf = ({ type }: Spot): string[] => [...(type?.values()?.keys() ?? [])].filter((value) => value !== "null");

/** A run is an enum's when it has all the values, or all but one of many, and at most one other word. */
function listsAll(run: Item[], values: string[]): boolean {
  const known = run.filter(({ name }) => values.includes(name)).length;
  return known >= 2 && known >= values.length - Number(values.length >= 5) && run.length - known <= Number(known >= 3);
}

function lackingValues(search: GapSearch, run: Item[], block: Block): Lacking[] {
  const { claims, delta } = search;
  const { vocabulary } = delta.old;
  const rare = run.slice(0, 3).filter(({ name }) => !vocabulary.isCommon(name));
  const enums = uniqueBy(
    rare.flatMap(({ name }) => vocabulary.named(name)).flatMap((spot) => (spot.kind === "value" && spot.parent) || []),
    ({ type }) => type,
  ).filter((owner) => listsAll(run, valuesOf(owner)));
  if (enums.length === 0) return [];
  const section = sectionAt(claims, block.start);
  const namedIn = (span: Span): Spot[] => {
    const words = new Set(
      claims.text
        .slice(Math.max(span.start, block.start - 3000), Math.min(span.end, block.end + 3000))
        .toLowerCase()
        .match(/[\w-]+/g),
    );
    const namesOf = (owner: Spot): string[] => [
      owner.name,
      holderOf(owner)?.kind === "field" && owner.kind === "items" ? (holderOf(owner)?.name ?? "") : "",
      ...vocabulary.api.names.holdersOf(owner.type?.name ?? ""),
    ];
    return enums.filter((owner) => namesOf(owner).some((name) => words.has(name.toLowerCase())));
  };
  // The field's name may be in the tag or heading just above.
  const above = claims.blocks[lastAtOrBefore(claims.blocks, block.start, ({ start }) => start) - 1];
  const isUnderName =
    above && block.kind === "prose" && (above.kind === "heading" || /^\s*<[A-Z]/.test(textAt(claims, above)));
  const [beside, around] = [
    namedIn({ start: isUnderName ? above.start : block.start, end: block.end }),
    namedIn(section),
  ];
  const isMarked = run.every(({ open }) => open !== "");
  const isTelling = isMarked && (run.length >= 4 || run.some(({ name }) => isDistinctive(name)));
  const owners =
    beside.length > 0 ? beside : isMarked && run.length >= 3 && around.length > 0 ? around : isTelling ? enums : [];
  const near = new Set(textAt(claims, block).match(/[\w./:-]*\w/g));
  const additions = sharedAdditions(delta, owners).filter(
    ({ spot }) => !near.has(spot.name) && !hasOwnRow(claims, block, run, spot.name),
  );
  const names = additions.map(({ spot }) => spot.name);
  // A sentence that does not name the field may be about one case of it.
  const fix =
    names.length > 0 &&
    names.every(isPlainName) &&
    (beside.length > 0 || isTelling) &&
    !isAboutOneCase(claims, run, block) &&
    run.every(({ name }) => valuesOf(owners[0] as Spot).includes(name))
      ? extended(claims.page, run, names)
      : undefined;
  return additions.map(({ spot, change }) => ({
    offset: run[0]?.start ?? 0,
    code: "missing-entry",
    name: spot.name,
    message: `${change.message}, and these values lack ${change.to === spot.name ? "it" : spot.name}`,
    change,
    fix,
  }));
}

function lackingFields(search: GapSearch, run: Item[], block: Block): Lacking[] {
  const mentions = run
    .flatMap(({ at }) => search.names.get(at) ?? [])
    .filter(({ spots }) => spots[0]?.kind === "field");
  if (mentions.length < 3 || mentions.length < run.length - 1) return [];
  const owners = ownersOf(mentions);
  // A small object's fields also stand together in sentences about something else.
  const before = search.claims.text.slice(Math.max(block.start, (run[0]?.start ?? 0) - 120), run[0]?.start);
  const joint = search.claims.text.slice(run.at(-2)?.end, run.at(-1)?.start);
  const isListing = LISTS_FIELDS.test(before.split(/[.!?]\s|\(/).at(-1) ?? "") && !/or|\//.test(joint);
  const isWhole = isListing && mentions.length >= (owners[0]?.type?.fields().size ?? 0);
  const additions = sharedAdditions(search.delta, owners).filter(
    ({ spot }) =>
      !textAt(search.claims, block).includes(spot.name) &&
      (isWhole || (mentions.length >= 5 && run.some(({ name }) => isAkin(name, spot.name)))),
  );
  const names = additions.map(({ spot }) => spot.name);
  const fix =
    isWhole &&
    names.length > 0 &&
    !run.some(({ isExplained }) => isExplained) &&
    !statesCount(textAt(search.claims, block), run.length) &&
    names.every(isPlainName)
      ? extended(search.claims.page, run, names)
      : undefined;
  return additions.map(({ spot, change }) => ({
    offset: run[0]?.start ?? 0,
    code: "missing-entry",
    name: spot.name,
    message: `${change.message}, and these fields lack it`,
    change,
    fix,
  }));
}

/** New values and fields that a sentence or cell lacks which names all the others. */
export function gapsInSentences(search: GapSearch, isWanted: (name: string) => boolean): Lacking[] {
  const { claims } = search;
  return claims.blocks.flatMap((block) => {
    if (block.kind !== "prose" && block.kind !== "row") return [];
    const spans = block.kind === "row" ? block.cells : [block];
    return spans
      .flatMap((span) => (/[,|/]| or | and |<br/.test(textAt(claims, span)) ? enumerationsIn(claims.text, span) : []))
      .filter((run) => run.filter(({ name }) => isWanted(name)).length >= 2 && !isOpenEnded(claims, run, block))
      .flatMap((run) => [...lackingValues(search, run, block), ...lackingFields(search, run, block)]);
  });
}
