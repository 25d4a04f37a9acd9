import { type Edit, lineEndOf, lineStart, lineStop, nextLine } from "../../support/text.js";
import type { Span } from "../read/blocks.js";
import type { NavigationEntry, NavigationList, NavigationText } from "./lists.js";
import { quoted } from "./syntax.js";
import type { RecordNode, TreeMember, TreeNode } from "./tree.js";

/** The words of a new entry. */
export interface EntryWords {
  target: string;
  label: string;
  slug: string;
}

const leadOf = (text: string, { start }: Span): string => text.slice(lineStart(text, start), start);
const restOf = (text: string, { end }: Span): string => text.slice(end, lineStop(text, end));
const hasOwnLine = (text: string, item: Span): boolean => /^[ \t]*(-[ \t]+)?$/.test(leadOf(text, item));

/** What stands between two items that are laid out as `item` is. */
function separatorOf({ text }: NavigationText, item: Span, isBlock: boolean): string {
  if (!hasOwnLine(text, item) && !isBlock) return ", ";
  return `${isBlock ? "" : ","}${lineEndOf(text)}${leadOf(text, item)}`;
}

/** A record with each member written anew, or left out. */
function recordLike(
  file: NavigationText,
  record: RecordNode,
  write: (member: TreeMember) => string | undefined,
): string {
  const { text, syntax } = file;
  const [first, second] = record.members;
  const last = record.members.at(-1);
  const edge = (start = 0, end = 0): string => text.slice(start, end).replace(/[ \t]*(\/\/|#).*|\/\*[\s\S]*?\*\//g, "");
  const between =
    !first || !second
      ? ""
      : syntax === "toctree"
        ? edge(first.end, second.start)
        : separatorOf(file, second, text[record.start] !== "{");
  const members = record.members.flatMap((member) => write(member) ?? []);
  return edge(record.start, first?.start) + members.join(between) + edge(last?.end, record.end);
}

const quotedAs = ({ in: file, node }: NavigationList, model: Span, value: string, isInFlow = !node.isBlock): string =>
  quoted(file.syntax, file.text.slice(model.start, model.end), value, isInFlow);

/** A member with the new label or slug. Any other is copied only where each of `siblings` has the very same. */
function memberLike(
  list: NavigationList,
  [record, member]: [RecordNode, TreeMember],
  { label, slug }: Omit<EntryWords, "target">,
  siblings: readonly TreeNode[],
): string | undefined {
  const { text, form } = list.in;
  const { key, value } = member;
  const withValue = (words: string): string =>
    text.slice(key.start, value.start) + quotedAs(list, value, words, text[record.start] === "{" || !list.node.isBlock);
  if (form.labels.includes(key.value)) return withValue(label);
  if (key.value === "slug") return withValue(slug);
  const written = text.slice(member.start, member.end);
  const isShared = (one: TreeNode): boolean =>
    one.kind === "record" && one.members.some(({ start, end }) => text.slice(start, end) === written);
  return key.value === "type" || (siblings.length > 1 && siblings.every(isShared)) ? written : undefined;
}

/** The start of a member, up to its value: with the new label, where the key is one. */
function headOf(list: NavigationList, { key, value }: TreeMember, label: string | undefined): string {
  const { text } = list.in;
  return label === undefined
    ? text.slice(key.start, value.start)
    : quotedAs(list, key, label) + text.slice(key.end, value.start);
}

/** An entry in the form of `model`. */
export function entryLike({ list, node, target }: NavigationEntry, words: EntryWords): string {
  if (node.kind !== "record") return quotedAs(list, target, words.target);
  const { text, form } = list.in;
  const siblings = list.entries.map((entry) => entry.node);
  return recordLike(list.in, node, (member) =>
    member.value === target
      ? headOf(list, member, form.labels.length === 0 ? words.label : undefined) +
        quotedAs(list, target, words.target, text[node.start] === "{" || !list.node.isBlock)
      : memberLike(list, [node, member], words, siblings),
  );
}

/** A group in the form of the one that holds `model`. Undefined when that has no label to replace. */
export function groupLike(
  model: NavigationEntry,
  words: Omit<EntryWords, "target">,
  entries: string[],
): string | undefined {
  const { list } = model;
  const { node, group, in: file } = list;
  const [first, last] = [node.items[0], node.items.at(-1)];
  const isKeyed = file.form.labels.length === 0 || (group?.node.members.length === 1 && file.syntax !== "yaml");
  if (!group || !first || !last) return undefined;
  if (!isKeyed && !group.node.members.some(({ key }) => file.form.labels.includes(key.value))) return undefined;
  const edge = (start: number, end: number): string =>
    file.text.slice(start, end).replace(/\s*(\/\/.*|\/\*[\s\S]*?\*\/)/g, "");
  const items =
    edge(node.start, first.start) + entries.join(separatorOf(file, first, node.isBlock)) + edge(last.end, node.end);
  return recordLike(file, group.node, (member) =>
    member.value === node
      ? headOf(group.parent, member, isKeyed ? words.label : undefined).replace(/[ \t]+#.*(?=[\r\n])/g, "") + items
      : memberLike(group.parent, [group.node, member], words, group.parent.node.items),
  );
}

/** Puts an item beside another. Any number of these can be made together. */
export function insertion(list: NavigationList, anchor: Span, item: string, isBefore = false): Edit | undefined {
  const { text } = list.in;
  const { isBlock } = list.node;
  if (isBlock && !hasOwnLine(text, anchor)) return undefined;
  const at = (offset: number, added: string): Edit => ({ range: [offset, offset], text: added });
  const separator = separatorOf(list.in, anchor, isBlock);
  if (isBefore) return at(anchor.start, item + separator);
  const stop = lineStop(text, anchor.end);
  if (isBlock) return at(stop, separator + item);
  // A comment after the comma stays with its item.
  const endsLine = hasOwnLine(text, anchor) && /^\s*,\s*(\/\/.*|#.*)?$/.test(restOf(text, anchor));
  return endsLine ? at(stop, `${separator.slice(1)}${item},`) : at(anchor.end, separator + item);
}

/** Takes an item out. With the others in `gone`, any number of these can be made together. One item must stay. */
export function removal(list: NavigationList, item: TreeNode, gone: ReadonlySet<TreeNode>): Edit | undefined {
  const { text } = list.in;
  const { items, isBlock } = list.node;
  const cut = (start: number, end: number): Edit => ({ range: [start, end], text: "" });
  const lines = cut(lineStart(text, item.start), nextLine(text, item.end));
  if (isBlock) return hasOwnLine(text, item) ? lines : undefined;
  const index = items.indexOf(item);
  const commaAfter = ({ end }: Span): string | undefined => /^\s*,[ \t]*/.exec(text.slice(end, end + 200))?.[0];
  const comma = commaAfter(item);
  const isInTail = items.slice(index).every((one) => gone.has(one)) && !commaAfter(items.at(-1) ?? item);
  if (comma && !isInTail) {
    const isAlone = hasOwnLine(text, item) && /^\s*,\s*$/.test(restOf(text, item));
    return isAlone ? lines : cut(item.start, item.end + comma.length);
  }
  const before = items[index - 1];
  return before && /^\s*,\s*$/.test(text.slice(before.end, item.start)) ? cut(before.end, item.end) : undefined;
}

/** The removals of these entries. A group that they leave empty goes with them. */
export function removals(entries: readonly NavigationEntry[]): Map<NavigationEntry, Edit | undefined> {
  const gone = new Set(entries.map(({ node }) => node));
  const isEmptied = (list: NavigationList): boolean => list.node.items.every((item) => gone.has(item));
  /** A group that leads somewhere itself is more than its entries. */
  const plainGroup = ({ group, node, in: { form } }: NavigationList): NavigationList["group"] =>
    group?.node.members.every(
      ({ key, value }) =>
        value === node || (value.kind !== "list" && ![...form.targets, "link", "root", "summary"].includes(key.value)),
    )
      ? group
      : undefined;
  const outermost = (list: NavigationList, item: TreeNode): [NavigationList, TreeNode] => {
    const group = isEmptied(list) ? plainGroup(list) : undefined;
    if (!group) return [list, item];
    gone.add(group.node);
    return outermost(group.parent, group.node);
  };
  for (const { list, node } of entries) outermost(list, node);
  return new Map(
    entries.map((entry) => {
      const [list, item] = outermost(entry.list, entry.node);
      return [entry, isEmptied(list) && list.in.syntax !== "toctree" ? undefined : removal(list, item, gone)];
    }),
  );
}
