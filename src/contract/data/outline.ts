import { lineStart } from "../../support/text.js";

// A YAML library reads all of a text or none of it, and the one that gives positions takes ten times as long as parsing
// did. Block style shows its structure by indentation alone, so the way to a few places can be found without reading
// the rest. The text must be valid YAML with no lone CR. What is not plain block style is left to a library.

/** A block mapping or sequence: from its first key or dash to the line of whatever follows it. */
export interface Region {
  start: number;
  stop: number;
}

/** One key or dash of a region, with all below it. */
export interface Branch extends Region {
  /** Past the key; for a list item, its start. */
  keyEnd: number;
  /** Past the colon or dash. */
  markEnd: number;
}

export interface Outline {
  isList: boolean;
  branches: Branch[];
}

const DASH = /-(?=\s|$)/y;
const KEY =
  /("(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'|(?![-?:]\s)[^\s[\]{},#&*!|>'"%@`](?:[^\s:]|:(?=\S)|[ \t]+(?=[^\s#:]))*)[ \t]*:(?=\s|$)/y;
const PREAMBLE = /(?:(?:%.*|---(?=\s))?[ \t]*(?:#.*)?\r?\n)* */y;
const TO_NEXT_LINE = /[ \t]*(?:&(\S+)[ \t]*)?(?:(?:#.*)?\r?\n[ \t]*)+/y;
const SPACES = / +/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

const opensBlock = (text: string, at: number): boolean => Boolean(matchAt(DASH, text, at) ?? matchAt(KEY, text, at));

export function wholeRegion(text: string): Region {
  return { start: matchAt(PREAMBLE, text, 0)?.[0].length ?? 0, stop: text.length };
}

/** Undefined unless the region is a plain block mapping or sequence. */
export function outlineOf(text: string, { start, stop }: Region): Outline | undefined {
  const column = start - lineStart(text, start);
  const isList = matchAt(DASH, text, start) !== null;
  const starts = [start];
  // A list may stand at the column of the key that holds it.
  const sibling = new RegExp(`\\n {${column}}(?![\\s#]|$${isList ? "" : "|-(?:\\s|$)"})`, "g");
  for (const { index } of text.slice(start, stop).matchAll(sibling)) starts.push(start + index + 1 + column);
  const branches: Branch[] = [];
  for (const [i, at] of starts.entries()) {
    const mark = matchAt(isList ? DASH : KEY, text, at);
    if (!mark) return undefined;
    const next = starts[i + 1];
    const keyEnd = at + (mark[1]?.length ?? 0);
    branches.push({ start: at, stop: next === undefined ? stop : next - column, keyEnd, markEnd: at + mark[0].length });
  }
  return { isList, branches };
}

/** The block mapping or sequence that is a branch's value, if it has one. */
export function regionBelow(text: string, branch: Branch): (Region & { anchor: string | undefined }) | undefined {
  const isItem = branch.keyEnd === branch.start;
  const gap = matchAt(TO_NEXT_LINE, text, branch.markEnd) ?? (isItem ? matchAt(SPACES, text, branch.markEnd) : null);
  const start = branch.markEnd + (gap?.[0].length ?? 0);
  return gap && start < branch.stop && opensBlock(text, start)
    ? { start, stop: branch.stop, anchor: gap[1] }
    : undefined;
}
