import { matchesOf } from "../../support/text.js";
import { type Block, blank, type Span, trimmed } from "./blocks.js";

export type Role = "request" | "response" | "parameters";

/** A word that may name a field, parameter, value, schema or operation. */
export interface Term extends Span {
  name: string;
  /** `access` is a member that a program or a jq filter reads. */
  style: "code" | "emphasis" | "quoted" | "bare" | "query" | "access";
  /** Where the markup says that it travels. */
  role?: Role | undefined;
  /** The names right before and after it in `user.address.city` or `role=admin`. */
  before?: string | undefined;
  after?: string | undefined;
  block: Block;
  /** The terms that head the rows or items of one table or list share a group. */
  group?: string | undefined;
  /** For a table: the other cells of the row, or the cell above that heads its run of rows. */
  owners?: Span[] | undefined;
  cell?: Span | undefined;
}

const NAME = String.raw`[\p{L}_$][\p{L}\p{N}_$-]*`;
const STYLED = new RegExp(
  [
    String.raw`(?<code>\x60+)(?<codeText>[^\x60]{1,300}?)\k<code>(?!\x60)`,
    `<(?:code|tt|kbd)>(?<tagText>[^<]{1,300})<`,
    String.raw`(?<![\w*])(?<mark>\*{1,2}|_{1,2}|<(?:b|i|em|strong)>)(?<markText>\p{L}[\p{L}\p{N}_.\\-]*?):?(?:\k<mark>(?![\w*])|<\/)`,
    String.raw`(?<![\w=])["'“‘„«「](?<quoteText>\p{L}[\p{L}\p{N}_.-]*)["'”’“»」](?!\w)`,
  ].join("|"),
  "gu",
);
const BARE = /(?<![\w/.#=$@<-])[a-zA-Z]\w*?[_A-Z]\w*(?![\w/=-]|\.\w)/g;
const COMPONENT =
  /<[A-Z]\w*\b[^<>]*?\b(?:name|body|query|path|header|field|param|property|operation|operationId|mutation|schema|schemaRef|pointer)=\{?["'](?:#[\w/]*\/)?(?<name>[\w.-]+)["']/dg;
const FIELD_LIST =
  /^:(?:query|param|parameter|form|json|[<>]json(?:obj|arr)?|re[qs]json(?:obj|arr)?|reqheader) +(?:[\w[\]]+ +)?(?<name>[\w.[\]-]+):/d;
const HEAD = new RegExp(
  String.raw`^[#\s]*(?:[\x60*_"'[]|<\w+>)*(?<name>${NAME}(?:(?:\[\])?\.${NAME})*?)(?:\[\]|\?)?(?:[\x60*_"'\]]|<\/\w+>)*(?:[ \t]*(?:$|[\r\n:(|,*†<\\]|[-–—] )|(?<=[\x60*]) )`,
  "du",
);

/** `full_name` and `fullName` are not words of any language, so even bare they are names. */
export function isDistinctive(name: string): boolean {
  return /[\p{L}\d]_[\p{L}\d]|\p{Ll}\p{Lu}|^[xX]-\w/u.test(name);
}

type Found = Pick<Term, "name" | "start" | "end" | "style" | "before" | "after">;

const NAMES = new RegExp(NAME, "gu");
const ONE_NAME = new RegExp(`^${NAME}$`, "u");

function chain(source: string, start: number, style: Term["style"]): Found[] {
  if (ONE_NAME.test(source))
    return [{ name: source, start, end: start + source.length, style, before: undefined, after: undefined }];
  const names = matchesOf(NAMES, source);
  return names.map(({ index, 0: name }, i) => ({
    name,
    start: start + index,
    end: start + index + name.length,
    style,
    before: names[i - 1]?.[0],
    after: names[i + 1]?.[0],
  }));
}

/** The names in a piece of inline code. Commands, flags, paths and file names have none. */
function namesIn(source: string, start: number, style: Term["style"]): Found[] {
  if (ONE_NAME.test(source)) return chain(source, start, style);
  const test = (pattern: string): RegExpExecArray | null => new RegExp(pattern, "u").exec(source);
  if (/\.(json|ya?ml|toml|md|js|ts|py|go|rs|sh|txt|com|io|org|sock)$/.test(source)) return [];
  if (test(`^[?&]${NAME}(=|$)`)) {
    return [...source.matchAll(/[?&]([\w.-]+)(=[\w-]+(?=&|$))?/g)].flatMap(({ index, 0: pair }) =>
      chain(pair, start + index, "code").map((found, i) =>
        i === 0 ? { ...found, style: "query" as const, after: undefined } : found,
      ),
    );
  }
  const schema = test(`^(.*(?:schemas|definitions)/)${NAME}$`)?.[1];
  if (schema) return chain(source.slice(schema.length), start + schema.length, style);
  const dotted = String.raw`^[\s"'[{.]*${NAME}(?:(?:\[\w*\])?\.${NAME})*["'\]}!?[]*`;
  if (test(`${dotted}(\\(\\))?:?\\s*$`))
    return chain(
      source.replace(/\[\w+\]$|(?<=\w)\[\w+\]/g, (index) => " ".repeat(index.length)),
      start,
      style,
    );
  const assignment = test(String.raw`(${dotted}\s*[:=]\s*)(?!//)(["']?${NAME}["']?,?$)?`);
  if (assignment)
    return chain(assignment[0], start, style).map((found) =>
      found.end <= start + (assignment[1]?.length ?? 0) ? { ...found, after: undefined } : found,
    );
  const called = test(String.raw`^(${NAME})\(`)?.[1];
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
  const covered: [number, number][] = [];
  for (const match of matchesOf(STYLED, source)) {
    const { code, codeText, tagText, mark, markText, quoteText } = match.groups ?? {};
    const style = markText ? "emphasis" : quoteText ? "quoted" : "code";
    const from = match.index + ((code ?? mark)?.length ?? (tagText ? match[0].indexOf(">") + 1 : 1));
    const to = from + (codeText ?? tagText ?? markText ?? quoteText ?? "").length;
    found.push(...namesIn(source.slice(from, to), span.start + from, style));
    covered.push([from, to]);
  }
  for (const { index, 0: name } of matchesOf(BARE, source)) {
    if (isDistinctive(name) && !covered.some(([from, to]) => from <= index && index < to))
      found.push(...chain(name, span.start + index, "bare"));
  }
  return found;
}

/** Adds the name that a cell, item or heading starts with, and marks its last part as heading a row of `group`. */
function withHead(
  text: string,
  span: Span,
  found: Found[],
  group: string,
  mustFill: boolean,
): (Found & Pick<Term, "group">)[] {
  const source = text.slice(span.start, span.end);
  const match = FIELD_LIST.exec(source) ?? HEAD.exec(source);
  const [from, to] = match?.indices?.groups?.name ?? [];
  if (!match || from === undefined || to === undefined) return found;
  const isStyled = from > source.search(/[^#\s]/);
  if (mustFill && !/^[^\p{L}]*(\(.*|<.*|required|optional)?$/isu.test(source.slice(to))) return found;
  // "Note: ..." and "First, ..." start sentences.
  if (!isStyled && !mustFill && /^\p{Lu}\p{Ll}*$/u.test(source.slice(from, to))) return found;
  const head = chain(source.slice(from, to).replace(/_+$/, ""), span.start + from, isStyled ? "code" : "bare");
  const others = found.filter((one) => !head.some(({ start }) => start === one.start));
  return [
    ...others,
    ...head.map((one, i) =>
      Object.assign(one, {
        style: found.find(({ start }) => start === one.start)?.style ?? one.style,
        group: i === head.length - 1 ? group : undefined,
      }),
    ),
  ];
}

/** From a field list's marker (`:>json`), a component (`<ParamField query`) or a heading. */
export function roleOf(marker = ""): Role | undefined {
  if (/^:>|^:res|response/i.test(marker)) return "response";
  if (/query/i.test(marker)) return "parameters";
  return /^:(<|req|form|json)|\bbody\b/i.test(marker) ? "request" : undefined;
}

const PROGRAM = /^(js|jsx|javascript|ts|tsx|typescript|py|python|ruby|rb|php|node)$/;

const DESTRUCTURING =
  /\b(?:const|let|var)\s*\{(?<names>[^{}]{1,300})\}\s*=\s*(?:\w+\??\.)*(?<owner>\w+)(?=[ \t]*(?:;|$))/dgm;

/** `const { note, item: name } = order` reads `order.note` and `order.item`. */
function destructured(source: string, start: number): Found[] {
  return matchesOf(DESTRUCTURING, source).flatMap(({ groups, indices }) =>
    matchesOf(/(?<=(?:^|,)\s*)\w+/g, groups?.names ?? "").flatMap(({ index, 0: name }) =>
      chain(name, start + (indices?.groups?.names?.[0] ?? 0) + index, "access").map((found) => ({
        ...found,
        before: groups?.owner,
      })),
    ),
  );
}

function accessTerms(text: string, block: Block & { kind: "code" }): Term[] {
  const source = text.slice(block.start, block.end);
  const chains = (pattern: RegExp, within: string, start: number): Found[] =>
    [...within.matchAll(pattern)].flatMap(({ index, 0: all }) =>
      chain(all.replace(/\[\w*\]/g, blank), start + index, "access"),
    );
  if (PROGRAM.test(block.language)) {
    const read = chains(
      /(?<![\w/"'.-])[a-z]\w*(?:\??\.[a-z]\w*(?![\w(])|\[["']\w+["']\]|\[\w*\])+/gi,
      source,
      block.start,
    );
    const members = [...read.filter(({ before }) => before), ...destructured(source, block.start)];
    return members.map((found) => ({ ...found, after: undefined, block }));
  }
  const filters = [...source.matchAll(/(?<=\bjq +(?:-\w+ +)*)(?:'[^']*'|\.\S+)/g)].filter(
    ({ 0: filter }) => !/entries/.test(filter),
  );
  return filters
    .flatMap(({ index, 0: filter }) => chains(/(?<!\w)(?:\.[a-z]\w*(?:\[\w*\])?)+/gi, filter, block.start + index))
    .map((found) => ({ ...found, after: undefined, role: "response", block }));
}

function componentTerms(text: string, block: Block, group: string): Term[] {
  const source = text.slice(block.start, block.end);
  return (source.includes("<") ? [...source.matchAll(COMPONENT)] : []).flatMap((match) => {
    const names = chain(match.groups?.name ?? "", block.start + (match.indices?.groups?.name?.[0] ?? 0), "code");
    const role = roleOf(match[0].replace(/=[^=]*$/, ""));
    return names.map((found, i) => ({
      ...found,
      block,
      role,
      group: i === names.length - 1 ? `${group} ${role}` : undefined,
    }));
  });
}

/** The terms of a page. `sectionOf` numbers the sections, whose definitions and components each make one group. */
export function termsOf(text: string, blocks: readonly Block[], sectionOf: (offset: number) => number): Term[] {
  const heads = new Map<number, Span>();
  return blocks.flatMap((block): Term[] => {
    const own = (found: (Found & Pick<Term, "group">)[]): Term[] => found.map((one) => Object.assign(one, { block }));
    if (block.kind === "code") return accessTerms(text, block);
    if (block.kind === "front-matter") {
      const named = [
        ...text
          .slice(0, block.end)
          .matchAll(
            /^(?:operation_?id|operation|openapi-schema|schema|field|mutation|query):[ \t]*["']?([\w.]+)["']?[ \t]*$/dgim,
          ),
      ];
      return own(named.flatMap((match) => chain(match[1] ?? "", match.indices?.[1]?.[0] ?? 0, "code")));
    }
    if (block.kind === "heading")
      return own(withHead(text, block, foundIn(text, block), `headings ${block.level}`, true));
    if (block.kind === "prose") {
      const section = `section ${sectionOf(block.start)}`;
      const isDefinition = /^[`*_][^\r\n]{1,80}?[`*_](\s*(\r?\n\s*:|[:(]|[-–—] )|[ \t]*$)/.test(
        text.slice(block.start, block.end),
      );
      const found = foundIn(text, block);
      const listed =
        block.list !== undefined || isDefinition
          ? withHead(text, block, found, block.list === undefined ? section : `list ${block.list}`, false)
          : found;
      const role = roleOf(FIELD_LIST.exec(text.slice(block.start, block.end))?.[0].split(" ")[0]);
      const placed = own(listed).map((term) =>
        role && term.group ? { ...term, role, group: `${term.group} ${role}` } : term,
      );
      return [...placed, ...componentTerms(text, block, section)];
    }
    const [first] = block.cells.map((cell) => trimmed(text, cell));
    const isRunOn = first !== undefined && first.start === first.end;
    if (first && !isRunOn) heads.set(block.table, first);
    const head = heads.get(block.table);
    return block.cells.flatMap((cell, column) => {
      // Past the first column, rows that share their first cell belong together.
      const group = `table ${block.table} ${column} ${column > 0 && head ? text.slice(head.start, head.end) : ""}`;
      const owners = [...(isRunOn && head ? [head] : []), ...block.cells.filter((other) => other !== cell)];
      return own(withHead(text, trimmed(text, cell), foundIn(text, cell), group, true)).map((term) =>
        Object.assign(term, { owners, cell }),
      );
    });
  });
}
