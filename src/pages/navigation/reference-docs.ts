import type { Api } from "../../contract/api.js";
import { groupBy } from "../../support/values.js";
import type { Site } from "../site/site.js";
import { type NavigationEntry, readEntries } from "./lists.js";
import { type Referring, referenceKey, referringTo } from "./references.js";
import { type OperationPage, operationPages } from "./stubs.js";
import { EntryTargets } from "./targets.js";

/** A site's pages and navigation, read once. */
export interface SiteMap {
  site: Site;
  texts: Map<string, string>;
  entries: NavigationEntry[];
  entriesOf(file: string): NavigationEntry[];
}

export type OperationEntry = Referring & { entry: NavigationEntry };

/** What a site has for each operation of one contract. */
export interface ReferenceDocs extends SiteMap {
  pages: OperationPage[];
  /** The entries that name an operation themselves. */
  direct: OperationEntry[];
}

export async function readSiteMap(site: Site): Promise<SiteMap> {
  const texts = new Map(site.paths().map((file) => [file, site.text(file)]));
  const entries = await readEntries(site, texts);
  const targets = new EntryTargets([...texts.keys()], (file) => texts.get(file) ?? "");
  const byPage = groupBy(entries, (entry) => targets.pageOf(entry));
  return { site, texts, entries, entriesOf: (file) => byPage.get(file) ?? [] };
}

export function operationEntries(api: Api, entries: readonly NavigationEntry[]): OperationEntry[] {
  const all = entries.flatMap((entry) => {
    const { reference, source } = entry;
    return reference
      ? [{ entry, key: referenceKey(reference), source: reference.prefix.replace(/[\s:]+$/, "") || source }]
      : [];
  });
  return referringTo(api, all);
}

export function referenceDocs(map: SiteMap, old: Api, now: Api): ReferenceDocs {
  return {
    ...map,
    pages: referringTo(old, operationPages(map.texts, [old, now])),
    direct: operationEntries(old, map.entries),
  };
}
