import { posix } from "node:path";
import { SPHINX } from "../site/navigation-forms.js";
import type { Site } from "../site/site.js";
import { type NavigationFile, navigationFiles } from "./files.js";
import { type OperationReference, referenceIn } from "./references.js";
import { readTree, syntaxOf, TOCTREE } from "./syntax.js";
import {
  type ListNode,
  type NavigationSyntax,
  type RecordNode,
  stringOf,
  type TextNode,
  type TreeNode,
  valueAt,
} from "./tree.js";

export interface NavigationText extends NavigationFile {
  text: string;
  syntax: NavigationSyntax;
}

export interface NavigationList {
  in: NavigationText;
  node: ListNode;
  entries: NavigationEntry[];
  /** The item of another list that holds this one. */
  group?: { node: RecordNode; parent: NavigationList } | undefined;
}

export interface NavigationEntry {
  list: NavigationList;
  node: TreeNode;
  target: TextNode;
  /** The target, after the `base` that the groups above it set. */
  address: string;
  /** Where it leads straight to an operation. */
  reference: OperationReference | undefined;
  source: string;
  isHidden: boolean;
}

interface Above {
  keys: string;
  source: string;
  base: string;
  group?: NavigationList["group"];
}

function targetOf({ form }: NavigationText, item: TreeNode): TextNode | undefined {
  if (item.kind === "text")
    return form.strings === "anything" || (form.strings === "operations" && referenceIn(item.value)) ? item : undefined;
  if (item.kind !== "record") return undefined;
  const values = form.labels.length === 0 ? [item.members[0]?.value] : form.targets.map((key) => valueAt(item, key));
  return values.find((value) => value?.kind === "text");
}

export function listsIn(file: NavigationText, tree: TreeNode): NavigationList[] {
  const lists: NavigationList[] = [];
  const visit = (node: TreeNode, above: Above): void => {
    if (node.kind === "other") for (const inner of node.inside) visit(inner, { ...above, group: undefined });
    if (node.kind === "record") {
      const named = valueAt(node, file.form.source ?? "");
      const source = stringOf(named) ?? stringOf(valueAt(named, "source")) ?? above.source;
      const base = above.keys.includes("/") ? (stringOf(valueAt(node, "base")) ?? above.base) : above.base;
      const group = above.group?.node === node ? above.group : undefined;
      for (const { key, value } of node.members)
        visit(value, { keys: above.keys ? `${above.keys}/${key.value}` : key.value, source, base, group });
    }
    if (node.kind !== "list") return;
    const list: NavigationList = { in: file, node, entries: [], group: above.group };
    lists.push(list);
    for (const item of node.items) {
      const target = file.form.lists.test(above.keys) ? targetOf(file, item) : undefined;
      const hidden = valueAt(item, "hidden");
      if (target) {
        list.entries.push({
          ...{ list, node: item, target, address: above.base + target.value, source: above.source },
          reference: referenceIn(target.value),
          isHidden: hidden !== undefined && file.text.startsWith("true", hidden.start),
        });
      }
      visit(item, { ...above, group: item.kind === "record" ? { node: item, parent: list } : undefined });
    }
  };
  visit(tree, { keys: "", source: "", base: "" });
  return lists;
}

/** Every entry of a site's navigation. `pages` are the texts of its pages. */
export async function readEntries(
  site: Site,
  pages: Iterable<[file: string, text: string]>,
): Promise<NavigationEntry[]> {
  const files = navigationFiles(site).map((one) => ({ ...one, text: site.text(one.file) }));
  for (const [file, text] of pages)
    if (text.includes("toctree") && TOCTREE.test(text) && !site.kinds.whyNot(file, text))
      files.push({ file, text, form: SPHINX, folder: posix.dirname(file) });
  const lists: NavigationList[][] = [];
  for (const file of files) {
    const syntax = syntaxOf(file.file);
    const tree = await readTree(syntax, file.text);
    if (tree) lists.push(listsIn({ ...file, syntax }, tree));
  }
  return lists.flat().flatMap(({ entries }) => entries);
}
