import { posix } from "node:path";
import type { Api } from "../../contract/api.js";
import { positionsIn } from "../../support/text.js";
import { cached, groupBy } from "../../support/values.js";
import type { Finding } from "../judge/finding.js";
import { isOutward } from "../site/addresses.js";
import { PAGE_FILE } from "../site/page-kind.js";
import type { Site } from "../site/site.js";
import { navigationFiles } from "./files.js";
import { type NavigationEntry, readEntries } from "./lists.js";
import { operationEntries } from "./reference-docs.js";
import { operationsByKey } from "./references.js";
import { EntryTargets } from "./targets.js";

export interface DeadEntry {
  finding: Finding;
  /** Where the page would be. The build may make one that git ignores. */
  path?: string;
}

const NOT_A_PAGE = /\.(?!(mdx?|markdown|mdoc|rst)$)[a-z]{2,5}$|^(self|genindex|modindex|search)$|\s|^\W*$/i;
const stemOf = (path: string): string => path.replace(/\.\w+$/, "");

/** Where its page would be, judging by a live entry that leads into the same folder or stands in the same list. */
function expectedPath(
  entry: NavigationEntry,
  live: ReadonlyMap<NavigationEntry, string>,
  byFolder: Map<string, NavigationEntry[]>,
): string | undefined {
  const folderOf = ({ address }: NavigationEntry): string => posix.join("/", posix.dirname(address));
  const model = [...(byFolder.get(posix.dirname(entry.address)) ?? []), ...entry.list.entries].find((one) =>
    live.has(one),
  );
  const page = model && live.get(model);
  if (!model || !page) return undefined;
  const name = posix.basename(entry.address).replace(PAGE_FILE, "") + posix.extname(page);
  return posix.join(posix.dirname(page), posix.relative(folderOf(model), folderOf(entry)), name);
}

/** An entry may lead to an address that the site's config sends elsewhere. */
function redirectTest(site: Site): (address: string) => boolean {
  const sources = navigationFiles(site).flatMap(
    ({ file }) => site.text(file).match(/(?<="source": {0,9}")\/[^"]*/g) ?? [],
  );
  const exact = new Set(sources);
  const prefixes = sources.filter((source) => /[:*]/.test(source)).map((source) => source.replace(/[:*].*/, ""));
  return (address) =>
    [posix.join("/", address)].some((path) => exact.has(path) || prefixes.some((prefix) => path.startsWith(prefix)));
}

/** The entries that lead to no page of `paths`, which are the repository's files, or to no operation of `apis`. */
export async function deadEntries(site: Site, paths: readonly string[], apis: readonly Api[]): Promise<DeadEntry[]> {
  const inSite = new Set(site.paths());
  const withLists = [...inSite].filter((file) => !file.endsWith(".mdx") && site.text(file).includes("toctree"));
  const entries = await readEntries(
    site,
    withLists.map((file) => [file, site.text(file)]),
  );
  const positions = new Map<string, ReturnType<typeof positionsIn>>();
  const findingAt = (
    {
      list: {
        in: { file, text },
      },
      target,
    }: NavigationEntry,
    what: string,
  ): Finding => ({
    file,
    ...cached(positions, file, () => positionsIn(text))(target.start),
    code: "dead-navigation",
    message: `The navigation lists ${target.value}, and there is no such ${what}`,
    changeId: "",
    confidence: 0.9,
    cause: `The navigation lists ${what}s that do not exist`,
  });
  const known = apis.map(operationsByKey);
  const operations = apis.flatMap((api) =>
    [...groupBy(operationEntries(api, entries), ({ source }) => source).values()].flatMap((own) => {
      const unknown = own.filter(({ key }) => !known.some((keys) => keys.has(key)));
      // Otherwise the list is about a spec that the config does not name.
      return 2 * unknown.length < own.length ? unknown.map(({ entry }) => entry) : [];
    }),
  );
  const pages = paths.filter((path) => PAGE_FILE.test(path));
  const targets = new EntryTargets(pages, (file) => (inSite.has(file) ? site.text(file) : ""));
  // A page may be a notebook, a component or a template with a placeholder in its name.
  const [stems, templated] = [
    new Set(paths.map(stemOf)),
    new Set(paths.filter((path) => /\[.*\]\.md$/.test(path)).map((path) => posix.dirname(path))),
  ];
  const toPages = entries.filter(
    ({ reference, address }) => !reference && !isOutward(address) && !NOT_A_PAGE.test(address),
  );
  const isRedirected = redirectTest(site);
  const missing = [...groupBy(toPages, ({ list }) => list.in)].flatMap(([{ form, text }, own]): DeadEntry[] => {
    const live = new Map(
      own.flatMap((entry) =>
        targets
          .candidates(entry)
          .slice(0, 1)
          .map((page) => [entry, page]),
      ),
    );
    if (form.makesPages?.test(text) || 2 * live.size < own.length) return [];
    const byFolder = groupBy(own, ({ address }) => posix.dirname(address));
    return own.flatMap((entry) => {
      const path = live.has(entry) || isRedirected(entry.address) ? undefined : expectedPath(entry, live, byFolder);
      const isThere = !path || stems.has(stemOf(path)) || templated.has(posix.dirname(path)) || site.files.read(path);
      return isThere ? [] : [{ finding: findingAt(entry, "page"), path }];
    });
  });
  return [...[...new Set(operations)].map((entry) => ({ finding: findingAt(entry, "operation") })), ...missing];
}
