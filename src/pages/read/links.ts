import { parser } from "@lezer/markdown";
import { decodeString } from "micromark-util-decode-string";
import { applyEdits, type Edit, lineStart, matchesOf } from "../../support/text.js";
import { type Block, blankOut, type Layout, type Span } from "./blocks.js";

/** Where a page points. The span is the target as it is written. */
export interface PageLink extends Span {
  /** With escapes and entities undone. */
  target: string;
  /** It is indented as code is, and only some engines would show it as a link. */
  mayBeCode: boolean;
}

// Each block is parsed alone, so its indentation says nothing, and a component holds Markdown.
const markdown = parser.configure({ remove: ["IndentedCode", "HTMLBlock"] });

const MAY_LINK = /\]\(|\]:|\b(?:href|src)=/;
const ATTRIBUTE = /(?<=\s)(?:href|src)=(?:"([^"\r\n]*)"|'([^'\r\n]*)')/dg;
const RST_LINK = /`[^`<]*<([^<>`]*[^<>`_])>`_/dg;
const OPENS_CONTAINER = /^\s*([-*+:]\s|\d+[.)]\s|[!?=:]{3}|<|\{%|\[\^)/;
/** The parser's time grows faster than a paragraph full of brackets does. */
const MAX_BLOCK = 20_000;

const groupOf = ({ indices }: RegExpExecArray): Span => {
  const [start = 0, end = 0] = indices?.[1] ?? indices?.[2] ?? [];
  return { start, end };
};

function targetsInMarkdown(source: string): Span[] {
  const [targets, code]: [Span[], Span[]] = [[], []];
  markdown.parse(source).iterate({
    enter({ name, from: start, to: end, node }) {
      if (name === "InlineCode") code.push({ start, end });
      const isFootnote = node.parent?.name === "LinkReference" && source[node.parent.from + 1] === "^";
      if (name !== "URL" || isFootnote) return;
      const bracket = Number(source[start] === "<");
      if (node.parent?.name !== "Autolink") targets.push({ start: start + bracket, end: end - bracket });
    },
  });
  // A component's tag may hold expressions, and is then no HTML to the parser.
  return [...targets, ...matchesOf(ATTRIBUTE, blankOut(source, code)).map(groupOf)];
}

/** Whether a block is indented by four columns with no list item, admonition or tag above that would explain it. */
function isIndentedCode(text: string, { start }: Block): boolean {
  const isIndented = (line: number): boolean => /^( {4}|\t)/.test(text.slice(line, line + 4));
  let line = lineStart(text, start);
  if (!isIndented(line)) return false;
  const limit = Math.max(0, line - MAX_BLOCK);
  while (line > limit) {
    const end = line;
    line = lineStart(text, line - 1);
    const content = text.slice(line, end);
    if (content.trim() !== "" && !isIndented(line)) return !OPENS_CONTAINER.test(content);
  }
  return true;
}

export function linksIn(file: string, { text, blocks }: Layout): PageLink[] {
  const isRst = /\.rst$/i.test(file);
  return blocks.flatMap((block) => {
    if (block.kind === "code" || block.kind === "front-matter" || block.end - block.start > MAX_BLOCK) return [];
    const source = text.slice(block.start, block.end);
    const spans = isRst
      ? matchesOf(RST_LINK, source).map(groupOf)
      : MAY_LINK.test(source)
        ? targetsInMarkdown(source)
        : [];
    const mayBeCode = spans.length > 0 && /\.(md|markdown)$/i.test(file) && isIndentedCode(text, block);
    return spans.map(({ start, end }) => ({
      start: block.start + start,
      end: block.start + end,
      target: isRst ? source.slice(start, end) : decodeString(source.slice(start, end)),
      mayBeCode,
    }));
  });
}

/** A link's path and fragment, as a server would read them. */
export function partsOf(target: string): { path: string; fragment: string | undefined } {
  const decoded = (part: string): string => {
    try {
      return decodeURIComponent(part).normalize();
    } catch {
      return part;
    }
  };
  const [, path = "", fragment] = /^([^?#]*)[^#]*(?:#(.*))?/s.exec(target) ?? [];
  return { path: decoded(path), fragment: fragment === undefined ? undefined : decoded(fragment) };
}

const UNSEEN = /^(HeaderMark|EmphasisMark|LinkMark|URL|LinkTitle|LinkLabel|HTMLTag|Image|Comment)$/;
const SHOWN: Record<string, (source: string) => string> = {
  Autolink: (source) => source.slice(1, -1),
  InlineCode: (source) => source.replace(/^`+|`+$/g, "").replace(/^ (.*) $/, "$1"),
  Escape: decodeString,
  Entity: decodeString,
};

/** The words that a reader sees of a Markdown heading. */
export function shownText(heading: string): string {
  const edits: Edit[] = [];
  markdown.parse(heading).iterate({
    enter({ name, from, to, node }) {
      const source = heading.slice(from, to);
      const isAddress = name === "LinkMark" && source === "(";
      const shown = SHOWN[name]?.(source) ?? (UNSEEN.test(name) ? "" : undefined);
      if (shown === undefined) return true;
      edits.push({ range: [from, isAddress ? (node.parent?.to ?? to) : to], text: shown });
      return false;
    },
  });
  return applyEdits(heading, edits).trim();
}
