/** What an entry is written in. A cell of a Markdown table cannot hold a bar. */
export type EntryMarkup = "markdown" | "cell" | "html" | "rst";

const MAX_LENGTH = 400;
/** Template engines read these even inside code, and the last would switch docdrift off for the line. */
const NEVER = /\{[{%#]|docdrift-ignore|-8<-/i;

const OTHER_SCRIPT = /[^\P{L}\p{Script=Latin}]{2}/u;

const entity = (char: string): string =>
  ({ "<": "&lt;", ">": "&gt;", "&": "&amp;" })[char] ?? `&#${char.charCodeAt(0)};`;

function plainText(text: string, setting: EntryMarkup): string {
  if (setting === "html") return text.replace(/[<>&{}`*[\]|\\]|(?<![a-z\d])_|_(?![a-z\d])/gi, entity);
  if (setting === "rst") return text.replace(/[\\*`|]|_(?![a-z\d])|:(?=:)/gi, "\\$&");
  return text.replace(/[\\`*[\]{}|~$]|(?<![a-z\d])_|_(?![a-z\d])/gi, "\\$&").replace(/<|&(?=#?\w+;)/g, entity);
}

export function asCode(text: string, setting: EntryMarkup): string | undefined {
  if (NEVER.test(text) || /[`\r\n]|^\s|\s$|^$/.test(text) || (setting === "cell" && text.includes("\\")))
    return undefined;
  if (setting === "html") return `<code>${plainText(text, setting)}</code>`;
  // Tags are looked for before code spans are, by engines and by docdrift's own reader.
  if (/<(!--|\/?[a-z])/i.test(text)) return undefined;
  return setting === "rst" ? `\`\`${text}\`\`` : `\`${setting === "cell" ? text.replaceAll("|", "\\|") : text}\``;
}

/** The first paragraph of a description on one line, or its first sentence if that is long. Links and emphasis go. */
function gist(description: string): string | undefined {
  const [paragraph = ""] = description
    .slice(0, 4 * MAX_LENGTH)
    .trim()
    .split(/\n\s*\n|\n\s*(?=[-*] |\d+\. |```)/);
  const line = paragraph
    .replace(/\s+/g, " ")
    .replace(/[\p{Cc}\p{Cf}\p{Cs}]/gu, "")
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, "$1")
    .replace(/\*\*([^*]+)\*\*/g, "$1")
    .trim();
  const text = line.length > MAX_LENGTH ? /^.*?[.!?](?= \p{Lu})/u.exec(line)?.[0] : line;
  // A sentence that announces a list says nothing without it.
  return text && text.length <= MAX_LENGTH && /\p{L}/u.test(text) && !text.endsWith(":") ? text : undefined;
}

/** With the capital and the full stop that most of the siblings' descriptions have or lack. */
function inHabit(text: string, siblings: readonly string[]): string {
  const most = (pattern: RegExp): boolean => 2 * siblings.filter((one) => pattern.test(one)).length > siblings.length;
  let result = text;
  if (most(/^\p{Ll}/u)) result = result.replace(/^\p{Lu}(?=\p{Ll}+\b(?!\p{Lu})| )/u, (first) => first.toLowerCase());
  else if (most(/^\p{Lu}/u)) result = result.replace(/^\p{Ll}(?=\p{Ll}* )/u, (first) => first.toUpperCase());
  if (most(/[.!?]$/)) return /[.!?]$/.test(result) ? result : `${result}.`;
  return most(/[^.!?]$/) && !/\. |\.\.$|etc\.$/.test(result) ? result.replace(/\.$/, "") : result;
}

/** A description as text that can do nothing on a page. Undefined when the contract has no usable words. */
export function asText(
  description: string | undefined,
  setting: EntryMarkup,
  siblings: readonly string[] = [],
): string | undefined {
  const short = gist(description ?? "");
  if (!short || NEVER.test(short)) return undefined;
  // A page in another script is a translation, and the contract's words are not.
  if (!OTHER_SCRIPT.test(short) && 2 * siblings.filter((one) => OTHER_SCRIPT.test(one)).length > siblings.length)
    return undefined;
  const parts = inHabit(short, siblings.filter(Boolean)).split(/(?<![`\w])`([^`]+)`(?![`\w])/);
  const text = parts.map((part, i) => (i % 2 === 1 && asCode(part, setting)) || plainText(part, setting)).join("");
  // At the start of a line these would open a block, and in MDX a statement.
  return /^([#>+=:!.-]|\d+[.)]( |$)|(import|export)\s)/.test(text) ? undefined : text;
}

/** It needs no quoting or escaping in any markup. */
export const isPlainName = (name: string): boolean => /^[\p{L}\p{N}]([\p{L}\p{N}_.:/-]*[\p{L}\p{N}])?$/u.test(name);
