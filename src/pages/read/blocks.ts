import { lastAtOrBefore } from "../../support/sorted.js";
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
  const source = text.slice(from, to);
  const lines: Line[] = [];
  for (let start = 0; ; ) {
    const end = lineStop(source, start);
    const line = source.slice(start, end);
    lines.push({ start: from + start, end: from + end, text: line, indent: line.length - line.trimStart().length });
    if (start >= source.length) return lines;
    start = nextLine(source, end);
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

/** Tells whether any of the spans contains an offset, without going through them all. */
export function covering(spans: readonly Span[]): (offset: number) => boolean {
  let end = 0;
  const reaches = spans
    .toSorted((a, b) => a.start - b.start)
    .map((span) => {
      end = Math.max(end, span.end);
      return { start: span.start, end };
    });
  return (offset) => offset < (reaches[lastAtOrBefore(reaches, offset, ({ start }) => start)]?.end ?? 0);
}

const MOST_NESTED = 16;

/**
 * How far the `i`th of some things in a block may be read. One may hold a few of the next, as a command holds
 * `$(curl ...)`; but if each with an open quote were read to the block's end, time would grow with the square.
 */
export function reachOf(all: readonly { start: number }[], i: number, blockEnd: number): number {
  return all[i + MOST_NESTED]?.start ?? blockEnd;
}

/** The cells between the bars of a table's line, padding included. */
export function cellsBetweenBars(text: string, line: Span): Span[] {
  const { start, end } = trimmed(text, line);
  const bars = matchesOf(/(?<!\\)\|/g, text.slice(start, end)).map(({ index }) => start + index);
  const edges = [...(bars[0] === start ? [] : [start - 1]), ...bars, ...(bars.at(-1) === end - 1 ? [] : [end])];
  return edges.slice(1).map((edge, i) => ({ start: (edges[i] as number) + 1, end: edge }));
}
