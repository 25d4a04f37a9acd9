import { lineCounter, withoutLoneCr } from "../../support/text.js";
import { cached, once, unique } from "../../support/values.js";
import { type Branch, outlineOf, type Region, regionBelow, wholeRegion } from "./outline.js";
import type { Locate } from "./parsed.js";
import { parsingLocator, readKey } from "./yaml.js";

/** A value that is written elsewhere, or over several lines in a form that the outline does not follow. */
const HIDES_LINES = /^\s*(#.*\n\s*)*(\*|[[{&!?].*\n\s*[^\s#])/;

/** Finds lines by indentation, and reads the text again only for pointers that lead through anything else. */
export function yamlLocator(original: string, file: string): Locate {
  const text = withoutLoneCr(original);
  const known = new Map<number, Map<string, Branch> | undefined>();
  const branchesOf = (region: Region): Map<string, Branch> | undefined =>
    cached(known, region.start, () => {
      const outline = outlineOf(text, region);
      const keyOf = ({ start, keyEnd }: Branch, i: number): string =>
        outline?.isList ? `${i}` : readKey(text.slice(start, keyEnd));
      return outline && new Map(outline.branches.map((branch, i) => [keyOf(branch, i), branch]));
    });
  const root = wholeRegion(text);
  const offsetOf = (keys: string[]): number | undefined => {
    let branch: Branch | undefined;
    for (const key of keys) {
      const region = branch ? regionBelow(text, branch) : root;
      if (branch && !region)
        return HIDES_LINES.test(text.slice(branch.markEnd, branch.stop).replaceAll("\r", ""))
          ? undefined
          : branch.start;
      const branches = region && branchesOf(region);
      if (!branches?.has(key)) return !branches || branches.has("<<") ? undefined : (branch?.start ?? 0);
      branch = branches.get(key);
    }
    return branch?.start ?? 0;
  };
  const byParsing = once(() => parsingLocator(original, file));
  return (pointers) => {
    const offsets = pointers.map(offsetOf);
    const lineAt = lineCounter(text);
    const inOrder = unique(offsets.filter((offset) => offset !== undefined)).sort((a, b) => a - b);
    const lines = new Map<number | undefined, number>(inOrder.map((offset) => [offset, lineAt(offset)]));
    return pointers.map((keys, i) => lines.get(offsets[i]) ?? byParsing()([keys])[0] ?? 1);
  };
}
