import { parser } from "@lezer/markdown";
import { matchesOf } from "../../support/text.js";
import { covering, type Span } from "./blocks.js";
import { Respelled } from "./respelled.js";

export type Markup = "markdown" | "rst";

const ESCAPE = /\\[!-/:-@[-`{-~]|&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|[a-zA-Z]{2,8});/g;
/** What names and URLs are made of. Other escapes stay, or an escaped `*` would be read as emphasis. */
const IN_NAME_OR_URL = /^[\w ./:$?=&{}[\]<>@~+%-]$/;
/** https://html.spec.whatwg.org/multipage/named-characters.html */
const ENTITIES = new Map(
  Object.entries({
    _: "lowbar UnderBar",
    ".": "period",
    "/": "sol",
    ":": "colon",
    $: "dollar",
    "?": "quest",
    "=": "equals",
    "&": "amp",
    "{": "lbrace lcub",
    "}": "rbrace rcub",
    "[": "lbrack lsqb",
    "]": "rbrack rsqb",
    "<": "lt",
    ">": "gt",
  }).flatMap(([char, names]) => names.split(" ").map((name) => [`&${name};`, char])),
);

function meaningOf(written: string): string | undefined {
  const code = written[1] === "#" ? Number(`0${written.slice(2, -1)}`) : 128;
  const char = written[0] === "\\" ? written[1] : code < 128 ? String.fromCharCode(code) : ENTITIES.get(written);
  return char && IN_NAME_OR_URL.test(char) ? char : undefined;
}

/** For a quick look at a text, where it does no harm that code has no escapes. */
export const withoutEscapes = (text: string): string => text.replace(ESCAPE, (one) => meaningOf(one) ?? one);

/** `text` with each character escaped as it is in `model`. */
export function escapedLike(model: string, text: string): string {
  const spellings = new Map(matchesOf(ESCAPE, model).map(([written]) => [meaningOf(written), written]));
  return text.replace(/[\W_]/g, (char) => spellings.get(char) ?? char);
}

const inline = parser.configure({ remove: ["Entity", "HTMLTag", "Emphasis", "HardBreak", "Link", "Image", "LinkEnd"] });
/** The parser looks through the rest of the text for each backtick that is not closed. */
const MOST_PARSED = 20_000;

/** Inline code, where a backslash is a backslash. */
function literalsIn(source: string, markup: Markup): Span[] {
  if (!source.includes("`")) return [];
  if (markup === "markdown" && source.length <= MOST_PARSED) {
    const elements = inline.parseInline(source, 0).filter(({ type }) => inline.nodeSet.types[type]?.is("InlineCode"));
    return elements.map(({ from, to }) => ({ start: from, end: to }));
  }
  return matchesOf(markup === "rst" ? /``[^`]+``/g : /`[^`]+`/g, source).map(({ index, 0: all }) => ({
    start: index,
    end: index + all.length,
  }));
}

/** A piece of prose as its reader sees it, such as `unit_price` for `unit\_price`. Undefined when that is as written. */
export function unescaped(text: string, { start, end }: Span, markup: Markup): Respelled | undefined {
  const source = text.slice(start, end);
  const candidates = matchesOf(ESCAPE, source);
  if (candidates.length === 0) return undefined;
  const isLiteral = covering(literalsIn(source, markup));
  const plain = new Respelled(start);
  let done = start;
  for (const { index, 0: written } of candidates) {
    const char = isLiteral(index) || (markup === "rst" && written[0] === "&") ? undefined : meaningOf(written);
    if (!char) continue;
    plain.copy(text, done, start + index);
    done = start + index + written.length;
    plain.add(char, start + index, done);
  }
  if (done === start) return undefined;
  plain.copy(text, done, end);
  return plain;
}
