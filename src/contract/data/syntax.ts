import { lineStop, withoutLoneCr } from "../../support/text.js";

/** Where a JSON or YAML value stands in its text. */
export interface Syntax {
  kind: "map" | "list" | "scalar" | "alias";
  /** Written with brackets. */
  flow: boolean;
  start: number;
  end: number;
  entries: Entry[];
  /** The anchor it defines, or the one an alias names. */
  anchor?: string | undefined;
  /** It is or holds an anchor or alias. */
  linked: boolean;
}

/** A key with its value, or a list item with its dash. In block style it ends after its line's comment. */
export interface Entry {
  key: string;
  start: number;
  keyEnd: number;
  end: number;
  value: Syntax;
}

export async function jsonSyntax(text: string): Promise<Syntax> {
  const { parseTree } = await import("jsonc-parser");
  type JsonNode = import("jsonc-parser").Node;
  const read = (node: JsonNode): Syntax => {
    const entries = (node.children ?? []).map((child, i): Entry => {
      const [key, value] = child.type === "property" ? (child.children ?? []) : [undefined, child];
      const keyEnd = key ? key.offset + key.length : child.offset;
      return {
        key: key?.value ?? `${i}`,
        start: child.offset,
        keyEnd,
        end: child.offset + child.length,
        value: read(value as JsonNode),
      };
    });
    const kind = node.type === "object" ? "map" : node.type === "array" ? "list" : "scalar";
    return { kind, flow: true, start: node.offset, end: node.offset + node.length, entries, linked: false };
  };
  return read(parseTree(text) as JsonNode);
}

export async function yamlSyntax(text: string): Promise<Syntax> {
  const { isAlias, isCollection, isMap, isNode, isPair, isScalar, parseAllDocuments } = await import("yaml");
  const trimmed = (start: number, end: number): number => start + text.slice(start, end).trimEnd().length;
  const read = (node: unknown, fallback: number): Syntax => {
    const [start, stop] = (isNode(node) && node.range) || [fallback, fallback];
    const anchor = isAlias(node) ? node.source : isNode(node) ? node.anchor : undefined;
    const plain = { flow: false, start, end: trimmed(start, stop), entries: [], anchor, linked: anchor !== undefined };
    if (!isCollection(node)) return { ...plain, kind: isAlias(node) ? "alias" : "scalar" };
    const flow = Boolean(node.flow);
    const dashes = node.srcToken?.type === "block-seq" ? node.srcToken.items.flatMap((item) => item.start) : [];
    const offsets = dashes.filter((token) => token.type === "seq-item-ind").map((token) => token.offset);
    const entries = node.items.map((item, i): Entry => {
      const key = isPair(item) ? read(item.key, start) : undefined;
      const value = read(isPair(item) ? item.value : item, key?.end ?? start);
      const from = key?.start ?? offsets[i] ?? value.start;
      const name = isPair(item) ? String(isScalar(item.key) ? item.key.value : item.key) : `${i}`;
      const end = Math.max(value.end, key?.end ?? from);
      return { key: name, start: from, keyEnd: key?.end ?? from, end: flow ? end : lineStop(text, end), value };
    });
    const span = flow ? {} : { start: entries[0]?.start ?? start, end: entries.at(-1)?.end ?? stop };
    const linked = plain.linked || entries.some((entry) => entry.value.linked);
    return { ...plain, ...span, kind: isMap(node) ? "map" : "list", flow, entries, linked };
  };
  const documents = parseAllDocuments(withoutLoneCr(text), { uniqueKeys: false, keepSourceTokens: true });
  return read(documents.find((document) => isCollection(document.contents))?.contents, 0);
}
