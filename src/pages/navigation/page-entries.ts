import { posix } from "node:path";
import type { Gap } from "../judge/finding.js";
import { frontMatterOf } from "../site/page-kind.js";
import type { Site } from "../site/site.js";
import { entryLike } from "./list-edits.js";
import { placed } from "./new-entries.js";
import { readSiteMap } from "./reference-docs.js";
import { commonest } from "./siblings.js";
import { readYaml } from "./syntax.js";
import { targetLike } from "./targets.js";
import { stringOf, valueAt } from "./tree.js";
import { capitalised, hasNoMarkup, onOneLine, slugOf } from "./words.js";

/** The entries that these new pages lack, each in the list that has most of its folder's pages. */
export async function gapsOfNewPages(site: Site, files: readonly string[]): Promise<Gap[]> {
  const { texts, entriesOf } = await readSiteMap(site);
  return files.flatMap((file): Gap[] => {
    const [text, { dir, name }] = [texts.get(file), posix.parse(file)];
    if (text === undefined || entriesOf(file).length > 0 || !/^[\w.-]+$/.test(name)) return [];
    const siblings = [...texts.keys()]
      .filter((page) => posix.parse(page).dir === dir)
      .flatMap((page) =>
        entriesOf(page).map((entry) => ({ entry, target: targetLike(entry.target.value, page, file) })),
      )
      .filter(({ entry, target }) => target && !entry.isHidden);
    const [last] = commonest(siblings, ({ entry }) => entry.list).sort(
      (a, b) => b.entry.node.start - a.entry.node.start,
    );
    if (!last?.target) return [];
    const { entry, target } = last;
    const title = onOneLine(stringOf(valueAt(readYaml(frontMatterOf(text)), "title")) ?? /^# (.+)/m.exec(text)?.[1]);
    const label = title && hasNoMarkup(title) ? title : capitalised(slugOf(name).replaceAll("-", " "));
    const fix = placed(entry, target, entryLike(entry, { target, label, slug: slugOf(name) }));
    const message = `The navigation lacks ${file}`;
    return fix
      ? [{ file: entry.list.in.file, line: 1, code: "missing-navigation", name: label, message, changeId: "", fix }]
      : [];
  });
}
