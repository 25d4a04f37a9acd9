import { posix } from "node:path";
import type { Endpoint } from "../../contract/api.js";
import type { Edit } from "../../support/text.js";
import { byText, unique } from "../../support/values.js";
import { wordsOf } from "../../support/words.js";
import { entryLike, groupLike, insertion } from "./list-edits.js";
import type { NavigationEntry, NavigationList } from "./lists.js";
import { referenceLike } from "./references.js";
import { commonest, type Documented, type Kin } from "./siblings.js";
import { targetLike } from "./targets.js";
import { stringOf, valueAt } from "./tree.js";
import { capitalised, hasNoMarkup, slugOf, titleOf, topicOf } from "./words.js";

/** An entry, with the page that it leads to unless it names the operation itself. */
export interface Listed {
  entry: NavigationEntry;
  page?: string;
}

export interface Newcomer {
  endpoint: Endpoint;
  page?: string | undefined;
}

export interface EntryPlacement {
  list: NavigationList;
  fix: Edit | undefined;
}

/** A shorter list may be in order by chance. */
const MIN_SORTED = 4;

const listOf = ({ by }: Documented<Listed>): NavigationList => by.entry.list;

function targetFor({ endpoint, page }: Newcomer, model: Listed): string | undefined {
  const { reference, target } = model.entry;
  if (page && model.page) return targetLike(target.value, model.page, page);
  const isWritable = reference && !/^stream$/i.test(reference.verb) && /^[!-~]+$/.test(endpoint.path);
  return isWritable ? referenceLike(reference, endpoint) : undefined;
}

/** The entry, in the form that most of `models` have. */
function entryFor(
  newcomer: Newcomer,
  models: readonly Listed[],
): { text: string; target: string; model: NavigationEntry } | undefined {
  const usable = models.filter((model) => targetFor(newcomer, model));
  const [model] = commonest(usable, ({ entry: { node } }) => node.kind === "record" && node.members.length);
  const target = model && targetFor(newcomer, model);
  if (!model || !target) return undefined;
  const label = titleOf(newcomer.endpoint, hasNoMarkup);
  const slug = slugOf(newcomer.endpoint.id ?? label);
  return { text: entryLike(model.entry, { target, label, slug }), target, model: model.entry };
}

/** After `last`, unless the list is in alphabetical order. */
export function placed(last: NavigationEntry, target: string, text: string): Edit | undefined {
  const { list } = last;
  const { entries } = list;
  const isSorted =
    entries.length >= MIN_SORTED &&
    entries.every((one, i) => byText(entries[i - 1]?.target.value ?? "", one.target.value) < 0);
  if (!isSorted) return insertion(list, last.node, text);
  const before = entries.findLast((one) => byText(one.target.value, target) < 0);
  return insertion(list, (before ?? entries[0] ?? last).node, text, !before);
}

/** Its nearest siblings in the list that it belongs in. Empty when it needs a group of its own. */
export function homeOf({ page }: Newcomer, { all, nearest, isRelated }: Kin<Listed>): Documented<Listed>[] {
  const isBeside = ({ by }: Documented<Listed>): boolean =>
    !page || posix.dirname(by.page ?? "") === posix.dirname(page);
  const near = [nearest.filter(isBeside), all.filter(isBeside)].find(({ length }) => length > 0) ?? [];
  const lists = unique(near.map(listOf));
  if (isRelated && near.length > 0) return near.filter((one) => listOf(one) === lists[0]);
  if (isRelated && unique(all.map(listOf)).length === 1) return nearest;
  const [only] = lists;
  const group = only?.group && only.in.text.slice(only.group.node.start, only.node.start);
  const isTopic = (one: Documented<Listed>): boolean => slugOf(group ?? "").includes(slugOf(topicOf(one.endpoint)));
  if (lists.length === 1 && !near.every(isTopic)) return near;
  // Where there are no groups to copy, as in a toctree.
  const most = commonest(all, listOf);
  return all.some((one) => listOf(one).group) ? [] : most;
}

export function placeEntry(newcomer: Newcomer, home: readonly Documented<Listed>[]): EntryPlacement | undefined {
  const models = home.map(({ by }) => by).sort((a, b) => b.entry.node.start - a.entry.node.start);
  const [last] = models;
  const entry = entryFor(newcomer, models);
  return last && { list: last.entry.list, fix: entry && placed(last.entry, entry.target, entry.text) };
}

/** Such as " API", where the labels of most groups end so. */
function sharedEnding(lists: readonly NavigationList[]): string {
  const endings = lists.map(({ group, in: { form } }) => {
    const label = form.labels.map((key) => stringOf(valueAt(group?.node, key))).find(Boolean);
    return / \w+$/.exec(label ?? "")?.[0] ?? "";
  });
  const most = commonest(endings, (ending) => ending);
  return most.length > 1 && 2 * most.length > lists.length ? (most[0] ?? "") : "";
}

/** One group for the operations of a new topic, after the last of the groups that are like it. */
export function placeGroup(
  topic: string,
  newcomers: readonly Newcomer[],
  { all }: Kin<Listed>,
): EntryPlacement | undefined {
  const [first] = newcomers;
  const usable = all.filter((one) => listOf(one).group && first && targetFor(first, one.by));
  const lists = commonest(unique(usable.map(listOf)), ({ group }) => group?.parent).sort(
    (a, b) => b.node.start - a.node.start,
  );
  const anchor = lists[0]?.group;
  if (!first || !anchor) return undefined;
  const name = topic === topic.toLowerCase() ? wordsOf(topic).map(capitalised).join(" ") : topic;
  const ending = sharedEnding(lists);
  const label = name.endsWith(ending) ? name : name + ending;
  for (const list of topic ? lists : []) {
    const models = usable.filter((one) => listOf(one) === list).map(({ by }) => by);
    const entries = newcomers.flatMap((one) => entryFor(one, models) ?? []);
    const model = entries.length === newcomers.length ? entries[0]?.model : undefined;
    const text =
      model &&
      groupLike(
        model,
        { label, slug: slugOf(topic) },
        entries.map((entry) => entry.text),
      );
    if (text) return { list: anchor.parent, fix: insertion(anchor.parent, anchor.node, text) };
  }
  return { list: anchor.parent, fix: undefined };
}
