import { append, canonical, type Data, isRecord, own } from "../../../support/values.js";
import { allowsType, jsonTypeOf, respell } from "./keywords.js";
import { implied, items, members, type Node } from "./node.js";
import { targetOf } from "./refs.js";

/** One keyword as one schema gave it, in its 3.1 spelling. */
export interface Setting extends Node {
  /** Given by an `allOf` member, so not the schema's own word. */
  inherited: boolean;
}

export interface Union {
  kind: "oneOf" | "anyOf";
  node: Node;
  branches: Node[];
}

/** A schema with `$ref`, `allOf` and spelling taken out, one level deep. */
export interface Shape {
  /** What it was made from. */
  schemas: readonly Node[];
  /** Unions whose branch is already among `schemas`. */
  settled: readonly Node[];
  /** Every schema object that was merged in, outermost first. */
  parts: Node[];
  /** Allowed types other than null. Undefined allows all; empty allows none. */
  types: Set<string> | undefined;
  nullable: boolean;
  typeNode: Node | undefined;
  /** The flag that made it nullable, where one did. */
  nullNode: Node | undefined;
  /** Allowed values by canonical spelling, where they are listed. */
  values: Map<string, Node> | undefined;
  properties: Map<string, Node[]>;
  required: Map<string, Node>;
  unions: Union[];
  settings: Map<string, Setting[]>;
}

/** Undefined is no opinion. */
interface Typing {
  types?: Set<string> | undefined;
  nullable?: boolean | undefined;
}

function both(a: Typing, b: Typing): Typing {
  const types =
    a.types && b.types
      ? new Set([...a.types, ...b.types].filter((type) => allowsType(a.types, type) && allowsType(b.types, type)))
      : (a.types ?? b.types);
  return { types, nullable: a.nullable === false ? false : (b.nullable ?? a.nullable) };
}

function typingOf(names: readonly unknown[]): Typing {
  const types = new Set(names.map((name) => (name === "file" ? "string" : String(name))));
  if (types.has("number")) types.delete("integer");
  const nullable = types.delete("null");
  return { types, nullable };
}

const hasOnly = (schema: unknown, keys: readonly string[]): boolean =>
  isRecord(schema) && Object.keys(schema).every((key) => keys.includes(key));

function isNullSchema(schema: unknown): boolean {
  if (!hasOnly(schema, ["type", "enum", "const", "nullable"])) return false;
  const { type, enum: values, const: value } = schema as Data;
  return String(type) === "null" || value === null || (Array.isArray(values) && canonical(values) === "[null]");
}

function valuesOf(schema: Node): Node[] | undefined {
  const { const: value, enum: values } = schema.value as Data;
  if (value !== undefined) return [implied(schema, "const", value)];
  return Array.isArray(values) ? items(implied(schema, "enum", values)) : undefined;
}

class Flattener {
  private readonly seen = new Map<unknown, Typing>();
  readonly shape: Shape;

  constructor(schemas: readonly Node[], settled: readonly Node[]) {
    this.shape = {
      schemas,
      settled,
      parts: [],
      types: undefined,
      nullable: false,
      typeNode: undefined,
      nullNode: undefined,
      values: undefined,
      properties: new Map(),
      required: new Map(),
      unions: [],
      settings: new Map(),
    };
  }

  visit(node: Node, inherited: boolean): Typing {
    const schema = node.value;
    if (schema === false) {
      this.shape.typeNode = node;
      return typingOf([]);
    }
    if (!isRecord(schema)) return {};
    const known = this.seen.get(schema);
    if (known) return known;
    this.seen.set(schema, {});
    this.shape.parts.push(node);
    const target = targetOf(node);
    for (const key in schema) if (key !== "$ref" || !target) this.take(node, key, schema[key], inherited);
    let typing = this.ownTyping(node);
    if (target) typing = both(typing, this.visit(target, inherited));
    if (schema.allOf) {
      for (const member of items(implied(node, "allOf", schema.allOf))) typing = both(typing, this.visit(member, true));
    }
    if (schema.oneOf) typing = this.takeUnion(implied(node, "oneOf", schema.oneOf), typing, inherited);
    if (schema.anyOf) typing = this.takeUnion(implied(node, "anyOf", schema.anyOf), typing, inherited);
    if (schema.nullable === true || schema["x-nullable"] === true) {
      this.shape.nullNode ??= implied(node, schema.nullable ? "nullable" : "x-nullable", true);
      typing = { ...typing, nullable: true };
    }
    this.seen.set(schema, typing);
    return typing;
  }

