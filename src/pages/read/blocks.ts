import { lineStop, matchesOf, nextLine } from "../../support/text.js";

/** String offsets into a page. */
export interface Span {
  start: number;
  end: number;
}

/** A piece of a page, whatever markup it was written in. */
export type Block = Span &
  (
    | { kind: "heading"; level: number }
    | { kind: "front-matter" }
    /** `list` tells the items of one list from those of another. */
    | { kind: "prose"; list?: number | undefined }
    | { kind: "row"; table: number; cells: Span[] }
    /** `info` is the rest of the opening line, such as a title. */
    | { kind: "code"; language: string; info: Span }
  );

export interface Layout {
  /** The page with what is not content (comments, quote marks) blanked. Offsets are the page's own. */
  text: string;
  blocks: Block[];
}

export interface Line extends Span {
  text: string;
  indent: number;
}

export function linesOf(text: string, from = 0, to = text.length): Line[] {
  const lines: Line[] = [];
  for (let start = from; ; start = Math.min(to, nextLine(text, start))) {
    const end = Math.min(to, lineStop(text, start));
    const line = text.slice(start, end);
    lines.push({ start, end, text: line, indent: line.length - line.trimStart().length });
    if (start >= to) return lines;
  }
}

export const isBlank = (line: Line | undefined): boolean => line === undefined || line.indent === line.text.length;

export const blank = (text: string): string => text.replace(/[^\r\n]+/g, (run) => " ".repeat(run.length));

/** `text` with the spans turned into spaces. They must be in order. */
export function blankOut(text: string, spans: readonly Span[]): string {
  if (spans.length === 0) return text;
  let result = "";
  for (const { start, end } of spans) {
    if (start >= result.length) result += text.slice(result.length, start) + blank(text.slice(start, end));
  }
  return result + text.slice(result.length);
}

export function trimmed(text: string, { start, end }: Span): Span {
  const inner = text.slice(start, end);
  const from = start + inner.length - inner.trimStart().length;
  return { start: from, end: Math.max(from, start + inner.trimEnd().length) };
}

export const contains = (outer: Span, offset: number): boolean => outer.start <= offset && offset < outer.end;

/** The cells between the bars of a table's line, padding included. */
export function cellsBetweenBars(text: string, line: Span): Span[] {
  const { start, end } = trimmed(text, line);
  const bars = matchesOf(/(?<!\\)\|/g, text.slice(start, end)).map(({ index }) => start + index);
  const edges = [...(bars[0] === start ? [] : [start - 1]), ...bars, ...(bars.at(-1) === end - 1 ? [] : [end])];
  return edges.slice(1).map((edge, i) => ({ start: (edges[i] as number) + 1, end: edge }));
}
