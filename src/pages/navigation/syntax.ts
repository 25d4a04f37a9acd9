import type { SyntaxNode } from "@lezer/common";
import { type Node as JsonNode, type ParseError, parseTree } from "jsonc-parser";
import { isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import { breaksFlow, quotedLike } from "../../contract/data/quoting.js";
import { withoutLoneCr } from "../../support/text.js";
import { linesOf } from "../read/blocks.js";
import { memberOf, type NavigationSyntax, type TextNode, type TreeNode } from "./tree.js";

function fromJson({ type, offset: start, length, value, children = [] }: JsonNode): TreeNode {
  const span = { start, end: start + length };
  if (type === "string") return { kind: "text", value, ...span };
  if (type === "array") return { kind: "list", items: children.map(fromJson), isBlock: false, ...span };
  if (type !== "object") return { kind: "other", inside: [], ...span };
  const pairs = children.map((pair) => (pair.children ?? []).map(fromJson) as [TextNode, TreeNode]);
  return { kind: "record", members: pairs.map((pair) => memberOf(...pair)), ...span };
}

function fromYaml(node: unknown, text: string): TreeNode {
  const [start = 0, stop = 0] = (isNode(node) && node.range) || [];
  const span = { start, end: stop };
  // A block's range takes in the comments after it.
  if (isSeq(node)) {
    const items = node.items.map((item) => fromYaml(item, text));
    return { kind: "list", items, isBlock: !node.flow, start, end: node.flow ? stop : (items.at(-1)?.end ?? stop) };
  }
  if (isMap(node)) {
    const members = node.items.flatMap((pair) => {
      const key = fromYaml(pair.key, text);
      return key.kind === "text" && pair.value ? [memberOf(key, fromYaml(pair.value, text))] : [];
    });
    const end = node.flow ? stop : (members.at(-1)?.end ?? stop);
    return { kind: "record", members, isPartial: members.length < node.items.length, start, end };
  }
  if (isScalar(node) && typeof node.value === "string" && !node.tag && !node.type?.startsWith("BLOCK"))
    return { kind: "text", value: node.value, ...span };
  return { kind: "other", inside: [], start, end: start + text.slice(start, stop).trimEnd().length };
}

function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const all: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling)
    if (!/^([,:[\]{}]|\w+Comment)$/.test(child.name)) all.push(child);
  return all;
}

/** Only literals are read. Nothing is run. */
function fromScript(node: SyntaxNode, text: string): TreeNode {
  const span = { start: node.from, end: node.to };
  const written = (): string => text.slice(node.from, node.to);
  if (node.name === "PropertyDefinition") return { kind: "text", value: written(), ...span };
  if (/^(Template)?String$/.test(node.name) && !written().includes("${"))
    return { kind: "text", value: written().slice(1, -1).replace(/\\(.)/g, "$1"), ...span };
  const inside = childrenOf(node).map((child) => fromScript(child, text));
  if (node.name === "ArrayExpression") return { kind: "list", items: inside, isBlock: false, ...span };
  if (node.name !== "ObjectExpression") return { kind: "other", inside, ...span };
  const members = inside.flatMap((property) => {
    const [key, value, more] = property.kind === "other" ? property.inside : [];
    return key?.kind === "text" && value && !more ? [memberOf(key, value)] : [];
  });
  return { kind: "record", members, isPartial: members.length < inside.length, ...span };
}

export const TOCTREE = /^([ \t]*)(?:\.\. toctree::|(?:`{3,}|:{3,})\{toctree\})/m;

function toctreeEntry(written: string, start: number): TreeNode {
  const at = (offset: number, value: string): TextNode => ({
    kind: "text",
    value,
    start: start + offset,
    end: start + offset + value.length,
  });
  const [, title, target] = /^(.*\S)\s+<([^<>]+)>$/.exec(written) ?? [];
  if (!title || !target) return at(0, written);
  const named = (key: string, value: TextNode) => memberOf({ ...value, value: key }, value);
  const members = [named("title", at(0, title)), named("target", at(written.length - target.length - 1, target))];
  return { kind: "record", members, start, end: start + written.length };
}

function fromToctrees(text: string): TreeNode {
  const lists: TreeNode[][] = [];
  let open: { indent: number; isFenced: boolean } | undefined;
  for (const { text: line, start } of linesOf(text)) {
    const [indent, written] = [line.search(/\S/), line.trim()];
    if (indent < 0) continue;
    if (TOCTREE.test(line)) {
      open = { indent, isFenced: !written.startsWith("..") };
      lists.push([]);
    } else if (!open || (open.isFenced ? /^(```|:::)/.test(written) : indent <= open.indent)) open = undefined;
    else if (!/^(:|---|\w+: .*[^>]$)/.test(written)) lists.at(-1)?.push(toctreeEntry(written, start + indent));
  }
  const members = lists.map((items) => {
    const span = { start: items[0]?.start ?? 0, end: items.at(-1)?.end ?? 0 };
    return memberOf({ kind: "text", value: "toctree", ...span }, { kind: "list", items, isBlock: true, ...span });
  });
  return { kind: "record", members, start: 0, end: text.length };
}

export function syntaxOf(file: string): NavigationSyntax {
  if (file.endsWith(".json")) return "json";
  if (/\.ya?ml$/.test(file)) return "yaml";
  return /\.[cm]?[jt]s$/.test(file) ? "script" : "toctree";
}

export function readYaml(text: string): TreeNode | undefined {
  const { contents, errors } = parseDocument(withoutLoneCr(text), { uniqueKeys: false });
  return errors.length === 0 ? fromYaml(contents, text) : undefined;
}

/** Undefined for JSON or YAML that does not parse. */
export async function readTree(syntax: NavigationSyntax, text: string): Promise<TreeNode | undefined> {
  if (syntax === "toctree") return fromToctrees(text);
  if (syntax === "yaml") return readYaml(text);
  if (syntax === "script") {
    const { parser } = await import("@lezer/javascript");
    return fromScript(parser.configure({ dialect: "ts" }).parse(text).topNode, text);
  }
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  return root && errors.length === 0 ? fromJson(root) : undefined;
}

/** One line of text, in the quotes of `written` or in those that it needs. */
export function quoted(syntax: NavigationSyntax, written: string, value: string, isInFlow = false): string {
  if (syntax === "toctree") return value;
  if (syntax === "yaml")
    return quotedLike(written, value, /^(---|\.\.\.|%)/.test(value) || (isInFlow && breaksFlow(value)), {
      lineWidth: 0,
      schema: "yaml-1.1",
    });
  return written[0] === "'" ? `'${value.replace(/['\\]/g, "\\$&")}'` : JSON.stringify(value);
}
