import { lastAtOrBefore } from "../../support/sorted.js";
import { lineStart, lineStop, matchesOf } from "../../support/text.js";
import { type Block, contains, type Span } from "./blocks.js";

const COMMENT =
  /(?:<!--|\{?\/\*|\/\/|#|^[ \t]*\.\.)[ \t]*docdrift-ignore(?:-(file|start|end|next-line))?\b[^\r\n]*?(?:-->|\*\/\}?|$)/gm;

/** The rows of a table share a key, and so do the items of a list. */
const keyOf = (block: Block): unknown =>
  block.kind === "row" ? `table ${block.table}` : block.kind === "prose" ? (block.list ?? block) : block;

/** The line that holds an offset, and the next one that is not blank. */
function linesAt(page: string, offset: number): [own: Span, following: Span] {
  const end = lineStop(page, offset);
  const following = end + Math.max(0, page.slice(end).search(/\S/));
  return [
    { start: lineStart(page, offset), end },
    { start: following, end: lineStop(page, following) },
  ];
}

/** What the page's `docdrift-ignore` comments cover. */
export function ignoredSpans(page: string, blocks: readonly Block[]): Span[] {
  if (!page.includes("docdrift-ignore")) return [];
  const comments = matchesOf(COMMENT, page);
  const closings = comments.filter(({ 1: scope }) => scope === "end").map(({ index }) => index);
  const ends = new Map(blocks.map((block) => [keyOf(block), block.end]));
  const indexAt = (offset: number): number => lastAtOrBefore(blocks, offset, ({ start }) => start);
  let [line, following] = linesAt(page, 0);
  return comments.flatMap(({ index, 0: comment, 1: scope }): Span[] => {
    if (scope === "file") return [{ start: 0, end: page.length }];
    if (scope === "end") return [];
    if (scope === "start")
      return [{ start: index, end: closings[lastAtOrBefore(closings, index, (at) => at) + 1] ?? page.length }];
    if (index > line.end) [line, following] = linesAt(page, index);
    const isAlone =
      !page.slice(line.start, index).trimEnd() && !page.slice(index + comment.length, line.end).trimStart();
    if (!isAlone && !scope) return [line];
    const [own, at] = [blocks[indexAt(index)], indexAt(following.start)];
    const next = (blocks[at]?.end ?? 0) > following.start ? blocks[at] : blocks[at + 1];
    if (scope || !next || (own?.kind === "code" && contains(own, index))) return [following];
    return [{ start: next.kind === "code" ? next.info.start : next.start, end: ends.get(keyOf(next)) ?? next.end }];
  });
}
