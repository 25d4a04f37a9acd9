import { lastAtOrBefore } from "../../support/sorted.js";
import type { Edit } from "../../support/text.js";
import { indentAt, lineEndOf, lineStart, lineStop, nextLine, withLineEnds } from "../../support/text.js";
import { groupBy } from "../../support/values.js";
import type { Block, Span } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { sectionAt } from "../read/claims.js";
import type { Term } from "../read/terms.js";

/** One row, item, definition, section or component. Its span is whole lines, with what is nested under it. */
export interface SeriesEntry extends Span {
  name: string;
  /** Where its name stands. */
  at: Span;
  /** The path before its name, as in `address.city`. */
  before: string | undefined;
  block: Block;
}

/** Entries of one form that stand together on a page. */
export interface Series {
  form: "table" | "list" | "definitions" | "headings" | "components";
  entries: SeriesEntry[];
  /** For a table, its first row. */
  header: (Block & { kind: "row" }) | undefined;
  /** The heading, sentence or header that introduces it. */
  lead: string;
}

const MAX_TAG = 600;
const WRAPPER = /<(\/?)([A-Z][\w.]*|div|details|section)\b[^<>]*?(\/?)>|^[ \t]*:{3,}[ \t]*(\S?)/gm;

/** The component whose tag holds an offset. */
export function tagAround(text: string, offset: number): (Span & { name: string }) | undefined {
  const from = Math.max(0, offset - MAX_TAG);
  const start = from + text.slice(from, offset).search(/<[A-Z]\w*\s[^<>]*$/);
  const tag =
    start >= from
      ? /^<(\w+)(?:"[^"]*"|'[^']*'|\{[^{}]*\}|[^<>"'{}])*>/.exec(text.slice(start, offset + MAX_TAG))
      : null;
  return tag ? { start, end: start + tag[0].length, name: tag[1] ?? "" } : undefined;
}

function endOfComponent(text: string, tag: Span & { name: string }): number {
  if (text[tag.end - 2] === "/") return tag.end;
  const tags = new RegExp(`<${tag.name}\\b(?:"[^"]*"|[^<>"])*?(/?)>|</${tag.name}>`, "g");
  tags.lastIndex = tag.end;
  for (let depth = 1, found = tags.exec(text); found; found = tags.exec(text)) {
    depth += found[0][1] === "/" ? -1 : Number(!found[1]);
    if (depth === 0) return tags.lastIndex;
  }
  return tag.end;
}

/** The end without the last lines that close what was opened before `start`: a tab, a callout. */
function insideWrapper(text: string, start: number, end: number): number {
  const body = text.slice(start, end);
  const depths = new Map<string, number>();
  for (const { index, 1: slash, 2: tag, 3: selfClosing, 4: label } of body.matchAll(WRAPPER)) {
    if (selfClosing) continue;
    const name = tag ?? ":::";
    const depth = (depths.get(name) ?? 0) + ((tag ? slash : !label) ? -1 : 1);
    if (depth < 0) return start + body.slice(0, index).trimEnd().length;
    depths.set(name, depth);
  }
  return end;
}

/** Past the lines that are indented under the one at `start`. */
function endOfItem(text: string, start: number, end: number): number {
  const indent = indentAt(text, start + text.slice(start, end).search(/\S/)).length;
  let last = lineStop(text, end);
  for (let at = nextLine(text, last); at < text.length; at = nextLine(text, at)) {
    const line = text.slice(at, lineStop(text, at));
    if (line.trim() === "") continue;
    if (line.search(/\S/) <= indent && !line.startsWith(": ")) break;
    last = at + line.length;
  }
  return last;
}

function spanOf({ text, sections }: Claims, form: Series["form"], at: Span, block: Block): Span {
  const tag = form === "components" ? tagAround(text, at.start) : undefined;
  const start = lineStart(text, tag?.start ?? block.start);
  if (tag) return { start, end: lineStop(text, endOfComponent(text, tag)) };
  if (form === "table") return { start, end: lineStop(text, block.end) };
  if (block.kind !== "heading") return { start, end: insideWrapper(text, start, endOfItem(text, start, block.end)) };
  let last = lastAtOrBefore(sections, block.start, (section) => section.start);
  while ((sections[last + 1]?.level ?? 0) > block.level) last++;
  const body = text
    .slice(start, insideWrapper(text, start, sections[last]?.end ?? text.length))
    .replace(/\s*(\n-{3,})?\s*$/, "");
  return { start, end: start + body.length };
}

