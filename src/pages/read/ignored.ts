import { lineStart, lineStop } from "../../support/text.js";
import { type Block, contains, type Span } from "./blocks.js";

const COMMENT =
  /(?:<!--|\{?\/\*|\/\/|#|^\s*\.\.)[ \t]*docdrift-ignore(?:-(file|start|end|next-line))?\b[^\r\n]*?(?:-->|\*\/\}?|$)/gm;

/** A whole table or list where the block is one of its rows or items. */
function wholeOf(block: Block, blocks: readonly Block[]): Span {
  const keyOf = (one: Block): unknown =>
    one.kind === "row" ? `table ${one.table}` : one.kind === "prose" ? (one.list ?? one) : one;
  return {
    start: block.kind === "code" ? block.info.start : block.start,
    end: blocks.findLast((one) => keyOf(one) === keyOf(block))?.end ?? block.end,
  };
}

/** What the page's `docdrift-ignore` comments cover. */
export function ignoredSpans(page: string, blocks: readonly Block[]): Span[] {
  const comments = [...page.matchAll(COMMENT)];
  return comments.flatMap(({ index, 0: comment, 1: scope }, i): Span[] => {
    const end = index + comment.length;
    const line = { start: lineStart(page, index), end: lineStop(page, end) };
    if (scope === "file") return [{ start: 0, end: page.length }];
    if (scope === "end") return [];
    if (scope === "start")
      return [{ start: index, end: comments.slice(i).find((later) => later[1] === "end")?.index ?? page.length }];
    const isAlone = (page.slice(line.start, index) + page.slice(end, line.end)).trim() === "";
    if (!isAlone && !scope) return [line];
    const following = line.end + Math.max(0, page.slice(line.end).search(/\S/));
    const next = blocks.find((block) => block.end > following);
    const isInCode = blocks.some((block) => block.kind === "code" && contains(block, index));
    return scope || isInCode || !next
      ? [{ start: following, end: lineStop(page, following) }]
      : [wholeOf(next, blocks)];
  });
}
