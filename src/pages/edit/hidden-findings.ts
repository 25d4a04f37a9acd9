import { type Edit, positionsIn, splitLines } from "../../support/text.js";
import type { Finding } from "../judge/finding.js";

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
  const spans = fixes.map(({ range: [start, end] }) => [positionOf(start), positionOf(end)] as const);
  return findings.flatMap((finding) => {
    const isPast = ({ line, column }: Pick<Finding, "line" | "column">): boolean =>
      finding.line > line || (finding.line === line && finding.column >= column);
    if (spans.some(([start, end]) => isPast(start) && !isPast(end))) return [];
    const removed = spans.reduce((sum, [start, end]) => sum + (isPast(end) ? end.line - start.line : 0), 0);
    const { fix: _, ...unfixed } = finding;
    return [{ ...unfixed, line: finding.line - removed }];
  });
}

export function asHidden(page: string, finding: Finding): HiddenFinding {
  const lines = splitLines(page);
  let [first, last] = [finding.line - 1, finding.line];
  while (lines[first - 1]?.trim()) first--;
  while (lines[last]?.trim()) last++;
  return { finding, passage: lines.slice(first, last).join("\n"), line: finding.line - 1 - first };
}

/** The finding where it is now; none when its passage has been edited. */
export function stillIn(page: string, { finding, passage, line }: HiddenFinding): Finding[] {
  const [before, after] = `\n${splitLines(page).join("\n")}\n`.split(`\n${passage}\n`, 2);
  return after === undefined ? [] : [{ ...finding, line: (before ?? "").split("\n").length + line }];
}
