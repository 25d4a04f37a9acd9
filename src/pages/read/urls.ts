import { matchesOf } from "../../support/text.js";
import type { Span } from "./blocks.js";
import type { Json, JsonObject } from "./json.js";

/** A name with a value, such as a query parameter or a header. */
export interface Pair {
  name: string;
  at: Span;
  value: (Span & { text: string }) | undefined;
  /** Where a program gives it as a member of an object. */
  object?: JsonObject;
}

/** Something that may be the address of an operation, and what the page sends to it. */
export interface Url extends Span {
  /** The host, or the variable that stands for it. Undefined for a bare path. */
  host: string | undefined;
  hasLeadingSlash: boolean;
  segments: (Span & { text: string })[];
  /** Where the path ends, after a trailing slash. */
  pathEnd: number;
  query: Pair[];
  method: string | undefined;
  /** The method was taken from the sentence around it, so it may belong to something else. */
  isMethodGuessed: boolean;
  setting: "prose" | "styled" | "link" | "code" | "data";
  /** Set when it is a whole request. */
  call?: Call;
}

export interface Call {
  start: number;
  headers: Pair[];
  body: Json | undefined;
  /** It sends something that cannot be read here, such as a file. */
  isOpaque: boolean;
}

/** A whole request, and where the command or call that makes it ends. */
export type Request = Url & { call: Call; commandEnd: number };

export const METHOD = "GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS";

const VARIABLE = String.raw`\$\{[^{}\s]{1,60}\}|\{\{ ?[\w.$-]{1,60} ?\}\}|\\?\{[\w.$:*+ \[\]'"-]{1,60}?\\?\}|<(?!\/|br>|code>)[\w|:. -]{1,60}>|&lt;[\w -]{1,40}&gt;|\[[\w:.-]{1,40}\](?=[/?\s"'\x60]|$)|\$?\([\w:]{1,40}\)(?=\/|\s|$)|\$\(\$[\w:.]{1,60}\)|%[sdv](?![\w%])|%[a-zA-Z_]\w{0,60}%(?![\dA-Fa-f]{2})`;
// A `$` or `%` that starts a variable is no piece by itself: two ways to read each would double the time with each.
const PIECE = String.raw`(?:[\w.~@:+=,;!-]|${VARIABLE}|(?!${VARIABLE})[$%])`;
const QUERY = String.raw`(?:${VARIABLE}|\\u0026|\\&|[\w.~%@:$+=,;!&/[\]*-])`;
const CANDIDATE = new RegExp(
  String.raw`(?<![\w.~%@:$+/-])(?:\w+:\/\/)?${PIECE}{0,200}?(?:(?<!<)\/${PIECE}*)+(?:\\?\?${QUERY}+)?`,
  "g",
);
const METHOD_BEFORE = new RegExp(
  String.raw`(?:\b(${METHOD})\b|(?:openapi|api|method|http):\s*["']?(?:\S+\s+)?\b(${METHOD.toLowerCase()})\b|\.(${METHOD.toLowerCase()})\(f?)(?:[\s\x60*_|:"'-]|<\/?\w+>|\b(?:path|url|endpoint)=){0,60}$`,
);

const METHODS = new RegExp(`\\b(${METHOD})\\b`, "g");
const TRAILING = /(?:(?<![.,:;!*\]])(?<!&gt)|(?<=&gt;))[.,:;!*\]]+$/;
const HOLDS_VARIABLE = new RegExp(`^:\\w|\\$\\w|${VARIABLE}`);
const SEVERAL_METHODS = new RegExp(`(${METHOD})\\W{1,6}((and|or)\\W+)?(${METHOD})\\W*$`);

export const isVariable = (text: string): boolean => HOLDS_VARIABLE.test(text);

export function pairsIn(text: string, { start, end }: Span): Pair[] {
  const source = text.slice(start, end).replace(/\\u0026|&amp;|\\&/g, (separator) => "&".repeat(separator.length));
  return matchesOf(/(?<=^|&)([\w.-]+)((?:\[[\w.-]*\])*)(?:=([^&]*))?/g, source).map(
    ({ index, 1: name = "", 2: brackets = "", 3: value }) => {
      const at = { start: start + index, end: start + index + name.length };
      const from = at.end + brackets.length + 1;
      return {
        name,
        at,
        value: value && !brackets ? { text: value, start: from, end: from + value.length } : undefined,
      };
    },
  );
}