  private take(node: Node, key: string, value: unknown, inherited: boolean): void {
    switch (key) {
      case "properties":
        if (isRecord(value)) {
          const holder = implied(node, key, value);
          for (const name in value) append(this.shape.properties, name, implied(holder, name, value[name]));
        }
        return;
      case "required":
        if (!Array.isArray(value)) break;
        for (const name of items(implied(node, key, value))) this.shape.required.set(String(name.value), name);
        return;
      case "type":
        if (value === "file") this.take(node, "format", "binary", inherited);
        return;
      case "allOf":
      case "oneOf":
      case "anyOf":
      case "enum":
      case "const":
      case "nullable":
      case "x-nullable":
        return;
    }
    const spelled = respell(node.value, key, value);
    if (spelled)
      append(this.shape.settings, spelled[0], { value: spelled[1], doc: node.doc, parent: node, key, inherited });
  }

  private ownTyping(node: Node): Typing {
    const values = valuesOf(node);
    if (values) this.limitTo(values);
    const type = own(node.value, "type");
    if (type === undefined) return values ? typingOf(values.map(({ value }) => jsonTypeOf(value))) : {};
    this.shape.typeNode ??= implied(node, "type", type);
    return typingOf(Array.isArray(type) ? type : [type]);
  }

  private limitTo(values: Node[]): void {
    const before = this.shape.values;
    const spelled = values.map((value): [string, Node] => [canonical(value.value), value]);
    this.shape.values = new Map(spelled.filter(([key]) => !before || before.has(key)));
  }

  private takeNull(branch: Node): boolean {
    const target = hasOnly(branch.value, ["$ref"]) ? targetOf(branch) : undefined;
    if (!isNullSchema((target ?? branch).value)) return false;
    if (target) this.shape.parts.push(target);
    return true;
  }

  /** A union that only spells nullability, a list of types or a list of values is read as that. */
  private takeUnion(list: Node, typing: Typing, inherited: boolean): Typing {
    if (this.shape.settled.some((settled) => settled.value === list.value)) return typing;
    const all = items(list);
    const branches = all.filter((branch) => !this.takeNull(branch));
    const withNull = (inner: Typing): Typing =>
      both(typing, branches.length < all.length ? { ...inner, nullable: true } : inner);
    const [first] = branches;
    if (!first) return all.length > 0 ? withNull(typingOf([])) : typing;
    if (branches.length === 1) return withNull(this.visit(first, inherited));
    const types = branches.flatMap((branch) => own(branch.value, "type") ?? []);
    // `oneOf: [integer, number]` refuses every integer, so it is not the list of those two types.
    const overlaps = list.key === "oneOf" && types.includes("integer") && types.includes("number");
    if (!overlaps && branches.every((branch) => hasOnly(branch.value, ["type"]) && own(branch.value, "type"))) {
      this.shape.typeNode ??= list;
      return withNull(typingOf(types));
    }
    const listed = (branch: Node): boolean =>
      hasOnly(branch.value, ["type", "enum", "const", "title", "description"]) && valuesOf(branch) !== undefined;
    if (branches.every(listed)) return withNull(this.takeListedValues(list, branches, inherited));
    this.shape.unions.push({ kind: list.key === "oneOf" ? "oneOf" : "anyOf", node: list, branches });
    return withNull({});
  }

  private takeListedValues(list: Node, branches: Node[], inherited: boolean): Typing {
    const values = branches.flatMap((branch) => valuesOf(branch) ?? []);
    this.limitTo(values);
    for (const branch of branches) {
      const name = canonical(valuesOf(branch)?.[0]?.value);
      for (const [key, note] of members(branch)) {
        if (key === "title" || key === "description")
          append(this.shape.settings, `${key} of ${name}`, { ...note, inherited });
      }
    }
    this.shape.typeNode ??= list;
    return typingOf(
      branches.flatMap((b) => own(b.value, "type") ?? (valuesOf(b) ?? []).map(({ value }) => jsonTypeOf(value))),
    );
  }
}

export function flatten(schemas: readonly Node[], settled: readonly Node[]): Shape {
  const flattener = new Flattener(schemas, settled);
  let typing: Typing = {};
  for (const schema of schemas) typing = both(typing, flattener.visit(schema, schemas.length > 1));
  const { shape } = flattener;
  shape.types = typing.types;
  shape.nullable = typing.nullable === true;
  // `enum: [null]` is how 3.0 spells `type: "null"`.
  if (shape.types?.size === 0 && shape.nullable) shape.values = undefined;
  return shape;
}

/** The setting that counts where several schemas give one: the schema's own, else the last `allOf` member's. */
export function settingOf(shape: Shape, key: string): Setting | undefined {
  const all = shape.settings.get(key);
  return all && (all.find((setting) => !setting.inherited) ?? all.at(-1));
}
