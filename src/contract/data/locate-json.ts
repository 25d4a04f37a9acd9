import { lineCounter } from "../../support/text.js";
import { cached } from "../../support/values.js";
import type { Locate } from "./parsed.js";

interface Wanted {
  line?: number;
  children: Map<string, Wanted>;
}

const [QUOTE, BACKSLASH, COMMA] = [34, 92, 44];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

const SPACE = /[ \t\r\n]*/y;

function keyOf(literal: string): string {
  return literal.includes("\\") ? JSON.parse(literal) : literal.slice(1, -1);
}

function stringEnd(text: string, open: number): number {
  for (let end = text.indexOf('"', open + 1); ; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((end - before) % 2 === 1) return end;
  }
}

// Up to the next bracket outside a string. The count keeps the engine's stack small; it is then run again.
const TO_BRACKET = /(?:[^"[\]{}]+|"[^"\\]*(?:\\.[^"\\]*){0,1000}"){0,1000}/y;

/** The offset of the bracket that closes the one at `open`. */
function valueEnd(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at = TO_BRACKET.lastIndex) {
    const char = text.charCodeAt(at);
    if (char === QUOTE) at = stringEnd(text, at);
    else if (char === OPEN_OBJECT || char === OPEN_LIST) depth++;
    else if ((char === CLOSE_OBJECT || char === CLOSE_LIST) && --depth === 0) return at;
    TO_BRACKET.lastIndex = at + 1;
    TO_BRACKET.test(text);
  }
  return text.length;
}

/**
 * Notes the line of every wanted key in valid JSON. It is written here because a tokenising library takes several
 * times as long as parsing the spec did: this jumps over strings and decodes only the keys of wanted objects.
 */
function scan(text: string, root: Wanted, total: number): void {
  let left = total;
  const open: { wanted: Wanted; index: number }[] = [];
  let next: Wanted | undefined = root;
  let expectsMember = false;
  const lineAt = lineCounter(text);
  for (let at = 0; at < text.length && left > 0; at++) {
    SPACE.lastIndex = at;
    SPACE.test(text);
    const start = SPACE.lastIndex;
    const char = text.charCodeAt(start);
    at = start;
    if (char === QUOTE) at = stringEnd(text, at);
    const opens = char === OPEN_OBJECT || char === OPEN_LIST;
    const closes = char === CLOSE_OBJECT || char === CLOSE_LIST;
    const parent = open[open.length - 1];
    if (expectsMember && parent && !closes) {
      next = parent.wanted.children.get(parent.index < 0 ? keyOf(text.slice(start, at + 1)) : `${parent.index++}`);
      if (next && next.line === undefined) left--;
      if (next) next.line = lineAt(start);
    }
    expectsMember = char === COMMA;
    if (closes) open.pop();
    else if (opens && next && next.children.size > 0) {
      open.push({ wanted: next, index: char === OPEN_LIST ? 0 : -1 });
      expectsMember = true;
    } else if (opens) at = valueEnd(text, at);
  }
}

export function jsonLocator(text: string): Locate {
  return (pointers) => {
    const root: Wanted = { children: new Map() };
    const routes = pointers.map((keys) => {
      let wanted = root;
      return keys.map((key) => {
        wanted = cached(wanted.children, key, () => ({ children: new Map() }));
        return wanted;
      });
    });
    scan(text, root, new Set(routes.flat()).size);
    return routes.map((route) => route.findLast((wanted) => wanted.line !== undefined)?.line ?? 1);
  };
}
