import { parser, Table, TaskList } from "@lezer/markdown";
import { lastAtOrBefore } from "../../support/sorted.js";
import { lineStart, matchesOf } from "../../support/text.js";
import { cached } from "../../support/values.js";
import {
  type Block,
  blank,
  blankOut,
  cellsBetweenBars,
  covering,
  type Layout,
  type Line,
  linesOf,
  type Span,
} from "./blocks.js";

// Indentation means nesting in MDX, admonitions and tabs more often than it means code, and components hold Markdown.
const UNWANTED_BLOCKS = ["IndentedCode", "HTMLBlock", "LinkReference"];
const markdown = parser.configure([Table, TaskList, { remove: UNWANTED_BLOCKS }]);
// Only the blocks are taken from the tree.
markdown.parseInline = () => [];

const OPENING = /^([ \t>]*(?:(?:[-*+]|\d+\.)[ \t]+)?)(`{3,}|~{3,})[ \t]*\{?\.?([\w+#-]*)/;
const CLOSING = /^[ \t>]*(`{3,}|~{3,})[ \t]*(<\/\w+>)?$/;
/** The parser's time grows with the square of a line's lists and quotes within each other. */
const TOO_DEEP = /^(?:[ \t]*(?:>|(?:[-*+]|\d+[.)])[ \t])){32,}/gm;
const LOOKS_LIKE_CODE =
  /(\$ |curl\b|Invoke-(RestMethod|WebRequest) |https? (GET|POST|PUT|PATCH|DELETE|[:\w]+[:/])|[{[]\s*($|["'{])|(GET|POST|PUT|PATCH|DELETE) \S+( HTTP\S*)?\s*$|HTTP\/\d|(query|mutation)\b.*\{)/my;

interface Fenced {
  blocks: Block[];
  /** Whole fences, to hide from the Markdown parser. */
  spans: Span[];
  quoteMarks: Span[];
}

/** Found line by line, because CommonMark does not see a fence that is indented under a component or a tab. */
function findFences(text: string): Fenced {
  const found: Fenced = { blocks: [], spans: [], quoteMarks: [] };
  const lines = linesOf(text);
  for (let i = 0; i < lines.length; i++) {
    const opening = lines[i] as Line;
    const match = OPENING.exec(opening.text);
    if (!match) continue;
    const [head, prefix = "", fence = "", language = ""] = match;
    const rest = opening.text.slice(head.length);
    if (rest.includes("`") && !rest.includes("=")) continue;
    const isQuoted = prefix.includes(">");
    for (i++; i < lines.length && !CLOSING.exec(lines[i]?.text ?? "")?.[1]?.startsWith(fence); i++) {
      const { start = 0, text: line = "" } = lines[i] ?? {};
      if (isQuoted) found.quoteMarks.push({ start, end: start + (/^[ \t>]*>/.exec(line)?.[0].length ?? 0) });
    }
    const info = { start: opening.end - rest.length, end: opening.end };
    found.blocks.push({
      kind: "code",
      language: language.toLowerCase(),
      info,
      start: opening.end,
      end: lines[i]?.start ?? text.length,
    });
    found.spans.push({ start: opening.start + prefix.length, end: lines[i]?.end ?? text.length });
  }
  return found;
}

const spansOf = (text: string, pattern: RegExp): Span[] =>
  matchesOf(pattern, text).map(({ index, 0: all }) => ({ start: index, end: index + all.length }));

/** `<pre>` blocks and the rows of `<table>`s. */
function htmlBlocks(text: string): Block[] {
  const code = [
    ...text.matchAll(/(<pre\b[^<>]*>(?:\s*<code[^<>]*>)?)((?:(?!<pre\b)[\s\S])*?)(?:<\/code>\s*)?<\/pre>/gi),
  ].map(({ index, 1: open = "", 2: body = "" }): Block => {
    const start = index + open.length;
    return { kind: "code", language: "", info: { start, end: start }, start, end: start + body.length };
  });
  const tables = spansOf(text, /<table/gi);
  const widths = new Map<number, number>();
  const rows = spansOf(text, /<tr\b(?:(?!<tr\b)[\s\S])*?<\/tr>/gi).map((row): Block => {
    const cells = [
      ...text.slice(row.start, row.end).matchAll(/(<t[dh]\b[^<>]*>)((?:(?!<t[dh]\b)[\s\S])*?)<\/t[dh]>/gi),
    ].map(({ index, 1: open = "", 2: body = "" }) => {
      const start = row.start + index + open.length;
      return { start, end: start + body.length };
    });
    const table = tables[lastAtOrBefore(tables, row.start, ({ start }) => start)]?.start ?? -1;
    // A row under a `rowspan` lacks its first cell.
    if (cells.length < cached(widths, table, () => cells.length)) cells.unshift({ start: row.start, end: row.start });
    return { kind: "row", table, cells, ...row };
  });
  return [...code, ...rows].sort((a, b) => a.start - b.start);
}

function isIndentedCode(text: string, start: number, end: number): boolean {
  LOOKS_LIKE_CODE.lastIndex = 0;
  return (
    LOOKS_LIKE_CODE.test(text.slice(start, end)) &&
    /(^|[\r\n])( {4}|\t)[ \t]*$/.test(text.slice(Math.max(0, start - 40), start))
  );
}

/** The parser takes a carriage return for a cell, and sees no table when blanks follow the last bar of its rule. */
function forParser(text: string): string {
  return (
    text
      .replace(TOO_DEEP, blank)
      .replaceAll("\r", " ")
      // Nor does it see an indented table right under a component's tag, without a blank line.
      .replace(/(>[ \t]*\n)[ \t](?=[ \t]*\|.*\n[ \t]+\|[ :]*-)/g, "$1\n")
      .replace(/\|(?<=[-:][ \t]*\|)([ \t]+)$/gm, (_, blanks: string, at: number, all: string) =>
        /^[ \t>|:-]*$/.test(all.slice(lineStart(all, at), at)) ? `${blanks}|` : `|${blanks}`,
      )
  );
}

function proseBlocks(text: string): Block[] {
  const blocks: Block[] = [];
  // Where the open nodes start. Asking a node for its parent would make an object of each.
  const parents: number[] = [];
  let previous = "";
  markdown.parse(forParser(text)).iterate({
    enter({ name, from: start, to }) {
      const end = start + text.slice(start, to).trimEnd().length;
      const isItem = previous === "ListMark";
      previous = name;
      if (name === "Paragraph" || name === "Task")
        blocks.push(
          isIndentedCode(text, start, end)
            ? { kind: "code", language: "", info: { start, end: start }, start, end }
            : { kind: "prose", list: isItem ? parents.at(-2) : undefined, start, end },
        );
      else if (name === "TableRow" || name === "TableHeader")
        blocks.push({
          kind: "row",
          table: parents.at(-1) ?? 0,
          cells: cellsBetweenBars(text, { start, end }),
          start,
          end,
        });
      else if (name.includes("Heading")) blocks.push({ kind: "heading", level: Number(name.at(-1)), start, end });
      else return parents.push(start) > 0;
      return false;
    },
    leave({ name }) {
      parents.pop();
      if (name !== "ListMark") previous = name;
    },
  });
  return blocks;
}

/** Markdown and MDX. */
export function readMarkdown(page: string): Layout {
  const front = /^(---|\+\+\+)[ \t]*\r?\n[\s\S]*?\r?\n\1[ \t]*(?=\r?\n|$)/.exec(page)?.[0] ?? "";
  const body = blank(front) + page.slice(front.length);
  const fences = findFences(body);
  const unfenced = blankOut(body, fences.spans);
  const comments = spansOf(unfenced, /<!--(?:(?!<!--)[\s\S])*?-->|\{\/\*(?:(?!\{\/\*)[\s\S])*?\*\/\}/g);
  const isInComment = covering(comments);
  const uncommented = blankOut(unfenced, comments);
  const html = /<(pre|tr)\b/i.test(uncommented) ? htmlBlocks(uncommented) : [];
  const blocks: Block[] = [
    ...(front ? [{ kind: "front-matter", start: 0, end: front.length } as const] : []),
    ...fences.blocks.filter((fence) => !isInComment(fence.start)),
    ...html,
    ...proseBlocks(blankOut(uncommented, html)),
  ];
  return {
    text: blankOut(blankOut(page, comments), fences.quoteMarks),
    blocks: blocks.sort((a, b) => a.start - b.start),
  };
}