function formOf(text: string, at: Span, block: Block): Series["form"] {
  if (block.kind === "row") return "table";
  if (block.kind === "heading") return "headings";
  if (tagAround(text, at.start)) return "components";
  return block.kind === "prose" && block.list !== undefined ? "list" : "definitions";
}

/** The series of some named places that share a table, list or section. */
export function seriesOf(
  claims: Claims,
  heads: readonly Pick<SeriesEntry, "name" | "at" | "before" | "block">[],
): Series | undefined {
  const { text, blocks } = claims;
  const [first] = heads;
  if (!first) return undefined;
  const form = formOf(text, first.at, first.block);
  let top = lastAtOrBefore(blocks, first.block.start, ({ start }) => start);
  const isSameTable = (block: Block | undefined): boolean =>
    block?.kind === "row" && first.block.kind === "row" && block.table === first.block.table;
  while (isSameTable(blocks[top - 1])) top--;
  const [header, above] = [blocks[top], blocks[top - 1]];
  const intro =
    above && above.kind !== "code" && above.kind !== "row"
      ? text.slice(Math.max(above.start, above.end - 200), above.end)
      : "";
  return {
    form,
    entries: heads.map((head) => ({ ...head, ...spanOf(claims, form, head.at, head.block) })),
    header: header?.kind === "row" ? header : undefined,
    lead: `${sectionAt(claims, first.at.start).title}\n${intro.split(/[.!?]\s+(?=\S)/).at(-1)}`,
  };
}

/** The tables, lists and groups whose entries each start with a name. Only those that `isWanted` are measured. */
export function namedSeries(claims: Claims, isWanted: (term: Term) => boolean): Series[] {
  const keyOf = ({ group, block, start }: Term): string | undefined =>
    // Headings belong together under one parent, not all over the page.
    block.kind === "heading" ? `${group} ${sectionAt(claims, start).parent?.start}` : group;
  return [
    ...groupBy(
      claims.terms.filter(({ group }) => group),
      keyOf,
    ).values(),
  ]
    .filter((terms) => terms.some(isWanted))
    .flatMap((terms) => {
      const heads = terms.map(({ name, start, end, before, block }) => ({ name, at: { start, end }, before, block }));
      const series = seriesOf(claims, heads);
      // A header row names the columns.
      const entries = series?.entries.filter(
        (one, i) => i > 0 || one.block !== series.header || isWanted(terms[0] as Term),
      );
      return series && entries ? [{ ...series, entries }] : [];
    });
}

/** Whether a row or component has other markup on its lines, which a copy would repeat and a new line would fall outside. */
export function sharesLine(text: string, { form }: Series, { start, end, at, block }: SeriesEntry): boolean {
  const tag = form === "components" ? tagAround(text, at.start) : undefined;
  if (tag) return text.slice(endOfComponent(text, tag), end).trim() !== "";
  return (
    form === "table" &&
    /^<tr\b/i.test(text.slice(block.start, block.end)) &&
    text.slice(start, end).trim().length > block.end - block.start
  );
}

function isSpaced(page: string, { entries, form }: Series): boolean {
  const between = entries
    .slice(1)
    .flatMap((next, i) => (next.start < (entries[i]?.end ?? 0) ? [] : page.slice(entries[i]?.end, next.start)));
  const usual = between.find((gap) => gap.trim() === "") ?? (form === "list" ? "" : "\n\n");
  return form !== "table" && (form === "headings" || usual.split(/\r\n|\r|\n/).length > 2);
}

/** Puts a new entry after another, as far from it as the entries are from each other. */
export function insertAfter(page: string, series: Series, after: SeriesEntry, text: string): Edit {
  const gap = isSpaced(page, series) ? "\n\n" : "\n";
  return { range: [after.end, after.end], text: withLineEnds(gap + text, lineEndOf(page)) };
}

/** Undefined where the line above is the entry's own, as an anchor or a grid's rule is. */
export function insertBefore(page: string, series: Series, { start }: SeriesEntry, text: string): Edit | undefined {
  if (start === 0 || series.form === "headings" || /^\s*\+-/.test(text)) return undefined;
  const at = start - (page.endsWith("\r\n", start) ? 2 : 1);
  return { range: [at, at], text: withLineEnds(`\n${text}${isSpaced(page, series) ? "\n" : ""}`, lineEndOf(page)) };
}
