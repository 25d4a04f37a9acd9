import { lastAtOrBefore } from "../../support/sorted.js";
import { matchesOf } from "../../support/text.js";
import type { Span } from "./blocks.js";
import { type Markup, unescaped } from "./escapes.js";

const NAME = String.raw`[\p{L}_$][\p{L}\p{N}_$-]*`;
const STYLED = new RegExp(
  [
    String.raw`(?<!\\)(?<code>\x60{1,8})(?<codeText>[^\x60]{1,300}?)\k<code>(?!\x60)`,
    `<(?:code|tt|kbd)>(?<tagText>[^<]{1,300})<`,
    String.raw`(?<![\w*])(?<mark>\*{1,2}|_{1,2}|<(?:b|i|em|strong)>)(?<markText>\p{L}[\p{L}\p{N}_.\\-]{0,200}?):?(?:\k<mark>(?![\w*])|<\/)`,
    String.raw`(?<![\w=])["'“‘„«「](?<quoteText>\p{L}[\p{L}\p{N}_.-]*)["'”’“»」](?!\w)`,
  ].join("|"),
  "gu",
);
const BARE = /(?<![\w/.#=$@<-]|\]\()[a-zA-Z][a-z\d]*[_A-Z]\w*(?![\w/=-]|\.\w)/g;
const FIELD_LIST =
  /^(:(?:query|param|parameter|form|json|[<>]json(?:obj|arr)?|re[qs]json(?:obj|arr)?|reqheader) +(?:[\w[\]]+ +)?)([\w.[\]-]+):/;
const HEAD = new RegExp(
  String.raw`^([#\s]*(?:[\x60*_"'[]|<\w+>){0,8})(${NAME}(?:(?:\[\])?\.${NAME})*?)(?:\[\]|\?)?(?:[\x60*_"'\]]|<\/\w+>){0,8}(?:[ \t]*(?:$|[\r\n:(|,*†<\\]|[-–—] )|(?<=[\x60*]) )`,
  "u",
);

/** A word that looks like a name, wherever it stands. */
export interface Found extends Span {
  /** Without the escapes that it may be written with, which its span covers. */
  name: string;
  /** `access` is a member that a program or a jq filter reads. */
  style: "code" | "emphasis" | "quoted" | "bare" | "query" | "access";
  /** The names right before and after it in `user.address.city` or `role=admin`. */
  before?: string | undefined;
  after?: string | undefined;
  /** The terms that head the rows or items of one table or list share a group. */
  group?: string | undefined;
}

/** `full_name` and `fullName` are not words of any language, so even bare they are names. */
export function isDistinctive(name: string): boolean {
  return /[\p{L}\d]_[\p{L}\d]|\p{Ll}\p{Lu}|^[xX]-\w/u.test(name);
}

const startOf = ({ start }: Span): number => start;

const NAMES = new RegExp(NAME, "gu");
const ONE_NAME = new RegExp(`^${NAME}$`, "u");

export function chain(source: string, start: number, style: Found["style"]): Found[] {
  if (ONE_NAME.test(source))
    return [
      { name: source, start, end: start + source.length, style, before: undefined, after: undefined, group: undefined },
    ];
  const names = matchesOf(NAMES, source);
  return names.map(({ index, 0: name }, i) => ({
    name,
    start: start + index,
    end: start + index + name.length,
    style,
    before: names[i - 1]?.[0],
    after: names[i + 1]?.[0],
    group: undefined,
  }));
}

const DOTTED = String.raw`^[\s"'[{.]*${NAME}(?:(?:\[\w*\])?\.${NAME})*["'\]}!?[]*`;
const QUERY = new RegExp(`^[?&]${NAME}(=|$)`, "u");
const SCHEMA_POINTER = new RegExp(`^(.*(?:schemas|definitions)/)${NAME}$`, "u");
const PATH_OF_NAMES = new RegExp(`${DOTTED}(\\(\\))?:?\\s*$`, "u");
const ASSIGNMENT = new RegExp(String.raw`(${DOTTED}\s*[:=]\s*)(?!//)(["']?${NAME}["']?,?$)?`, "u");
const CALL = new RegExp(String.raw`^(${NAME})\(`, "u");

/** The names in a piece of inline code. Commands, flags, paths and file names have none. */
function namesIn(source: string, start: number, style: Found["style"]): Found[] {
  if (ONE_NAME.test(source)) return chain(source, start, style);
  if (/\.(json|ya?ml|toml|md|js|ts|py|go|rs|sh|txt|com|io|org|sock)$/.test(source)) return [];
  if (QUERY.test(source)) {
    return [...source.matchAll(/[?&]([\w.-]+)(=[\w-]+(?=&|$))?/g)].flatMap(({ index, 0: pair }) =>
      chain(pair, start + index, "code").map((found, i) =>
        i === 0 ? { ...found, style: "query" as const, after: undefined } : found,
      ),
    );
  }
  const schema = SCHEMA_POINTER.exec(source)?.[1];
  if (schema) return chain(source.slice(schema.length), start + schema.length, style);
  if (PATH_OF_NAMES.test(source))
    return chain(
      source.replace(/\[\w+\]$|(?<=\w)\[\w+\]/g, (index) => " ".repeat(index.length)),
      start,
      style,
    );
  const assignment = ASSIGNMENT.exec(source);
  if (assignment)
    return chain(assignment[0], start, style).map((found) =>
      found.end <= start + (assignment[1]?.length ?? 0) ? { ...found, after: undefined } : found,
    );
  const called = CALL.exec(source)?.[1];
  if (!called) return [];
  const given = [...source.matchAll(/(\w+)\s*:/g)].map(({ index, 1: name = "" }) => ({
    name,
    start: start + index,
    end: start + index + name.length,
    style,
    before: called,
  }));
  return [...chain(called, start, style), ...given];
}

function foundIn(text: string, span: Span): Found[] {
  const source = text.slice(span.start, span.end);
  const found: Found[] = [];
  const styled: Span[] = [];
  for (const match of matchesOf(STYLED, source)) {
    const { code, codeText, tagText, mark, markText, quoteText } = match.groups ?? {};
    const style = markText ? "emphasis" : quoteText ? "quoted" : "code";
    const from = match.index + ((code ?? mark)?.length ?? (tagText ? match[0].indexOf(">") + 1 : 1));
    const to = from + (codeText ?? tagText ?? markText ?? quoteText ?? "").length;
    found.push(...namesIn(source.slice(from, to), span.start + from, style));
    styled.push({ start: from, end: to });
  }
  let next = 0;
  for (const { index, 0: name } of matchesOf(BARE, source)) {
    while ((styled[next]?.end ?? Number.POSITIVE_INFINITY) <= index) next++;
    if (index < (styled[next]?.start ?? source.length) && isDistinctive(name))
      found.push(...chain(name, span.start + index, "bare"));
  }
  return found;
}

/** Adds the name that a cell, item or heading starts with, and marks its last part as heading a row of `group`. */
function withHead(text: string, span: Span, found: Found[], group: string, mustFill: boolean): Found[] {
  const source = text.slice(span.start, span.end);
  const match = FIELD_LIST.exec(source) ?? HEAD.exec(source);
  if (!match) return found;
  const [, marks = "", written = ""] = match;
  const to = marks.length + written.length;
  if (mustFill && !/^[^\p{L}]*(\(.*|<.*|required|optional)?$/isu.test(source.slice(to))) return found;
  // Underscores that nothing closes are no emphasis: they belong to the name, as in `_links`.
  const own = /_/.test(match[0].slice(to - 1)) ? 0 : (/_{0,8}$/.exec(marks)?.[0].length ?? 0);
  const from = marks.length - own;
  const isStyled = from > source.search(/[^#\s]/);
  // "Note: ..." and "First, ..." start sentences.
  if (!isStyled && !mustFill && /^\p{Lu}\p{Ll}*$/u.test(written)) return found;
  const name = source.slice(from, to).replace(/(?<!_)_+$/, "");
  const head = chain(name, span.start + from, isStyled ? "code" : "bare");
  const others: Found[] = [];
  for (const one of found) {
    const same = head[lastAtOrBefore(head, one.start, startOf)];
    if (same?.start === one.start) same.style = one.style;
    else others.push(one);
  }
  const last = head.at(-1);
  if (last) last.group = group;
  return others.concat(head);
}

/** The names in a piece of prose. With a `group`, the one that it starts with heads a row of that group. */
export function namesAt(text: string, span: Span, markup: Markup, group?: string, mustFill = true): Found[] {
  const read = (source: string, within: Span): Found[] => {
    const found = foundIn(source, within);
    return group === undefined ? found : withHead(source, within, found, group, mustFill);
  };
  const plain = unescaped(text, span, markup);
  if (!plain) return read(text, span);
  // An escaped underscore is no mark of emphasis, so what follows it is only a part of a name.
  const isWhole = ({ start }: Span): boolean => !/(\\_|&#95;)$/.test(text.slice(Math.max(0, start - 5), start));
  return read(plain.text, { start: 0, end: plain.text.length })
    .map((found) => plain.onPage(found))
    .filter(isWhole);
}
