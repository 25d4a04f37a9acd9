import { type DocumentNode, parse } from "graphql";
import { matchesOf } from "../../support/text.js";
import { type Block, reachOf, type Span } from "../read/blocks.js";

export interface Excerpt extends Span {
  document: DocumentNode;
  /** Add this to a node's position to get the page's. */
  offset: number;
  /** It was a bare signature or selection, so the page does not say which root type it belongs to. */
  isBare: boolean;
}

const GAP = String.raw`(?:\s|\\n)*`;
const HEAD = [
  String.raw`(?:query|mutation|subscription)\b(?:\s+\w+)?(?:\s*\((?:[^{}()]|\([^{}()]*\))*\))?`,
  String.raw`fragment\s+\w+\s+on\s+\w+`,
  String.raw`(?:extend\s+)?(?:type|input|interface|enum)\s+[A-Z]\w*(?:\s+implements(?:[\s&,]+\w+){1,40})?`,
].join("|");
const IN_STRING = String.raw`\{(?<=(?:\bquery\\?["']?\s*[:=]\s*\{?|gql|graphql)\(?\\?["'\x60]+${GAP}\{)`;
const DEFINITION = new RegExp(String.raw`\b(?:${HEAD})(?:${GAP}@\w+){0,8}${GAP}\{|${IN_STRING}`, "g");

/** Blanks what docs put into GraphQL that is not GraphQL, without moving anything. */
function tidied(source: string): string {
  const pad = (text: string, like: string): string => text.padEnd(like.length);
  return source
    .replace(/\\[nrt]|\\(?=\r?\n)/g, (gap) => pad("", gap))
    .replace(/(?<!\\)\\+"/g, (quote) => '"'.padStart(quote.length))
    .replace(
      /(:\s*)(<[^<>\n]+>|\$?\{\{?[\w .-]+\}\}?|\.\.\.)/g,
      (_, colon: string, placeholder: string) => colon + pad("$_", placeholder),
    )
    .replace(/\/\/[^"\n]*"?/g, (comment) => (comment.endsWith('"') ? comment : pad("", comment)))
    .replace(/\$\{[^{}]*\}|(?:\.\.\.|…)(?![ \t]*[\w@{])/g, (filler) => pad("", filler))
    .replace(/\(\s*\)/g, (empty) => empty.replace(/[()]/g, " "))
    .replace(/\{(?<!:\s*\{)(\s+)\}/g, (_, gap: string) => `{_${gap.slice(1)}}`);
}

function attempt(text: string, span: Span, before = "", after = ""): Excerpt | undefined {
  try {
    const document = parse(before + tidied(text.slice(span.start, span.end)) + after, { maxTokens: 100_000 });
    return { start: span.start, end: span.end, document, offset: span.start - before.length, isBare: before !== "" };
  } catch {
    return undefined;
  }
}

function closingBrace(text: string, open: number, limit: number): number {
  let depth = 0;
  for (let at = open; at < limit; at++) {
    depth += Number(text[at] === "{") - Number(text[at] === "}");
    if (depth === 0) return at + 1;
  }
  return limit;
}

/** The GraphQL in a block: all of it, or each definition that stands in a string, a prop or among other text. */
export function excerptsIn(text: string, block: Block): Excerpt[] {
  const source = text.slice(block.start, block.end);
  const isLabelled = block.kind === "code" && /^(graphql|gql|sdl)$/.test(block.language);
  if (isLabelled || (block.kind === "code" && /^(|text|txt)$/.test(block.language) && !/^\s*\{\s*"/.test(source))) {
    const whole =
      attempt(text, block) ??
      attempt(text, block, "type _ {", "\n}") ??
      (/[({]/.test(source) ? attempt(text, block, "{", "\n}") : undefined);
    if (whole && (isLabelled || /[({]/.test(source))) return [whole];
  }
  const found: Excerpt[] = [];
  const heads = matchesOf(DEFINITION, source).map(({ index, 0: head }) => ({ start: block.start + index, head }));
  for (const [i, { start, head }] of heads.entries()) {
    const excerpt =
      start < (found.at(-1)?.end ?? 0)
        ? undefined
        : attempt(text, { start, end: closingBrace(text, start + head.length - 1, reachOf(heads, i, block.end)) });
    if (excerpt) found.push(excerpt);
  }
  return found;
}
