import { parser, Table, TaskList } from "@lezer/markdown";
import { cached } from "../../support/values.js";
import { type Block, blank, blankOut, cellsBetweenBars, type Layout, type Line, linesOf, type Span } from "./blocks.js";

// Indentation means nesting in MDX, admonitions and tabs more often than it means code, and components hold Markdown.
const UNWANTED_BLOCKS = ["IndentedCode", "HTMLBlock", "LinkReference"];
// Only the blocks are taken from the tree.
const INLINE = ["Escape", "Entity", "InlineCode", "HTMLTag", "Emphasis", "HardBreak", "Link", "Image", "LinkEnd"];
const markdown = parser.configure([Table, TaskList, { remove: [...UNWANTED_BLOCKS, ...INLINE] }]);

const OPENING = /^((?:[ \t]*>)*[ \t]*(?:(?:[-*+]|\d+\.)[ \t]+)?)(`{3,}|~{3,})[ \t]*\{?\.?([\w+#-]*)([^`]*|.*=.*)$/;
const LOOKS_LIKE_CODE =
  /^(\$ |curl\b|https? (GET|POST|PUT|PATCH|DELETE|[:\w]+[:/])|[{[]\s*($|["'{])|(GET|POST|PUT|PATCH|DELETE) \S+( HTTP\S*)?\s*$|HTTP\/\d|(query|mutation)\b.*\{)/m;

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
    const [, prefix = "", fence, language = "", rest = ""] = match;
    const closing = new RegExp(`^[ \\t>]*${fence}+[ \\t]*(</\\w+>)?$`);
    for (i++; i < lines.length && !closing.test(lines[i]?.text ?? ""); i++) {
      const { start = 0, text: line = "" } = lines[i] ?? {};
      if (prefix.includes(">"))
        found.quoteMarks.push({ start, end: start + (/^([ \t]*>)*/.exec(line)?.[0].length ?? 0) });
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
  [...text.matchAll(pattern)].map(({ index, 0: all }) => ({ start: index, end: index + all.length }));

/** `<pre>` blocks and the rows of `<table>`s. */
function htmlBlocks(text: string): Block[] {
  const code = [...text.matchAll(/(<pre\b[^>]*>(?:\s*<code[^>]*>)?)([\s\S]*?)(?:<\/code>\s*)?<\/pre>/gi)].map(
    ({ index, 1: open = "", 2: body = "" }): Block => {
      const start = index + open.length;
      return { kind: "code", language: "", info: { start, end: start }, start, end: start + body.length };
    },
  );
  const widths = new Map<number, number>();
  const rows = spansOf(text, /<tr\b(?:(?!<tr\b)[\s\S])*?<\/tr>/gi).map((row): Block => {
    const cells = [...text.slice(row.start, row.end).matchAll(/(<t[dh]\b[^>]*>)([\s\S]*?)<\/t[dh]>/gi)].map(
      ({ index, 1: open = "", 2: body = "" }) => {
        const start = row.start + index + open.length;
        return { start, end: start + body.length };
      },
    );
    const table = text.lastIndexOf("<table", row.start);
    // A row under a `rowspan` lacks its first cell.
    if (cells.length < cached(widths, table, () => cells.length)) cells.unshift({ start: row.start, end: row.start });
    return { kind: "row", table, cells, ...row };
  });
  return [...code, ...rows].sort((a, b) => a.start - b.start);
}

function proseBlocks(text: string): Block[] {
  const blocks: Block[] = [];
  markdown.parse(text).iterate({
    enter({ name, from: start, to: end, node }) {
      const level = /Heading(\d)$/.exec(name)?.[1];
      const table = node.parent?.from ?? 0;
      if (level) blocks.push({ kind: "heading", level: Number(level), start, end });
      else if (name === "TableRow" || name === "TableHeader")
        blocks.push({ kind: "row", table, cells: cellsBetweenBars(text, { start, end }), start, end });
      else if (name !== "Paragraph" && name !== "Task") return true;
      else if (
        LOOKS_LIKE_CODE.exec(text.slice(start, end))?.index === 0 &&
        /(^|[\r\n])( {4}|\t)[ \t]*$/.test(text.slice(Math.max(0, start - 40), start))
      ) {
        blocks.push({ kind: "code", language: "", info: { start, end: start }, start, end });
      } else {
        const isItem = node.parent?.name === "ListItem" && node.prevSibling?.name === "ListMark";
        blocks.push({ kind: "prose", list: isItem ? node.parent?.parent?.from : undefined, start, end });
      }
      return false;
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
  const uncommented = blankOut(unfenced, comments);
  const html = /<(pre|tr)\b/i.test(uncommented) ? htmlBlocks(uncommented) : [];
  const blocks: Block[] = [
    ...(front ? [{ kind: "front-matter", start: 0, end: front.length } as const] : []),
    ...fences.blocks.filter((fence) => !comments.some(({ start, end }) => start < fence.start && fence.end < end)),
    ...html,
    ...proseBlocks(blankOut(uncommented, html)),
  ];
  return {
    text: blankOut(blankOut(page, comments), fences.quoteMarks),
    blocks: blocks.sort((a, b) => a.start - b.start),
  };
}
