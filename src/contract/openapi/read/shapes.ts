import { cached } from "../../../support/values.js";
import { flatten, type Shape, type Union } from "./flatten.js";
import { KEYWORD_TYPE } from "./keywords.js";
import type { Node } from "./node.js";
import { targetOf } from "./refs.js";

/** Skips `$ref`s that have nothing beside them, so that every use of a component has one shape. */
function skipPlainRefs(start: Node, skipped: Set<unknown>): Node {
  let node = start;
  for (let hops = 0; hops < 100; hops++) {
    const target = targetOf(node);
    if (!target || Object.keys(node.value as object).length > 1) break;
    skipped.add(node.value);
    node = target;
  }
  return node;
}

/** The shapes of one spec. Equal inputs give the same object, which is what ends a walk around a cycle. */
export class Shapes {
  /** The `$ref`s that were followed, among them components that are only another's second name. */
  readonly skipped = new Set<unknown>();
  private readonly ids = new Map<unknown, number>();
  private readonly single = new Map<unknown, Shape>();
  private readonly combined = new Map<string, Shape>();
  private readonly tags = new Map<Shape, Map<string, string>>();

  /** The shape of values that satisfy all the given schemas. No schema means any value. */
  of(schemas: readonly Node[], settled: readonly Node[] = []): Shape {
    const nodes = schemas.map((schema) => skipPlainRefs(schema, this.skipped));
    const [first] = nodes;
    if (first && nodes.length === 1 && settled.length === 0 && typeof first.value === "object") {
      return cached(this.single, first.value, () => flatten(nodes, settled));
    }
    const distinct = nodes.filter((node, i) => nodes.findIndex((other) => other.value === node.value) === i);
    return cached(this.combined, `${this.keyOf(distinct)}/${this.keyOf(settled)}`, () => flatten(distinct, settled));
  }

  /** The shape of the values of `shape` that take one branch of a union. */
  choose(shape: Shape, union: Union, branch: Node): Shape {
    return this.of([branch, ...shape.schemas], [...shape.settled, union.node]);
  }

  /** The part of `shape` that concerns one of its types. */
  only(shape: Shape, type: string): Shape {
    return cached(this.combined, `${this.idOf(shape)}:${type}`, () => {
      const family = type === "integer" ? "number" : type;
      const settings = [...shape.settings].filter(([key]) => (KEYWORD_TYPE.get(key) ?? family) === family);
      const fields = type === "object" ? {} : { properties: new Map(), required: new Map() };
      return { ...shape, ...fields, types: new Set([type]), settings: new Map(settings) };
    });
  }

  /** Properties fixed to one value, such as `kind: cat`, which is how unions tell their variants apart. */
  tagsOf(shape: Shape): ReadonlyMap<string, string> {
    return cached(this.tags, shape, () => {
      const tags = new Map<string, string>();
      for (const [name, nodes] of shape.properties) {
        const { values } = this.of(nodes);
        if (values?.size === 1) tags.set(name, [...values.keys()].join());
      }
      return tags;
    });
  }

  private idOf(value: unknown): number {
    return cached(this.ids, value, () => this.ids.size);
  }

  private keyOf(nodes: readonly Node[]): string {
    return nodes.map((node) => this.idOf(node.value)).join();
  }
}
