import { matchesOf } from "../../support/text.js";
import { type Block, blank, type Layout, type Span, trimmed } from "./blocks.js";
import type { Markup } from "./escapes.js";
import { chain, type Found, namesAt } from "./names.js";

export { isDistinctive } from "./names.js";

export type Role = "request" | "response" | "parameters";

/** A word that may name a field, parameter, value, schema or operation. */
export interface Term extends Found {
  /** Where the markup says that it travels. */
  role?: Role | undefined;
  block: Block;
  /** For a table: the other cells of the row, or the cell above that heads its run of rows. */
  owners?: Span[] | undefined;
  cell?: Span | undefined;
}

const COMPONENT =
  /<[A-Z]\w*\b[^<>]*?\b(?:name|body|query|path|header|field|param|property|operation|operationId|mutation|schema|schemaRef|pointer)=\{?["'](?:#[\w/]*\/)?(?<name>[\w.-]+)["']/dg;

/** From a field list's marker (`:>json`), a component (`<ParamField query`) or a heading. */
export function roleOf(marker = ""): Role | undefined {
  if (/^:>|^:res|response/i.test(marker)) return "response";
  if (/query/i.test(marker)) return "parameters";
  return /^:(<|req|form|json)|\bbody\b/i.test(marker) ? "request" : undefined;
}

/** What a `jq` filter reads from a response. */
function filterTerms(text: string, block: Block & { kind: "code" }): Term[] {
  const source = text.slice(block.start, block.end);
  const chains = (pattern: RegExp, within: string, start: number): Found[] =>
    matchesOf(pattern, within).flatMap(({ index, 0: all }) =>
      chain(all.replace(/\[\w*\]/g, blank), start + index, "access"),
    );
  const filters = matchesOf(/\bjq +(?:-\w+ +){0,8}('[^']*'|\.\S+)/g, source).filter(
    ({ 1: filter = "" }) => !/entries/.test(filter),
  );
  return filters
    .flatMap(({ index, 0: all, 1: filter = "" }) =>
      chains(/(?<!\w)(?:\.[a-z]\w*(?:\[\w*\])?)+/gi, filter, block.start + index + all.length - filter.length),
    )
    .map((found) => ({ ...found, after: undefined, role: "response", block }));
}

function componentTerms(text: string, block: Block, group: string): Term[] {
  const source = text.slice(block.start, block.end);
  return (source.includes("<") ? matchesOf(COMPONENT, source) : []).flatMap((match) => {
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

/** A row names an owner in one of its first columns, if at all. */
const MOST_OWNERS = 40;

function termOf(
  { name, start, end, style, before, after, group }: Found,
  block: Block,
  owners?: Span[],
  cell?: Span,
): Term {
  return { name, start, end, style, before, after, group, block, owners, cell };
}

/** The terms of a page. `sectionOf` numbers the sections, whose definitions and components each make one group. */
export function termsOf({ text, blocks }: Layout, markup: Markup, sectionOf: (offset: number) => number): Term[] {
  const heads = new Map<number, Span>();
  return blocks.flatMap((block): Term[] => {
    const own = (found: Found[]): Term[] => found.map((one) => termOf(one, block));
    if (block.kind === "code") return filterTerms(text, block);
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
    if (block.kind === "heading") return own(namesAt(text, block, markup, `headings ${block.level}`));
    if (block.kind === "prose") {
      const section = `section ${sectionOf(block.start)}`;
      const isDefinition = /^[`*_][^\r\n]{1,80}?[`*_](\s*(\r?\n\s*:|[:(]|[-–—] )|[ \t]*$)/.test(
        text.slice(block.start, block.end),
      );
      const group = block.list !== undefined ? `list ${block.list}` : isDefinition ? section : undefined;
      const role = roleOf(/^:\S+/.exec(text.slice(block.start, block.end))?.[0]);
      const placed = own(namesAt(text, block, markup, group, false)).map((term) =>
        role && term.group ? { ...term, role, group: `${term.group} ${role}` } : term,
      );
      return placed.concat(componentTerms(text, block, section));
    }
    const cells = block.cells.map((cell) => trimmed(text, cell));
    const [first] = cells;
    const isRunOn = first !== undefined && first.start === first.end;
    if (first && !isRunOn) heads.set(block.table, first);
    const head = heads.get(block.table);
    const title = head ? text.slice(head.start, Math.min(head.end, head.start + 300)) : "";
    const near = [...(isRunOn && head ? [head] : []), ...block.cells.slice(0, MOST_OWNERS)];
    return block.cells.flatMap((cell, column) => {
      // Past the first column, rows that share their first cell belong together.
      const group = `table ${block.table} ${column} ${column > 0 ? title : ""}`;
      const found = namesAt(text, cells[column] ?? cell, markup, group);
      const owners = found.length > 0 ? near.filter((other) => other !== cell) : [];
      return found.map((one) => termOf(one, block, owners, cell));
    });
  });
}
