import type { Endpoint } from "../../../contract/api.js";
import { unique } from "../../../support/values.js";
import type { Block } from "../../read/blocks.js";
import { sectionAt } from "../../read/claims.js";
import type { Context } from "../context.js";

const MOST_TIES = 6;
/** Tabs for a dozen languages, with the marks between them. */
const MOST_BLOCKS = 60;
const TAB_MARK = /^\s*(<|===|:::|\{[{%]|\.\. )/;
const END_OF_TABS = /<\/(Tabs|CodeGroup|CodeBlocks)>/;

function isInTabs(page: string, { kind, start, end }: Block): boolean {
  if (kind !== "prose") return kind === "code";
  const text = page.slice(start, Math.min(end, start + 300));
  return !END_OF_TABS.test(text) && text.split("\n").every((line) => TAB_MARK.test(line));
}

/** The operations of the requests in the tabs around a block; failing those, what its section or page is about. */
export function operationsBeside(context: Context, block: Block): Endpoint[] | undefined {
  const { blocks, text } = context.claims;
  const own = context.blockAt(block.start);
  const edge = (step: number): Block => {
    let at = own;
    while (Math.abs(at - own) < MOST_BLOCKS && blocks[at + step] && isInTabs(text, blocks[at + step] as Block))
      at += step;
    return blocks[at] ?? block;
  };
  const ties = [
    context.tiesIn({ start: edge(-1).start, end: edge(1).end }, MOST_TIES),
    context.tiesIn(sectionAt(context.claims, block.start), MOST_TIES),
    context.tiesBefore(block.start).slice(0, 1),
  ].find(({ length }) => length > 0);
  return ties && unique(ties.flatMap(({ endpoints }) => endpoints));
}
