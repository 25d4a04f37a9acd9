import type { Notes } from "../../contract/api.js";
import { toJson, unique } from "../../support/values.js";
import type { Spot } from "../resolve/spots.js";
import { elementOf } from "../resolve/spots.js";
import type { SeriesEntry } from "./series.js";
import { asText, type EntryMarkup } from "./spec-text.js";

/** An entry of a series, and what the contract has for it. */
export interface Sibling {
  entry: SeriesEntry;
  spot: Spot;
}

export function notesOf({ field, parent, name }: Spot): Notes {
  return field?.notes() ?? parent?.type?.notesOfValue?.(name) ?? {};
}

const OPENING_FLAG = /^[*_([]*(required|optional)(?:[*_)\]]*[.:][*_]*|[*_)\]]+) +/i;

/** A description in the manner of the siblings' ones, which may open with "Optional." or "Required.". */
export function describe(spot: Spot, setting: EntryMarkup, written: readonly string[]): string | undefined {
  const text = asText(
    notesOf(spot).description,
    setting,
    written.map((one) => one.replace(OPENING_FLAG, "")),
  );
  const flags = written.map((one) => OPENING_FLAG.exec(one));
  const own = flags.find((flag) => flag && /^r/i.test(flag[1] ?? "") === spot.field?.required)?.[0] ?? "";
  return text && (/^(required|optional)\b/i.test(text) ? text : own + text);
}

/** `string`, `array`, `object` and so on; a GraphQL type keeps its name. Undefined for a union of types. */
export function baseType({ type }: Spot): string | undefined {
  const kinds = unique((type?.summary ?? "").split(/ or |,/).map((one) => one.trim())).filter((one) => one !== "null");
  return kinds.length === 1 && kinds[0] !== "any" ? kinds[0] : undefined;
}

/** Two fields whose type a page would write alike. */
export function isTypedAlike(a: Spot, b: Spot): boolean {
  const keyOf = (spot: Spot): string => {
    const element = elementOf(spot);
    const isPlain = !element.type?.values() && element.type?.fields().size === 0;
    return `${baseType(spot)} ${baseType(element)} ${isPlain ? "" : (element.type?.name ?? spot.name)}`;
  };
  return keyOf(a) === keyOf(b);
}

const PYTHON = new Map(
  Object.entries({ string: "str", integer: "int", number: "float", boolean: "bool", array: "list", object: "dict" }),
);
const TYPE_WORD = /^(str(ing)?|int(eger)?|number|float|bool(ean)?|array|list|object|dict)$/i;

/** A type as the siblings' types are spelled, without marks. `written` are theirs. */
export function spellType(spot: Spot, written: readonly string[]): string | undefined {
  const words = written.flatMap((one) => one.match(/[a-z]+/gi)?.filter((word) => TYPE_WORD.test(word)) ?? []);
  const uses = (word: string | undefined): boolean => words.some((one) => one.toLowerCase() === word);
  const isShort = [...PYTHON].some(([long, short]) => uses(short) && !uses(long));
  const spell = (type: string | undefined): string | undefined => {
    const short = PYTHON.get(type ?? "");
    if (!type || !short) return type;
    const word = uses(type)
      ? type
      : uses(short) || (isShort && !uses("string")) || (isShort && /int|bool/.test(short))
        ? short
        : type === "integer" && uses("number")
          ? "number"
          : type;
    return words.length > 0 && words.every((one) => /^[A-Z]/.test(one))
      ? word.replace(/^./, (first) => first.toUpperCase())
      : word;
  };
  const [own, inner] = [spell(baseType(spot)), spell(baseType(elementOf(spot)))];
  if (own && spot.field?.required && written.some((one) => /[\w\]]!/.test(one))) return own.replace(/!?$/, "!");
  if (baseType(spot) !== "array" || !inner) return own;
  if (written.some((one) => /\w`?\[\]/.test(one))) return `${inner}[]`;
  if (written.some((one) => /\blist\[/i.test(one))) return `${own}[${inner}]`;
  return written.some((one) => /array of/i.test(one)) ? `${own} of ${inner.toLowerCase()}s` : own;
}

/** A cell or word with its marks, such as backticks or bold, around other text. */
export function markedLike(model: string | undefined, text: string): string {
  const [, open = "", close = ""] = /^((?:[`*_]|<\w+>)*).*?((?:[`*_]|<\/\w+>)*)$/s.exec(model ?? "") ?? [];
  return open && close ? open + text + close : text;
}

/** A default or example as the page writes such values. Undefined for one that is too long or odd to show. */
export function spellValue(value: unknown, written: readonly string[]): string | undefined {
  const isQuoted = written.some((one) => /^[`*]*["']/.test(one));
  const text = typeof value === "string" && value !== "" && !isQuoted ? value : toJson(value);
  if (typeof value === "boolean" && written.some((one) => /\b(True|False)\b/.test(one)))
    return value ? "True" : "False";
  return /^(\[\]|"?[\w .,:/@+-]{0,60}"?)$/.test(text) && text === text.trim() && !/__|\b_|_\b/.test(text)
    ? text
    : undefined;
}
