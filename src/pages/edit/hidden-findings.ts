import { lastAtOrBefore } from "../../support/sorted.js";
import { type Edit, type Position, positionsIn, splitLines } from "../../support/text.js";
import { cached, once } from "../../support/values.js";
import type { Finding } from "../judge/finding.js";
import { covering } from "../read/blocks.js";

/**
 * A finding that an exact fix beside it has hidden. Pages are read against the old contract, so once a request has its
 * new path, what else is wrong with that request can no longer be seen.
 */
export interface HiddenFinding {
  finding: Finding;
  /** The paragraph or block that it stands in. While that is as it was, the finding holds. */
  passage: string;
  /** Its line within the passage, from 0. */
  line: number;
}

/** The findings that the fixes left alone, at their lines in the edited page. */
export function movedBy(page: string, fixes: readonly Edit[], findings: readonly Finding[]): Finding[] {
  const positionOf = positionsIn(page);
  const orderOf = ({ line, column }: Position): number => line * (page.length + 2) + column;
  let removed = 0;
  const spans = fixes
    .toSorted((a, b) => a.range[1] - b.range[1])
    .map(({ range }) => {
      const [start, end] = [positionOf(range[0]), positionOf(range[1])];
      removed += end.line - start.line;
      return { start: orderOf(start), end: orderOf(end), removed };
    });
  const isFixed = covering(spans);
  return findings.flatMap(({ fix: _, ...finding }) => {
    const above = spans[lastAtOrBefore(spans, orderOf(finding), ({ end }) => end)];
    return isFixed(orderOf(finding)) ? [] : [{ ...finding, line: finding.line - (above?.removed ?? 0) }];
  });
}

/** The runs of lines that are not blank, each with the number of its first line. */
function passagesOf(page: string): { first: number; text: string }[] {
  const lines = splitLines(page);
  const passages = [];
  for (let start = 0, end = 0; start < lines.length; start = ++end) {
    while (lines[end]?.trim()) end++;
    if (end > start) passages.push({ first: start + 1, text: lines.slice(start, end).join("\n") });
  }
  return passages;
}

export function asHidden(page: string, findings: readonly Finding[]): HiddenFinding[] {
  const passages = passagesOf(page);
  return findings.flatMap((finding) => {
    const passage = passages[lastAtOrBefore(passages, finding.line, ({ first }) => first)];
    return passage ? [{ finding, passage: passage.text, line: finding.line - passage.first }] : [];
  });
}

/** A page's findings where they are now, without those whose passage has been edited. */
export function stillIn(page: string, hidden: readonly HiddenFinding[]): Finding[] {
  const firstLines = new Map<string, number | undefined>(
    passagesOf(page)
      .reverse()
      .map(({ text, first }) => [text, first]),
  );
  const framed = `\n${splitLines(page).join("\n")}\n`;
  const positions = once(() => positionsIn(framed));
  return hidden.flatMap(({ finding, passage, line }) => {
    // Lines may have been added right above or under it.
    const first = cached(firstLines, passage, () => {
      const at = framed.indexOf(`\n${passage}\n`);
      return at < 0 ? undefined : positions()(at).line;
    });
    return first === undefined ? [] : [{ ...finding, line: first + line }];
  });
}