/** The members of an object that a program gives as a query or as headers. */
export function pairsOf(json: Json | undefined): Pair[] {
  if (json?.kind !== "object") return [];
  return json.members.map(({ name, key, value }) => {
    const isLiteral = value.kind === "scalar" && value.value !== undefined;
    return {
      name,
      at: key,
      value: isLiteral ? { ...value.inner, text: String(value.value) } : undefined,
      object: json,
    };
  });
}

function methodNear(text: string, block: Span, start: number, end: number): Pick<Url, "method" | "isMethodGuessed"> {
  const before = text.slice(Math.max(block.start, start - 200), start);
  const written = METHOD_BEFORE.exec(before)?.slice(1).find(Boolean);
  if (written && !SEVERAL_METHODS.test(before)) return { method: written.toUpperCase(), isMethodGuessed: false };
  const after = text.slice(end, Math.min(block.end, end + 120));
  if (before.search(METHODS) < 0 && after.search(METHODS) < 0) return { method: undefined, isMethodGuessed: true };
  const named = new Set(`${before.split(/[.!?]\s/).at(-1)} ${after.split(/[.!?]\s/)[0]}`.match(METHODS));
  return { method: named.size === 1 ? [...named][0] : undefined, isMethodGuessed: true };
}

function settingOf(text: string, start: number, outer: Url["setting"]): Url["setting"] {
  const before = text.slice(Math.max(0, start - 12), start);
  if (/(\]\(<?|\]: +|\b(href|src|to|link)=["'{]*|\bfrom ["'])$/.test(before) && outer !== "data") return "link";
  return outer === "prose" && /([`*"'|[]|<code>)\s?$/.test(before) ? "styled" : outer;
}

/** Every URL and path in a span. Most are no API's; which are is settled against the contract. */
export function urlsIn(text: string, span: Span, setting: Url["setting"]): Url[] {
  const source = text.slice(span.start, span.end);
  if (!source.includes("/")) return [];
  return matchesOf(CANDIDATE, source).flatMap(({ index, 0: found }): Url[] => {
    // An assignment or an HTML tag may cling to the front, and punctuation to the back.
    const lead = /^(?:[\w-]+=|<\w+>(?=\w+:\/\/)|<(?:td|li|b|p|strong|em|span)>)/.exec(found)?.[0].length ?? 0;
    const whole = found.slice(lead).replace(TRAILING, (tail) => (found.includes("[") && tail[0] === "]" ? "]" : ""));
    const start = span.start + index + lead;
    const [, origin = "", path = ""] =
      /^((?:\w+:)?\/\/[^/?]*|[^/?]*(?:[.:$}>%\]]|localhost)[^/?]*(?=\/))?([^?]*?)(?:\\?\?|$)/.exec(whole) ?? [];
    const pathStart = start + origin.length;
    const segments = matchesOf(/[^/]+/g, path).map(({ index: at, 0: part }) => ({
      text: part,
      start: pathStart + at,
      end: pathStart + at + part.length,
    }));
    if (
      segments.length === 0 ||
      /^\.{1,2}$/.test(origin) ||
      /^(file|unix|ssh|git|s3|postgres\w*|mysql|redis|mongodb):/.test(origin)
    )
      return [];
    const [pathEnd, end] = [pathStart + path.length, start + whole.length];
    const query = pathEnd < end ? pairsIn(text, { start: text.indexOf("?", pathEnd) + 1, end }) : [];
    const host = origin.replace(/^(\w+:)?\/\//, "").replace(/^[^/]*@/, "") || undefined;
    const { method, isMethodGuessed } = methodNear(text, span, start, end);
    const hasLeadingSlash = path[0] === "/";
    return [
      {
        start,
        end,
        host,
        hasLeadingSlash,
        segments,
        pathEnd,
        query,
        method,
        isMethodGuessed,
        setting: settingOf(text, start, setting),
      },
    ];
  });
}
