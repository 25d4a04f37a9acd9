import { applyEdits, type Edit, splitLines } from "../support/text.js";

const isTableLine = (line: string): boolean => /^[\s>]*[|+].*[|+]\s*$/.test(line);
const isRule = (line: string): boolean => /^[\s>]*[|+][-=:|+ ]+$/.test(line) && /[-=]/.test(line);
const cellsOf = (line: string): string[] => line.split(isRule(line) ? /(?=[|+])/ : /(?<!\\)(?=\|)/);
const widthsOf = (line: string): string =>
  cellsOf(line.trimEnd())
    .map((cell) => cell.length)
    .join();

/** Pads every cell to its column's width again. A column grows only when a cell no longer fits. */
function realigned(before: string[], after: string[]): string[] {
  const rows = after.map(cellsOf);
  const widths = cellsOf(before[0] ?? "").map(({ length }, column, all) =>
    column === all.length - 1
      ? 0
      : Math.max(
          length,
          ...rows.map((cells, i) =>
            isRule(after[i] ?? "") || cells[column] === cellsOf(before[i] ?? "")[column]
              ? 0
              : (cells[column]?.trimEnd().length ?? 0) + 1,
          ),
        ),
  );
  return rows.map((cells, i) =>
    cells
      .map((cell, column) => {
        const width = widths[column] ?? 0;
        if (width === 0 || cell.length === width) return cell;
        return isRule(after[i] ?? "")
          ? cell.replace(/[-=]/, (dash) => dash.repeat(1 + width - cell.length))
          : cell.trimEnd().padEnd(width);
      })
      .join(""),
  );
}

/** Edits that keep what was aligned aligned: tables with bars, and the underlines of headings. */
function keepLayout(original: string, edited: string): string {
  const [before, after] = [splitLines(original), splitLines(edited)];
  for (let i = 0; i < before.length; i++) {
    const [title = "", underline = ""] = [before[i - 1], before[i]];
    if (/^([=\-~^"#*+])\1{2,}$/.test(underline) && underline.length === title.length && after[i - 1] !== title) {
      after[i] = underline.charAt(0).repeat(after[i - 1]?.length ?? 0);
      if (before[i - 2] === underline) after[i - 2] = after[i] as string;
    }
    const start = i;
    while (isTableLine(before[i] ?? "")) i++;
    const table = before.slice(start, i);
    const wasAligned = table.length > 2 && table.every((line) => widthsOf(line) === widthsOf(table[0] ?? ""));
    if (wasAligned) after.splice(start, table.length, ...realigned(table, after.slice(start, i)));
  }
  const ends = edited.match(/\r\n|\n|\r/g) ?? [];
  return after.map((line, i) => line + (ends[i] ?? "")).join("");
}

/** A page with fixes applied. */
export function applyFixes(page: string, fixes: readonly Edit[]): string {
  // Layout is compared line by line, so removed lines are only marked until it is done.
  const marked = fixes.map(({ range, text }) => ({
    range,
    text: text === "" ? `\0${page.slice(...range).replace(/[^\r\n]/g, "")}\0` : text,
  }));
  return page.includes("\0")
    ? applyEdits(page, fixes)
    : keepLayout(page, applyEdits(page, marked)).replace(/\0[\r\n]*\0/g, "");
}
