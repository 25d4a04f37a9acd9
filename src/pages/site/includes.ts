import { posix } from "node:path";
import { escapeRegExp, matchesOf } from "../../support/text.js";
import { groupBy } from "../../support/values.js";
import type { Site } from "./site.js";

/** A place at which a page shows another file. */
export interface Inclusion {
  file: string;
  offset: number;
}

/** An MDX import, Mintlify's `<Snippet>`, Fern's `<Markdown>`, and the includes of MkDocs, VitePress and Sphinx. */
const INCLUDE =
  /(?:^import +(\w+) +from +|<(?:Snippet|Markdown) +(?:file|src)=|-8<-+ +|@include: *|include(?:::|\}|-markdown)? +)["']?([\w./@-]+\.(?:mdx?|rst))\b/gm;

/** Finds where a site's pages include a file. Engines resolve paths from different roots, so their ends are compared. */
export function inclusionsIn(site: Site): (file: string) => Inclusion[] {
  const all = site.paths().flatMap((file) =>
    matchesOf(INCLUDE, site.text(file)).map(({ index, 1: component, 2: path = "" }) => ({
      file,
      index,
      component,
      path,
    })),
  );
  const byName = groupBy(all, ({ path }) => posix.basename(path));
  return (included) =>
    (byName.get(posix.basename(included)) ?? []).flatMap(({ file, index, component, path }) => {
      const isIt = path.startsWith(".")
        ? posix.join(posix.dirname(file), path) === included
        : `/${included}`.endsWith(`/${path.replace(/^(@\w*)?\//, "")}`);
      const offset = component ? site.text(file).search(new RegExp(`<${escapeRegExp(component)}\\b`)) : index;
      return isIt && offset >= 0 ? [{ file, offset }] : [];
    });
}
