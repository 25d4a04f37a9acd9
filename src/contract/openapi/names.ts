import { append, cached, isRecord, own, ownText, unique } from "../../support/values.js";
import type { Endpoint, NameIndex, NameRoot } from "../api.js";
import { schemasOf } from "./read/components.js";
import type { OpenApiSpec } from "./read/load.js";
import type { Node } from "./read/node.js";
import { implied } from "./read/node.js";
import type { Operation } from "./read/operations.js";
import { nodeAt, targetIfAny } from "./read/refs.js";

/** An operation, or whatever a `$ref` points at. */
interface Unit {
  root: NameRoot | undefined;
  names: Set<string>;
  /** The units whose names are this one's too, and the reverse. */
  includes: Unit[];
  includedBy: Unit[];
  holders: Set<string>;
}

const COMPOSITIONS = new Set(["allOf", "oneOf", "anyOf"]);
const PLAIN_DATA = new Set(["example", "examples", "default"]);

const parameterName = (value: unknown): string | undefined => (own(value, "in") ? ownText(value, "name") : undefined);

function closure(start: readonly Unit[], next: (unit: Unit) => Unit[]): Unit[] {
  const all = new Set(start);
  for (const unit of all) for (const other of next(unit)) all.add(other);
  return [...all];
}

/** One pass over the plain data. Working out the types of a large spec costs ten times as much. */
export class OpenApiNames implements NameIndex {
  private readonly units = new Map<unknown, Unit>();
  private readonly unread: [Unit, Node[]][] = [];
  private readonly byName = new Map<string, Unit[]>();
  private readonly roots = new Map<string, NameRoot[]>();
  private readonly inside = new Map<Unit, string[]>();
  private readonly operations: Unit[] = [];
  private readonly schemas = new Map<string, Unit>();

  constructor(
    private readonly spec: OpenApiSpec,
    operations: ReadonlyMap<Operation, Endpoint>,
  ) {
    for (const [name, node] of schemasOf(spec)) this.schemas.set(name, this.add(name, node));
    for (const [{ node, item }, endpoint] of operations) this.add(endpoint, node, item.fields.get("parameters"));
    this.readAll();
    for (const unit of new Set([...this.schemas.values(), ...this.operations, ...this.units.values()]))
      for (const name of unit.names) append(this.byName, name, unit);
  }

  private add(root: NameRoot | undefined, node: Node, shared?: Node): Unit {
    const unit: Unit = { root, names: new Set(), includes: [], includedBy: [], holders: new Set() };
    if (typeof root === "object") this.operations.push(unit);
    else if (!this.units.has(node.value)) this.units.set(node.value, unit);
    this.unread.push([unit, shared ? [node, shared] : [node]]);
    return unit;
  }

  private readAll(): void {
    for (let next = this.unread.pop(); next; next = this.unread.pop())
      for (const node of next[1]) this.read(next[0], node, node.value, undefined, true);
  }

  private unitAt(node: Node): Unit {
    return this.units.get(node.value) ?? this.add(undefined, node);
  }

  /** `holder` is the nearest field above. `isMerged` where a named schema's fields become this unit's own. */
  private read(unit: Unit, top: Node, value: unknown, holder: string | undefined, isMerged: boolean): void {
    if (Array.isArray(value)) for (const item of value) this.read(unit, top, item, holder, isMerged);
    if (!isRecord(value)) return;
    const parameter = parameterName(value);
    if (parameter) unit.names.add(parameter);
    for (const key in value) {
      const inner = value[key];
      if (key === "$ref") this.refer(unit, implied(top, "", value), holder, isMerged || "properties" in value);
      else if (key === "enum" || key === "const") for (const one of [inner].flat()) unit.names.add(String(one));
      else if (typeof inner !== "object" || PLAIN_DATA.has(key) || key.startsWith("x-")) continue;
      else if (key === "responses") this.read(unit, top, Object.values(inner ?? {}), undefined, false);
      // Generators wrap a reference in `allOf` to describe it. That merges no more than the reference would.
      else if (key === "allOf" && Array.isArray(inner) && inner.length === 1 && !("properties" in value))
        this.read(unit, top, inner, holder, isMerged);
      else if (key !== "properties") this.read(unit, top, inner, parameter ?? holder, COMPOSITIONS.has(key));
      else
        for (const [name, schema] of Object.entries(inner ?? {})) {
          unit.names.add(name);
          this.read(unit, top, schema, name, false);
        }
    }
  }

  private refer(unit: Unit, node: Node, holder: string | undefined, isMerged: boolean): void {
    const target = targetIfAny(node);
    if (!target) return;
    const other = this.unitAt(target);
    if (holder) other.holders.add(holder);
    if (other.root !== undefined && !isMerged) return;
    unit.includes.push(other);
    other.includedBy.push(unit);
  }

  rootsWith(name: string): NameRoot[] {
    return cached(this.roots, name, () =>
      closure(this.byName.get(name) ?? [], ({ includedBy }) => includedBy).flatMap(({ root }) => root ?? []),
    );
  }

  holdersOf(schema: string): ReadonlySet<string> {
    return this.schemas.get(schema)?.holders ?? new Set();
  }

  private namesInside(node: Node): string[] {
    const unit = this.unitAt(node);
    this.readAll();
    return cached(this.inside, unit, () =>
      unique(closure([unit], ({ includes }) => includes).flatMap(({ names }) => [...names])),
    );
  }

  private ownNames(node: Node): string[] {
    for (let step: Node | undefined = node; step; step = step.parent) {
      const name = step.parent?.key === "properties" ? step.key : parameterName((targetIfAny(step) ?? step).value);
      if (name) return [name];
      const unit = this.units.get(step.value);
      if (!unit || (unit.root === undefined && unit.includedBy.length === 0)) continue;
      const outer = closure([unit], ({ includedBy }) => includedBy);
      return outer.flatMap(({ root, holders }) => [...(typeof root === "string" ? [root] : []), ...holders]);
    }
    return [];
  }

  namesAt(place: string, scope: "own" | "inside" | "beside"): string[] {
    const node = nodeAt(this.spec, place);
    if (!node) return [];
    if (scope === "own") return this.ownNames(node);
    // A keyword stands for its schema. Siblings are in the object around `properties`, or in the same list.
    const around = node.parent?.key === "properties" ? node.parent.parent : node.parent;
    let from = scope === "inside" ? node : around;
    while (from && (typeof from.value !== "object" || from.key === "enum" || from.key === "required"))
      from = from.parent;
    if (scope === "beside" && from?.parent && COMPOSITIONS.has(from.parent.key)) from = from.parent.parent;
    return from && from.value !== this.spec.root.value ? this.namesInside(from) : [];
  }

  all(): Iterable<string> {
    return this.byName.keys();
  }
}
