import { type DocumentNode, parse } from "graphql";
import type { Block, Span } from "../read/blocks.js";

export interface Excerpt extends Span {
  document: DocumentNode;
  /** Add this to a node's position to get the page's. */
  offset: number;
  /** It was a bare signature or selection, so the page does not say which root type it belongs to. */
  isBare: boolean;
}

const DEFINITION =
  /\b(?:(?:query|mutation|subscription)\b(?:\s+\w+)?\s*(?:\([^{}]*\))?|fragment\s+\w+\s+on\s+\w+|(?:extend\s+)?(?:type|input|interface|enum)\s+[A-Z]\w*(?:\s+implements[\w\s&,]+)?)(?:\s|\\n|@\w+)*\{|(?<=(?:\bquery\\?["']?\s*[:=]\s*\{?|gql|graphql)\(?\\?["'`]+(?:\s|\\n)*)\{/g;

/** Blanks what docs put into GraphQL that is not GraphQL, without moving anything. */
function tidied(source: string): string {
  const pad = (text: string, like: string): string => text.padEnd(like.length);
  return source
    .replace(/\\[nrt]|\\(?=\r?\n)/g, (gap) => pad("", gap))
    .replace(/\\+"/g, (quote) => '"'.padStart(quote.length))
    .replace(/(?<=:\s*)(?:<[^<>\n]+>|\$?\{\{?[\w .-]+\}\}?|\.\.\.)/g, (placeholder) => pad("$_", placeholder))
    .replace(/\$\{[^}]*\}|\/\/[^"\n]*$|(?:\.\.\.|…)(?![ \t]*[\w@{])/gm, (filler) => pad("", filler))
    .replace(/\(\s*\)/g, (empty) => empty.replace(/[()]/g, " "))
    .replace(/(?<!:\s*)\{(\s+)\}/g, (_, gap: string) => `{_${gap.slice(1)}}`);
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
  for (const { index, 0: head } of source.matchAll(DEFINITION)) {
    const start = block.start + index;
    const excerpt =
      start < (found.at(-1)?.end ?? 0)
        ? undefined
        : attempt(text, { start, end: closingBrace(text, start + head.length - 1, block.end) });
    if (excerpt) found.push(excerpt);
  }
  return found;
}
