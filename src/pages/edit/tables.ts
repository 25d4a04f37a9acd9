import { eastAsianWidth } from "get-east-asian-width";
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
const BARRED_RULE = /^[\s>]*[|+][-=:|+ ]*[-=][-=:|+ ]*$/;

type Line = { start: number; text: string };

/** In a fixed-width font, which is how tables are aligned and how docutils reads them. */
export function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/\p{Mn}/gu, "")].reduce((width, char) => width + eastAsianWidth(char.codePointAt(0) ?? 0), 0);
}

const offsetsOf = (text: string, pattern: RegExp): number[] => [...text.matchAll(pattern)].map(({ index }) => index);
const columnAt = (text: string, offset = 0): number => displayWidth(text.slice(0, offset));

/** Markdown's tables, and reStructuredText's grids, whose cells may span. Undefined unless it is aligned. */
function barredTable(lines: Line[]): Table | undefined {
  const isGrid = /^\s*\+/.test(lines[0]?.text ?? "");
  const corners = new Set(
    lines.flatMap(({ text }) =>
      BARRED_RULE.test(text) ? offsetsOf(text, /\+/g).map((offset) => columnAt(text, offset)) : [],
    ),
  );
  const rows = lines.map(({ start, text }): Row => {
    const isRule = BARRED_RULE.test(text);
    const bars = offsetsOf(text, isGrid ? /[|+]/g : /(?<!\\)\|/g);
    return { start, text, isRule, cuts: isGrid ? bars.filter((offset) => corners.has(columnAt(text, offset))) : bars };
  });
  const shapeOf = ({ text, cuts }: Row): string =>
    (isGrid ? [cuts[0], cuts.at(-1)] : cuts).map((offset) => columnAt(text, offset)).join();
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
    cuts: offsetsOf(text, /(?<= )/g).filter((offset) => gaps.has(columnAt(text, offset))),
  }));
  return { rows, gaps };
}

export function alignedTables(page: string): Table[] {
  const lines = linesOf(page);
  const tables: Table[] = [];
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    const textAt = (i: number): string => lines[i]?.text ?? "";
    if (BARRED.test(textAt(start))) {
      while (BARRED.test(textAt(end))) end++;
      tables.push(...[barredTable(lines.slice(start, end)) ?? []].flat());
    } else if (SIMPLE_BORDER.test(textAt(start))) {
      const last = lines.findIndex(({ text }, i) => i > start && SIMPLE_BORDER.test(text) && !textAt(i + 1).trim());
      if (last > 0) end = last + 1;
      if (last > 0) tables.push(simpleTable(lines.slice(start, end)));
    }
  }
  return tables;
}

/** The rows with these new cells, padded again. A column grows only when a cell no longer fits. */
export function realigned({ rows, gaps }: Table, texts: string[][]): string[] {
  const cells = rows.map((row, n) =>
    (texts[n] ?? []).map((text, i) => {
      const [start, end] = [row.cuts[i - 1], row.cuts[i]];
      const [from, to] = [columnAt(row.text, start), end === undefined ? undefined : columnAt(row.text, end)];
      return { text, from, to, isChanged: text !== row.text.slice(start, end), isRule: row.isRule };
    }),
  );
  const growth = new Map<number, number>();
  const widthOf = (from: number, to: number): number =>
    [...growth].reduce((width, [column, more]) => width + (from < column && column <= to ? more : 0), to - from);
  const changed = cells.flat().filter(({ isChanged, to }) => isChanged && to !== undefined);
  for (const { text, from, to = 0 } of changed.sort((a, b) => (a.to ?? 0) - (b.to ?? 0))) {
    const lacking = displayWidth(text.trimEnd()) + (gaps.get(to) ?? 1) - widthOf(from, to);
    if (lacking > 0) growth.set(to, (growth.get(to) ?? 0) + lacking);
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
