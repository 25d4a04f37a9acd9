import { wordsOf } from "../../../support/words.js";
import type { Language } from "../../read/samples/languages.js";

/** How a sample writes a name of the contract, and so how it would write another. */
export interface Spelling {
  /** `wire` is the contract's own. */
  casing: Language["casing"] | "wire";
  hasInitialisms?: boolean | undefined;
  /** The `with` of `withNote`. */
  prefix?: string | undefined;
  /** `{ note }`, where the variable must keep its name. */
  isShorthand?: boolean | undefined;
  isQuoted?: boolean | undefined;
  /** The keys beside it, which it must not come to repeat. */
  siblings?: ReadonlySet<string> | undefined;
}

/** https://go.dev/wiki/CodeReviewComments#initialisms */
const INITIALISM = /^(id|url|uri|api|http|https|json|html|ip|uuid|sql|ssh|tls|ttl|cpu|xml)$/;

/** The same for `max_heat`, `maxHeat` and `MaxHeat`. */
export const unspelled = (name: string): string => name.toLowerCase().replace(/[_-]/g, "");

export function spell(name: string, { casing, hasInitialisms, prefix }: Spelling): string {
  if (casing === "wire" || (casing === "camel" && !prefix && /^[a-z][a-zA-Z\d]*$/.test(name))) return name;
  const words = [...(prefix ? [prefix] : []), ...wordsOf(name)];
  if (casing === "snake") return words.join("_");
  const capitalised = (word: string): string =>
    hasInitialisms && INITIALISM.test(word) ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1);
  return words.map((word, i) => (i === 0 && casing === "camel" ? word : capitalised(word))).join("");
}

/** Undefined for one word in lower case, which shows none. */
export function casingOf(written: string): Language["casing"] | undefined {
  if (/^[A-Z]/.test(written)) return "pascal";
  return /[a-z\d]_[a-z\d]/.test(written) ? "snake" : /[A-Z]/.test(written) ? "camel" : undefined;
}

/**
 * The casing in which `written` stands for the contract's `name`. `habit` is what the page's other samples show, for a
 * name that is the same in several.
 */
export function casingFor(
  written: string,
  name: string,
  language: Language,
  isQuoted: boolean,
  habit: () => Spelling["casing"] | undefined,
): Spelling["casing"] {
  const shown = casingOf(written);
  if (written !== name) return shown ?? language.casing;
  // `max_heat=` in Python and `MaxHeat:` in Go are the language's own, though the contract has them too.
  if (shown === language.casing) return shown === "camel" ? (habit() ?? (isQuoted ? "wire" : shown)) : shown;
  if (shown) return "wire";
  return habit() ?? (isQuoted ? "wire" : language.casing);
}
