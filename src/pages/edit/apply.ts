import { lastAtOrBefore } from "../../support/sorted.js";
import { applyEdits, type Edit } from "../../support/text.js";
import { uniqueBy } from "../../support/values.js";
import { linesOf } from "../read/blocks.js";
import { alignedTables, displayWidth, realigned } from "./tables.js";

const startOf = ({ range }: Edit): number => range[0];

/** The fixes that start from `start` up to `end`. They must be in order. */
const startingIn = (fixes: readonly Edit[], start: number, end: number): Edit[] =>
  fixes.slice(lastAtOrBefore(fixes, start - 1, startOf) + 1, lastAtOrBefore(fixes, end, startOf) + 1);

const within = (fixes: readonly Edit[], start: number, end: number): Edit[] =>
  startingIn(fixes, start, end).filter(({ range }) => range[1] <= end);

function edited(page: string, fixes: readonly Edit[], start: number, end: number): string {
  const moved = within(fixes, start, end).map(
    ({ range, text }): Edit => ({ range: [range[0] - start, range[1] - start], text }),
  );
  return applyEdits(page.slice(start, end), moved);
}

/** The fixes, with those in an aligned table turned into its new lines. A fix across cells leaves the layout to itself. */
function withTables(page: string, fixes: readonly Edit[]): Edit[] {
  const edits = new Set(fixes);
  for (const table of alignedTables(page)) {
    const spans = table.rows.map(({ start, text, cuts }) =>
      [0, ...cuts].map((from, i): [number, number] => [start + from, start + (cuts[i] ?? text.length)]),
    );
    const [start = 0, end = 0] = [spans[0]?.[0]?.[0], spans.at(-1)?.at(-1)?.[1]];
    const own = startingIn(fixes, start, end - 1);
    if ((fixes[lastAtOrBefore(fixes, start - 1, startOf)]?.range[1] ?? 0) > start) continue;
    if (own.length === 0 || spans.flat().flatMap((span) => within(own, ...span)).length !== own.length) continue;
    const cells = spans.map((row) => row.map((span) => edited(page, own, ...span)));
    const lines = realigned(table, cells);
    for (const edit of own) edits.delete(edit);
    for (const [i, row] of table.rows.entries())
      edits.add({ range: [row.start, row.start + row.text.length], text: lines[i] ?? row.text });
  }
  return [...edits];
}

/** Keeps the lines above and under a heading as long as it is. */
function underlines(page: string, fixes: readonly Edit[]): Edit[] {
  const lines = linesOf(page);
  return lines.flatMap((under, i) => {
    const [over, title] = [lines[i - 2], lines[i - 1]];
    if (!/^([=\-~^"#*+])\1{2,}$/.test(under.text) || !title || under.text.length !== displayWidth(title.text))
      return [];
    const text = under.text.charAt(0).repeat(displayWidth(edited(page, fixes, title.start, title.end)));
    const rules = text === under.text ? [] : over?.text === under.text ? [over, under] : [under];
    return rules.map(({ start, end }): Edit => ({ range: [start, end], text }));
  });
}

/** How deep a new entry is nested, by its indentation, heading level or dotted name. */
function depthOf({ text }: Edit): number {
  const [, indent = "", name = ""] = /^[\r\n]+([ \t>#]*)\W*([\w.[\]]*)/.exec(text) ?? [];
  return indent.length + name.split(".").length;
}

/** A page with fixes applied, and what was aligned still aligned. */
export function applyFixes(page: string, fixes: readonly Edit[]): string {
  const isNewLines = ({ range, text }: Edit): boolean => range[0] === range[1] && /^[\r\n]/.test(text);
  const sorted = uniqueBy(fixes, ({ range, text }) => `${range} ${text}`).sort(
    (a, b) => startOf(a) - startOf(b) || Number(isNewLines(a)) - Number(isNewLines(b)) || depthOf(b) - depthOf(a),
  );
  // New rows go in first, so that a table which another fix widens is realigned with them.
  let shift = 0;
  const moved = sorted.flatMap((fix): Edit[] => {
    if (!isNewLines(fix)) return [{ range: [fix.range[0] + shift, fix.range[1] + shift], text: fix.text }];
    shift += fix.text.length;
    return [];
  });
  const longer = applyEdits(page, sorted.filter(isNewLines));
  return applyEdits(longer, [...withTables(longer, moved), ...underlines(longer, moved)]);
}
