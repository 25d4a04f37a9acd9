import { decode, encode } from "../../support/encoding.js";
import { applyEdits, type Edit } from "../../support/text.js";
import { groupBy } from "../../support/values.js";
import type { Finding, Gap } from "../judge/finding.js";
import { readLayout } from "../read/claims.js";
import { linksIn, partsOf } from "../read/links.js";
import { Addresses } from "../site/addresses.js";
import { movedAnchors } from "../site/anchors.js";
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

function editedPages(site: Site, all: readonly (Finding | Gap)[], apply: typeof applyEdits): Map<string, Buffer> {
  const pages = new Map<string, Buffer>();
  for (const [file, group] of groupBy(all, (one) => one.file)) {
    const fixes = group.flatMap((one) => one.fix ?? []);
    const bytes = rewritten(site, file, (text) => apply(text, fixes));
    if (bytes) pages.set(file, bytes);
  }
  return pages;
}

/** The pages with the findings' fixes, each saved as it was. */
export function fixedPages(site: Site, findings: readonly Finding[]): Map<string, Buffer> {
  return editedPages(site, findings, applyFixes);
}

/** The pages with the gaps' entries. Entries at one offset keep their order. */
export function filledPages(site: Site, gaps: readonly Gap[]): Map<string, Buffer> {
  const isNew = ({ code, file }: Gap): boolean =>
    code === "missing-page" && site.files.contains(file) && !site.files.read(file);
  const stubs = gaps
    .filter(isNew)
    .flatMap(({ file, fix }): [string, Buffer][] => (fix ? [[file, Buffer.from(fix.text)]] : []));
  return new Map([
    ...editedPages(
      site,
      gaps.filter(({ code }) => code !== "missing-page"),
      applyEdits,
    ),
    ...stubs,
  ]);
}

/** A fix in a heading changes its anchor. Given the fixed pages' earlier texts, these are the pages whose links follow. */
export function relinkedPages(site: Site, before: ReadonlyMap<string, string>): Map<string, Buffer> {
  const moves = new Map(
    [...before].map(([file, text]) => [file, movedAnchors(file, text, site.text(file), site.engineOf(file))]),
  );
  const paths = [...moves.values()].some(({ size }) => size > 0) ? site.paths() : [];
  const addresses = new Addresses(paths);
  const follow = (file: string, text: string): string => {
    const links = text.includes("#") ? linksIn(file, readLayout(file, text)) : [];
    const edits = links.flatMap(({ start, end, target, mayBeCode }): Edit[] => {
      const { path, fragment } = partsOf(target);
      const anchor = fragment && !mayBeCode && moves.get(addresses.pageAt(file, path) ?? "")?.get(fragment);
      return anchor ? [{ range: [text.indexOf("#", start) + 1, end], text: anchor }] : [];
    });
    return applyEdits(text, edits);
  };
  const pages = new Map<string, Buffer>();
  for (const path of paths.filter((one) => !site.whyNot(one))) {
    const bytes = rewritten(site, path, (text) => follow(path, text));
    if (bytes) pages.set(path, bytes);
  }
  return pages;
}
