/** Splits `fullName`, `full_name` and `/full-name` alike. */
export function wordsOf(text: string): string[] {
  return text
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1 $2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

export const singular = (word: string): string => word.replace(/ies$/, "y").replace(/(?<!s)s$/, "");
