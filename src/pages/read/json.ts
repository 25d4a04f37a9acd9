import type { Span } from "./blocks.js";

/** An example as docs write it. */
export type Json = Span &
  (
    | { kind: "object"; members: Member[] /** It shows `...`, or breaks off. */; isPartial: boolean }
    | { kind: "list"; items: Json[] }
    /** `value` is undefined for a placeholder or a variable. `inner` leaves the quotes out. */
    | { kind: "scalar"; value: unknown; inner: Span }
  );

export type JsonObject = Extract<Json, { kind: "object" }>;

export interface Member extends Span {
  name: string;
  /** Without its quotes. */
  key: Span;
  value: Json;
}

export const MAX_DEPTH = 60;
const GAP = /\s+|\\\r?\n|\\[nrt]|\/\*(?:(?!\/\*)[\s\S])*?\*\/|(?:\/\/|#\s)[^\r\n]*/y;
// A string may step out of the shell's quotes for a variable.
const SPLICE = String.raw`"?\$[^']{0,200}'`;
// A quote may be escaped for the shell. No two branches take the same text, or an open string would take ages to fail.
const STRING = new RegExp(
  [
    String.raw`\\"((?:\\\\\\"|(?!\\\\\\")[^\r\n])*?)\\"`,
    String.raw`"((?:'${SPLICE}|'(?!${SPLICE})|\\.|[^"'\\\r\n])*)"`,
    String.raw`"((?:\\.|[^"\\\r\n])*)"`,
    String.raw`(?<!\\)'((?:\\.|[^'\\\r\n])*)'`,
    "`([^`]*)`",
    String.raw`“([^“”\r\n]*)”`,
  ].join("|"),
  "y",
);
const BARE_KEY = /[\p{L}_$][\p{L}\p{N}_$-]{0,200}(?=\??\s*:)/uy;
const SHORTHAND = /[a-z_$][\w$]*(?=\s*[,}])/iy;
const BARE_VALUE =
  /(?:\$?\{\{?[\w .-]+\}\}?|<[^<>\r\n]*>|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\[[^[\]\r\n]*\]|(?!\s(?:\/\/|#))[^,{}[\]\r\n\\])+/y;
const PLACEHOLDER =
  /^$|^(string|text|str)$|^[\w-]+( ?\| ?[\w-]+)+$|\.\.\.|…|<[^<\n]*>|\{[^{\n]*\}|%[a-z_]\w*%(?![\da-f]{2})|\$[\w{(]|^(your|my)[-_ ]|^[A-Z]+(_[A-Z]+)*_(ID|KEY|TOKEN|HERE)$|^x{3,}$/i;
const WORDS = new Map<string, unknown>(
  Object.entries({ true: true, false: false, null: null, True: true, False: false, None: null }),
);

export function literalOf(text: string, isQuoted: boolean): unknown {
  if (isQuoted) return PLACEHOLDER.test(text) ? undefined : text;
  return /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/.test(text) ? Number(text) : WORDS.get(text);
}

/**
 * Reads JSON, JSON5, JavaScript and Python literals, with comments, `...`, variables and shell escapes, and never
 * fails. Three in ten examples in real guides are not valid JSON, and strict or JSONC parsers lose their keys.
 */
class Reader {
  constructor(
    private readonly text: string,
    private readonly offset: number,
    private readonly isProgram = false,
    private at = 0,
  ) {}

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private peek(): string | undefined {
    for (GAP.lastIndex = this.at; GAP.test(this.text); ) this.at = GAP.lastIndex;
    return this.text[this.at];
  }

  private span(start: number, end = this.at): Span {
    return { start: this.offset + start, end: this.offset + end };
  }

  private string(): { content: string; inner: Span } | undefined {
    const start = this.at;
    const match = this.take(STRING);
    const content = match?.slice(1).find((group) => group !== undefined);
    if (!match || content === undefined) return undefined;
    const quote = (match[0].length - content.length) / 2;
    return { content, inner: this.span(start + quote, this.at - quote) };
  }

  value(depth: number): Json {
    const char = this.peek();
    const start = this.at;
    const isTemplate =
      char === "{" &&
      !this.isProgram &&
      /^\{\{?[\w .-]+\}/.test(this.text.slice(start, start + 80)) &&
      !/^\{\s*\.\.\./.test(this.text.slice(start, start + 80));
    if (char === "{" && !isTemplate && depth < MAX_DEPTH) return this.object(depth, true);
    if (char === "[" && depth < MAX_DEPTH) return this.list(depth);
    const quoted = this.string();
    if (quoted)
      return { kind: "scalar", value: literalOf(quoted.content, true), inner: quoted.inner, ...this.span(start) };
    const bare = this.take(BARE_VALUE)?.[0].trimEnd() ?? "";
    const inner = this.span(start, start + bare.length);
    return { kind: "scalar", value: literalOf(bare, false), inner, ...inner };
  }

  private list(depth: number): Json {
    const start = this.at++;
    const items: Json[] = [];
    for (let char = this.peek(); char !== undefined && char !== "]" && char !== "}"; char = this.peek()) {
      const before = this.at;
      if (char !== ",") items.push(this.value(depth + 1));
      if (this.at === before) this.at++;
    }
    if (this.peek() === "]") this.at++;
    return { kind: "list", items, ...this.span(start) };
  }

  object(depth: number, isBraced: boolean): JsonObject {
    const start = isBraced ? this.at++ : this.at;
    const members: Member[] = [];
    let isPartial = !isBraced;
    for (let end = this.at, char = this.peek(); ; end = this.at, char = this.peek()) {
      isPartial ||= /\.\.\.|…/.test(this.text.slice(end, this.at));
      if (char === undefined || char === "}" || char === "]") break;
      const from = this.at;
      const bare = char === "," ? undefined : this.take(BARE_KEY)?.[0];
      const key = bare ? { content: bare, inner: this.span(from) } : char === "," ? undefined : this.string();
      if (key && this.take(/\??\s*(:|=>)/y)) {
        const value = this.value(depth + 1);
        members.push({ name: key.content, key: key.inner, value, start: this.offset + from, end: value.end });
        continue;
      }
      isPartial ||= char !== ",";
      const name = this.isProgram && /[{,]/.test(this.text[end - 1] ?? "") ? this.take(SHORTHAND)?.[0] : undefined;
      if (name) {
        const at = this.span(from);
        members.push({ name, key: at, value: { kind: "scalar", value: undefined, inner: at, ...at }, ...at });
        continue;
      }
      if (char === "{" || char === "[") this.value(depth + 1);
      else if (char !== ",") this.take(/[\w$.]+/y);
      if (this.at === from) this.at++;
    }
    if (this.peek() === "}") this.at++;
    else isPartial = true;
    return { kind: "object", members, isPartial, ...this.span(start) };
  }
}

/**
 * The value that starts at the span's start; members without braces count as an object. Undefined for anything else.
 * In a program, `{ note }` has the member `note`.
 */
export function readJson(text: string, { start, end }: Span, isProgram = false): Json | undefined {
  const inner = text.slice(start, end);
  if (/^\s*[{[]/.test(inner)) return new Reader(inner, start, isProgram).value(0);
  return /^\s*(\.\.\.\s*)?"[^"\r\n]+"\s*:/.test(inner) ? new Reader(inner, start).object(0, false) : undefined;
}
