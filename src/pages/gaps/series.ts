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
  if (block.kind !== "heading")
    return { start, end: form === "table" ? lineStop(text, block.end) : endOfItem(text, start, block.end) };
  let last = lastAtOrBefore(sections, block.start, (section) => section.start);
  while ((sections[last + 1]?.level ?? 0) > block.level) last++;
  const body = text.slice(start, sections[last]?.end).replace(/\s*(\n-{3,})?\s*$/, "");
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

/** Puts a new entry after another, as far from it as the entries are from each other. */
export function insertAfter(page: string, { entries, form }: Series, after: SeriesEntry, text: string): Edit {
  const between = entries.slice(1).map((next, i) => page.slice(entries[i]?.end, next.start));
  const isSpaced =
    form !== "table" &&
    (form === "headings" ||
      (between.find((gap) => gap.trim() === "") ?? (form === "list" ? "" : "\n\n")).split(/\r\n|\r|\n/).length > 2);
  const gap = isSpaced ? "\n\n" : "\n";
  return { range: [after.end, after.end], text: withLineEnds(gap + text, lineEndOf(page)) };
}
