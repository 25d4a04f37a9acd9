import { applyEdits, type Edit } from "../../support/text.js";
import { breaksFlow, quotedLike } from "./quoting.js";
import { syntaxOf } from "./read-syntax.js";
import type { Entry, Syntax } from "./syntax.js";

/** Gives keys new names, and touches nothing else. A key that is only there through an alias is left. */
export async function renameKeys(
  text: string,
  format: "json" | "yaml",
  renames: { keys: string[]; to: string }[],
): Promise<string> {
  if (renames.length === 0) return text;
  const root = await syntaxOf(text, format);
  const edits = renames.flatMap(({ keys, to }): Edit[] => {
    const entryOf = (syntax: Syntax | undefined, key: string | undefined): Entry | undefined =>
      syntax?.entries.findLast((one) => one.key === key);
    const holder = keys.slice(0, -1).reduce<Syntax | undefined>((syntax, key) => entryOf(syntax, key)?.value, root);
    const entry = entryOf(holder, keys.at(-1));
    if (!entry) return [];
    const mustQuote = Boolean(holder?.flow) && breaksFlow(to);
    const name = quotedLike(text.slice(entry.start, entry.keyEnd), to, mustQuote, { compat: "yaml-1.1", lineWidth: 0 });
    return [{ range: [entry.start, entry.keyEnd], text: name }];
  });
  return applyEdits(text, edits);
}
