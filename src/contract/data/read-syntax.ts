import type { Entry, Syntax } from "./syntax.js";

async function jsonSyntax(text: string): Promise<Syntax> {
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
        linked: false,
        value: read(value as JsonNode),
      };
    });
    const kind = node.type === "object" ? "map" : node.type === "array" ? "list" : "scalar";
    return { kind, flow: true, start: node.offset, end: node.offset + node.length, entries, linked: false };
  };
  return read(parseTree(text) as JsonNode);
}

export async function syntaxOf(text: string, format: "json" | "yaml"): Promise<Syntax> {
  return format === "json" ? jsonSyntax(text) : (await import("./yaml-syntax.js")).yamlSyntax(text);
}
