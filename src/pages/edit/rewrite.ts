import { posix } from "node:path";
import { decode, encode } from "../../support/encoding.js";
import { groupBy } from "../../support/values.js";
import type { Finding } from "../judge/finding.js";
import { movedAnchors, relinked } from "../site/anchors.js";
import type { Site } from "../site/site.js";
import { applyFixes } from "./apply.js";

/** Undefined when nothing changes, or the page's code page cannot hold the new text. */
function rewritten(site: Site, file: string, edit: (text: string) => string): Buffer | undefined {
  const bytes = site.files.read(file);
  if (!bytes) return undefined;
  const saved = decode(bytes);
  const text = edit(saved.text);
  return text === saved.text ? undefined : encode(text, saved);
}

/** The pages with the findings' fixes, each saved as it was. */
export function fixedPages(site: Site, findings: readonly Finding[]): Map<string, Buffer> {
  const pages = new Map<string, Buffer>();
  for (const [file, group] of groupBy(findings, (finding) => finding.file)) {
    const fixes = group.flatMap((finding) => finding.fix ?? []);
    const bytes = rewritten(site, file, (text) => applyFixes(text, fixes));
    if (bytes) pages.set(file, bytes);
  }
  return pages;
}

const nameOf = (path: string): string => posix.parse(path).name;

/** A fix in a heading changes its anchor. Given the fixed pages' earlier texts, these are the pages whose links follow. */
export function relinkedPages(site: Site, before: ReadonlyMap<string, string>): Map<string, Buffer> {
  const moves = [...before].flatMap(([file, text]) =>
    movedAnchors(text, site.text(file)).map((anchors) => ({ file, anchors })),
  );
  const paths = moves.length > 0 ? site.paths() : [];
  const namesakes = groupBy(paths, nameOf);
  const follow = (path: string, text: string): string =>
    moves.reduce((page, { file, anchors }) => {
      const own = file === path ? relinked(page, anchors) : page;
      // A link is known by the page's name, which says nothing when another page has it too.
      return namesakes.get(nameOf(file))?.length === 1 ? relinked(own, anchors, nameOf(file)) : own;
    }, text);
  const pages = new Map<string, Buffer>();
  for (const path of paths.filter((one) => !site.whyNot(one))) {
    const bytes = rewritten(site, path, (text) => follow(path, text));
    if (bytes) pages.set(path, bytes);
  }
  return pages;
}
