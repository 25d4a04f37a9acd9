import { matchesOf } from "../../../support/text.js";
import type { Block, Layout, Span } from "../blocks.js";

export type Program = Block & { kind: "code"; isInline?: true };

const METHOD_CALL = /\w\.\w+\(/;
const INLINE_CALL = /(?<=`)(?:await )?[a-z]\w*(?:\.\w+){1,4}\([^`\r\n]{0,200}\)(?=`)/g;

/** For code that no fence names. */
function guessLanguage(code: string): string {
  if (/:=|\.[A-Z]\w+\(ctx\b/.test(code)) return "go";
  if (/\b(const|let) |\(\{ ?\w|\.[a-z]+[A-Z]\w*\(/.test(code)) return "js";
  return /^\s*(from|import) |[(,]\s*\w+=|\.[a-z]+_\w+\(/m.test(code) ? "python" : "";
}

/** The code of a page: its blocks, and the calls that its prose quotes, such as `client.orders.list()`. */
export function programsIn({ text, blocks }: Layout): Program[] {
  return blocks.flatMap((block): Program[] => {
    if (block.kind === "code" && block.language !== "") return [block];
    const source = text.slice(block.start, block.end);
    if (!METHOD_CALL.test(source)) return [];
    if (block.kind === "code") return [{ ...block, language: guessLanguage(source) }];
    return matchesOf(INLINE_CALL, source).map(({ index, 0: code }) => {
      const at: Span = { start: block.start + index, end: block.start + index + code.length };
      return { kind: "code", language: guessLanguage(code) || "js", info: at, isInline: true, ...at };
    });
  });
}
