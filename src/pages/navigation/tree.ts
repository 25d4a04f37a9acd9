import type { Span } from "../read/blocks.js";

export interface TextNode extends Span {
  kind: "text";
  value: string;
}

export interface ListNode extends Span {
  kind: "list";
  items: TreeNode[];
  /** Each item has its own lines, and no comma. */
  isBlock: boolean;
}

export interface TreeMember extends Span {
  key: TextNode;
  value: TreeNode;
}

export interface RecordNode extends Span {
  kind: "record";
  members: TreeMember[];
  /** It has a spread, a computed key or the like. */
  isPartial?: boolean;
}

/** Data as it is written, in any syntax. `other` is a number, a name or code, with the data that stands in it. */
export type TreeNode = TextNode | ListNode | RecordNode | (Span & { kind: "other"; inside: TreeNode[] });

export type NavigationSyntax = "json" | "yaml" | "script" | "toctree";

export const memberOf = (key: TextNode, value: TreeNode): TreeMember => ({
  key,
  value,
  start: key.start,
  end: value.end,
});

export const valueAt = (node: TreeNode | undefined, key: string): TreeNode | undefined =>
  node?.kind === "record" ? node.members.find((member) => member.key.value === key)?.value : undefined;

export const stringOf = (node: TreeNode | undefined): string | undefined =>
  node?.kind === "text" ? node.value : undefined;
