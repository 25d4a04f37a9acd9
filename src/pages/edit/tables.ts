import { eastAsianWidth } from "get-east-asian-width";
import { lastAtOrBefore } from "../../support/sorted.js";
import { linesOf } from "../read/blocks.js";
import { SIMPLE_BORDER } from "../read/rst.js";

/** A line of an aligned table. `cuts` are the offsets at which its cells start. */
interface Row {
  start: number;
  text: string;
  cuts: number[];
  isRule: boolean;
}

export interface Table {
  rows: Row[];
  /** The blanks that a cell keeps before the next one, by the column at which that starts. */
  gaps: ReadonlyMap<number, number>;
}

const BARRED = /^[\s>]*[|+].*[|+]\s*$/;
const BARRED_RULE = /^[\s>]*[|+][:|+ ]*[-=][-=:|+ ]*$/;

type Line = { start: number; text: string };

/** In a fixed-width font, which is how tables are aligned and how docutils reads them. */
export function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/\p{Mn}/gu, "")].reduce((width, char) => width + eastAsianWidth(char.codePointAt(0) ?? 0), 0);
}

const offsetsOf = (text: string, pattern: RegExp): number[] => [...text.matchAll(pattern)].map(({ index }) => index);

/** The column at which each offset of a line is shown. The offsets must be in order. */
function columnsAt(text: string, offsets: readonly number[]): number[] {
  let column = 0;
  return offsets.map((offset, i) => {
    column += displayWidth(text.slice(offsets[i - 1] ?? 0, offset));
    return column;
  });
}

function atColumns(text: string, offsets: number[], wanted: { has(column: number): boolean }): number[] {
  const columns = columnsAt(text, offsets);
  return offsets.filter((_, i) => wanted.has(columns[i] ?? 0));
}

/** Markdown's tables, and reStructuredText's grids, whose cells may span. Undefined unless it is aligned. */
function barredTable(lines: Line[]): Table | undefined {
  const isGrid = /^\s*\+/.test(lines[0]?.text ?? "");
  const corners = new Set(
    lines.flatMap(({ text }) => (BARRED_RULE.test(text) ? columnsAt(text, offsetsOf(text, /\+/g)) : [])),
  );
  const rows = lines.map(({ start, text }): Row => {
    const isRule = BARRED_RULE.test(text);
    const bars = offsetsOf(text, isGrid ? /[|+]/g : /(?<!\\)\|/g);
    return { start, text, isRule, cuts: isGrid ? atColumns(text, bars, corners) : bars };
  });
  const shapeOf = ({ text, cuts }: Row): string =>
    columnsAt(text, isGrid ? [cuts[0] ?? 0, cuts.at(-1) ?? 0] : cuts).join();
  return rows.length > 2 && new Set(rows.map(shapeOf)).size === 1 ? { rows, gaps: new Map() } : undefined;
}

/** https://docutils.sourceforge.io/docs/ref/rst/restructuredtext.html#simple-tables */
function simpleTable(lines: Line[]): Table {
  const gaps = new Map(
    [...(lines[0]?.text ?? "").matchAll(/(?<==) +(?==)/g)].map(({ index, 0: gap }) => [index + gap.length, gap.length]),
  );
  const rows = lines.map(({ start, text }) => ({
    start,
    text,
    isRule: /^[-= ]+$/.test(text),
    cuts: atColumns(text, offsetsOf(text, /(?<= )/g), gaps),
  }));
  return { rows, gaps };
}

export function alignedTables(page: string): Table[] {
  const lines = linesOf(page);
  const tables: Table[] = [];
  const textAt = (i: number): string => lines[i]?.text ?? "";
  const bottoms = lines.flatMap(({ text }, i) => (SIMPLE_BORDER.test(text) && !textAt(i + 1).trim() ? [i] : []));
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    if (BARRED.test(textAt(start))) {
      while (BARRED.test(textAt(end))) end++;
      tables.push(...[barredTable(lines.slice(start, end)) ?? []].flat());
    } else if (SIMPLE_BORDER.test(textAt(start))) {
      const last = bottoms[lastAtOrBefore(bottoms, start, (i) => i) + 1] ?? -1;
      if (last > 0) end = last + 1;
      if (last > 0) tables.push(simpleTable(lines.slice(start, end)));
    }
  }
  return tables;
}

/** The rows with these new cells, padded again. A column grows only when a cell no longer fits. */
export function realigned({ rows, gaps }: Table, texts: string[][]): string[] {
  const cells = rows.map((row, n) => {
    const columns = columnsAt(row.text, row.cuts);
    return (texts[n] ?? []).map((text, i) => {
      const isChanged = text !== row.text.slice(row.cuts[i - 1], row.cuts[i]);
      return { text, from: columns[i - 1] ?? 0, to: columns[i], isChanged, isRule: row.isRule };
    });
  });
  /** How far the cell that starts at a column, and all that follows it, moves to the right. */
  const shifts: { column: number; by: number }[] = [];
  const shiftAt = (at: number): number => shifts[lastAtOrBefore(shifts, at, ({ column }) => column)]?.by ?? 0;
  const widthOf = (from: number, to: number): number => to + shiftAt(to) - from - shiftAt(from);
  const changed = cells.flat().filter(({ isChanged, to }) => isChanged && to !== undefined);
  for (const { text, from, to = 0 } of changed.sort((a, b) => (a.to ?? 0) - (b.to ?? 0))) {
    const lacking = displayWidth(text.trimEnd()) + (gaps.get(to) ?? 1) - widthOf(from, to);
    if (lacking > 0) shifts.push({ column: to, by: shiftAt(to) + lacking });
  }
  return cells.map((row) =>
    row
      .map(({ text, from, to, isRule }) => {
        const lacking = to === undefined ? 0 : widthOf(from, to) - displayWidth(text);
        if (lacking <= 0) return text.slice(0, text.length + lacking);
        return isRule && /[-=]/.test(text)
          ? text.replace(/[-=]/, (dash) => dash.repeat(1 + lacking))
          : text + " ".repeat(lacking);
      })
      .join(""),
  );
}
