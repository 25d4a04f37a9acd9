import { shortHash } from "../../../support/hash.js";
import { cached, canonical } from "../../../support/values.js";
import { type Shape, settingOf } from "./flatten.js";
import type { Node } from "./node.js";
import type { Shapes } from "./shapes.js";

const SUBSCHEMAS = new Set(["items", "additionalProperties", "not", "if", "then", "else", "contains", "propertyNames"]);

export function typeName(shape: Shape): string {
  if (!shape.types) return "any";
  return [...shape.types].sort().join(" or ") || (shape.nullable ? "null" : "nothing");
}

/** The rough look of a shape, which a rename keeps even when a limit changes with it. */
export function outline(shapes: Shapes, shape: Shape, withItems = true): string {
  const items = shape.settings.get("items");
  return [
    typeName(shape),
    settingOf(shape, "format")?.value,
    [...(shape.values?.keys() ?? [])].sort(),
    [...shape.properties.keys()].sort(),
    shape.unions.map((union) => union.branches.length),
    items && withItems ? outline(shapes, shapes.of(items), false) : "",
  ].join("|");
}

const prints = new WeakMap<Shape, Map<number, string>>();

/** Equal for shapes that mean the same down to `depth` levels. It only suggests pairs; they are still compared. */
export function fingerprint(shapes: Shapes, shape: Shape, depth: number): string {
  return cached(
    cached(prints, shape, () => new Map()),
    depth,
    () => {
      const inner = (nodes: readonly Node[]): string =>
        depth > 0 ? fingerprint(shapes, shapes.of(nodes), depth - 1) : "";
      const settings = [...shape.settings].map(([key, all]) => {
        if (SUBSCHEMAS.has(key)) return `${key}=${inner(all)}`;
        const spelled = canonical(settingOf(shape, key)?.value);
        return spelled.includes("#/") ? key : `${key}=${spelled}`;
      });
      const properties = [...shape.properties].map(([name, nodes]) => `${name}:${inner(nodes)}`);
      const unions = shape.unions.map(({ kind, branches }) => kind + branches.map((branch) => inner([branch])).sort());
      const lists = [settings, properties, unions, [...shape.required.keys()], [...(shape.values?.keys() ?? [])]];
      return shortHash(JSON.stringify([typeName(shape), shape.nullable, lists.map((list) => list.sort())]));
    },
  );
}
