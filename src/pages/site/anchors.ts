import { escapeRegExp, splitLines } from "../../support/text.js";

/** As GitHub, Docusaurus and MkDocs make them. A heading with an id of its own keeps that. */
function anchorsOf(page: string): string[] {
  return splitLines(page)
    .filter((line) => /^#{1,6} /.test(line) && !/\{\s*#[^}]*\}\s*$/.test(line))
    .map((line) =>
      line
        .replace(/[^\p{L}\p{N}\s_-]/gu, "")
        .trim()
        .toLowerCase()
        .replace(/\s/g, "-"),
    );
}

/** The old and new anchor of each heading that an edit reworded. */
export function movedAnchors(before: string, after: string): [old: string, now: string][] {
  const [old, now] = [anchorsOf(before), anchorsOf(after)];
  if (old.length !== now.length) return [];
  return old.flatMap((anchor, i): [string, string][] => (now.includes(anchor) ? [] : [[anchor, now[i] as string]]));
}

/** Points a page's links to an anchor at its new name. `target` is the other page's file name, without its extension. */
export function relinked(page: string, [old, now]: [string, string], target?: string): string {
  const path = target === undefined ? "" : `(?:[^\\s()"#:]*/)?${escapeRegExp(target)}(?:\\.\\w+|/)?`;
  const link = new RegExp(`((?:\\]\\(|\\]: +|href=")${path}#)${escapeRegExp(old)}(?![\\p{L}\\p{N}_-])`, "gu");
  return page.replace(link, (_, start: string) => start + now);
}
