import type { PlacedChange } from "../../contract/change.js";
import { escapeRegExp } from "../../support/text.js";

const TYPE_WORDS = new Map([
  ["integer", "int(?:eger|32|64)?s?|long"],
  ["number", "numbers?|float|double|decimal"],
  ["string", "str(?:ings?)?"],
  ["boolean", "bool(?:ean)?"],
  ["array", "array|list"],
]);

/** Where a text gives the old type, limit or default, unless it gives the new one too. */
export function whereStated(text: string, { code, from, to }: PlacedChange): number | undefined {
  const find = (value: string | undefined): number | undefined => {
    const spelled =
      (code === "type-changed" && TYPE_WORDS.get(value ?? "")) || escapeRegExp(value?.replace(/^"|"$/g, "") ?? "");
    return value ? new RegExp(`(?<![\\w.[])(?:${spelled})(?![\\w!\\]]|\\.\\d)`, "i").exec(text)?.index : undefined;
  };
  const isSaid =
    (code !== "default-changed" || /default/i.test(text)) && (code !== "constraint-changed" || /^\d/.test(from ?? ""));
  return isSaid && find(to) === undefined ? find(from) : undefined;
}

export const isPlainType = (type: string | undefined): boolean => TYPE_WORDS.has(type ?? "");

/** The type that a cell gives, when it holds nothing else. Decimals and long integers often travel as strings. */
export function statedType(cell: string): string | undefined {
  const word = /^[\s`*_]*(\w+)[\s`*_]*$/.exec(cell)?.[1];
  if (!word || /^(decimal|long|int64)$/i.test(word)) return undefined;
  return [...TYPE_WORDS].find(([, words]) => new RegExp(`^(${words})$`, "i").test(word))?.[0];
}
