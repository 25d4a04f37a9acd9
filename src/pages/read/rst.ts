import {
  type Block,
  blankOut,
  cellsBetweenBars,
  isBlank,
  type Layout,
  type Line,
  linesOf,
  type Span,
} from "./blocks.js";

// There is no maintained reStructuredText parser for JavaScript that keeps offsets, so the few constructs that
// matter are read here: https://docutils.sourceforge.io/docs/ref/rst/restructuredtext.html
const ADORNMENT = /^([=\-~^"'`#*+:._])\1{2,}\s*$/;
const DIRECTIVE = /^\s*\.\. +([\w:-]+?)::(.*)$/s;
const CODE_DIRECTIVES = /^(code|code-block|sourcecode|code-tab|parsed-literal|http:example)$/;
const BULLET = /^\s*([*+-]|\d+\.|#\.) +/;
const FIELD = /^\s*:[^:`]+:(\s|$)/;
export const SIMPLE_BORDER = /^\s*=+( +=+)+\s*$/;

const OPERATION_LEVEL = 20;

class Reader {
  readonly blocks: Block[] = [];
  readonly comments: Span[] = [];
  private readonly lines: Line[];
  private readonly levels: string[] = [];
  private list: number | undefined;

  constructor(private readonly text: string) {
    this.lines = linesOf(text);
    for (let i = 0; i < this.lines.length; ) i = isBlank(this.lines[i]) ? i + 1 : this.read(i, this.lines[i] as Line);
  }

  /** The index after the lines below `i` that are indented past `indent`. */
  private endOfBody(i: number, indent: number): number {
    let end = i + 1;
    while (end < this.lines.length && (isBlank(this.lines[end]) || (this.lines[end] as Line).indent > indent)) end++;
    return end;
  }

  private spanOf(from: number, to: number): Span {
    const start = this.lines[from]?.start ?? this.text.length;
    return { start, end: Math.max(start, this.lines[to - 1]?.end ?? start) };
  }

  /** Reads the block that starts at line `i`, and returns the line after it. */
  private read(i: number, line: Line): number {
    const next = this.lines[i + 1];
    if (SIMPLE_BORDER.test(line.text)) return this.simpleTable(i, line);
    if (/^\s*\+[-=+]+\+\s*$/.test(line.text)) return this.gridTable(i, line);
    if (ADORNMENT.test(line.text)) return i + 1;
    if (next && ADORNMENT.test(next.text) && next.text.length >= line.text.trim().length - 3) {
      const style = `${next.text[0]}${ADORNMENT.test(this.lines[i - 1]?.text ?? "")}`;
      if (!this.levels.includes(style)) this.levels.push(style);
      this.blocks.push({ kind: "heading", level: this.levels.indexOf(style) + 1, start: line.start, end: line.end });
      return i + 2;
    }
    const [, directive, argument = ""] = DIRECTIVE.exec(line.text) ?? [];
    if (directive === "list-table") return this.listTable(i, this.endOfBody(i, line.indent));
    if (directive && CODE_DIRECTIVES.test(directive)) {
      const end = this.endOfBody(i, line.indent);
      let body = i + 1;
      while (body < end && FIELD.test(this.lines[body]?.text ?? "")) body++;
      this.blocks.push({
        kind: "code",
        language: argument.trim().toLowerCase(),
        info: this.spanOf(i + 1, body),
        ...this.spanOf(body, end),
      });
      return end;
    }
    if (!directive && /^\s*\.\.( (?![_|[])|$)/.test(line.text)) {
      const end = this.endOfBody(i, line.indent);
      this.comments.push(this.spanOf(i, end));
      return end;
    }
    if (!directive?.startsWith("http:")) return this.paragraph(i, line, directive !== undefined);
    // Each operation of sphinxcontrib-httpdomain is a section of its own.
    this.blocks.push({ kind: "heading", level: OPERATION_LEVEL, start: line.start, end: line.end });
    return i + 1;
  }

  private paragraph(i: number, line: Line, isDirective: boolean): number {
    const marker = BULLET.exec(line.text)?.[0] ?? "";
    const startsItem = (other: Line | undefined): boolean =>
      BULLET.test(other?.text ?? "") || FIELD.test(other?.text ?? "");
    let end = i + 1;
    while (
      !isDirective &&
      !isBlank(this.lines[end]) &&
      !startsItem(this.lines[end]) &&
      !DIRECTIVE.test(this.lines[end]?.text ?? "")
    )
      end++;
    // A definition is a line with an indented one right under it.
    const isItem = startsItem(line) || (end > i + 1 && (this.lines[i + 1] as Line).indent > line.indent);
    this.list = isItem ? (this.list ?? line.start) : line.indent > 0 ? this.list : undefined;
    const span = this.spanOf(i, end);
    this.blocks.push({
      kind: "prose",
      list: isItem ? this.list : undefined,
      start: span.start + (marker.length || line.indent),
      end: span.end,
    });
    const last = this.lines[end - 1] as Line;
    if (isDirective || !last.text.trimEnd().endsWith("::")) return end;
    const after = this.endOfBody(end - 1, Math.max(last.indent, marker.length));
    this.blocks.push({
      kind: "code",
      language: "",
      info: { start: last.end, end: last.end },
      ...this.spanOf(end, after),
    });
    return after;
  }

  private listTable(i: number, end: number): number {
    let cells: Span[] = [];
    let column = -1;
    for (const line of this.lines.slice(i + 1, end).filter((one) => !isBlank(one))) {
      const [marker, star] = /^\s*(\* +)?-(?= |$)/.exec(line.text) ?? [];
      if (marker && star) {
        cells = [];
        column = marker.length;
        this.blocks.push({ kind: "row", table: i, cells, start: line.start, end: line.end });
      }
      if (marker?.length === column) cells.push({ start: line.start + column, end: line.end });
      const [cell, row] = [cells.at(-1), this.blocks.at(-1)];
      if (cell && row) cell.end = row.end = line.end;
    }
    return end;
  }

  private gridTable(i: number, first: Line): number {
    let end = i;
    for (; /^\s*[+|]/.test(this.lines[end]?.text ?? ""); end++) {
      const line = this.lines[end] as Line;
      if (line.text[line.indent] === "|")
        this.blocks.push({
          kind: "row",
          table: first.start,
          cells: cellsBetweenBars(this.text, line),
          start: line.start,
          end: line.end,
        });
    }
    return end;
  }

  private simpleTable(i: number, border: Line): number {
    const columns = [...border.text.matchAll(/=+/g)].map(({ index }) => index);
    for (let at = i + 1; at < this.lines.length; at++) {
      const line = this.lines[at] as Line;
      if (SIMPLE_BORDER.test(line.text) && isBlank(this.lines[at + 1])) return at + 1;
      if (isBlank(line) || SIMPLE_BORDER.test(line.text)) continue;
      const edge = (column: number | undefined): number =>
        Math.min(line.end, line.start + (column ?? line.text.length));
      // A short line under a very wide border does not get a cell for each column.
      const cells = columns
        .slice(0, 40 + line.text.length)
        .map((column, n) => ({ start: edge(column), end: edge(columns[n + 1]) }));
      this.blocks.push({ kind: "row", table: border.start, cells, start: line.start, end: line.end });
    }
    return this.lines.length;
  }
}

export function readRst(page: string): Layout {
  const { blocks, comments } = new Reader(page);
  return { text: blankOut(page, comments), blocks };
}
