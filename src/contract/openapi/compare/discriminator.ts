import { append, cached, own, split } from "../../../support/values.js";
import { schemasOf } from "../read/components.js";
import { type Shape, settingOf } from "../read/flatten.js";
import { labelOf, schemaName, show } from "../read/label.js";
import type { OpenApiSpec } from "../read/load.js";
import { child, implied, items, members, type Node } from "../read/node.js";
import { targetIfAny } from "../read/refs.js";
import { compareRest, transition } from "./data.js";
import type { Scope } from "./engine/comparison.js";
import { BREAKING, type Effect, NARROWED, UNDECIDED, WIDENED } from "./engine/facts.js";

const known = new WeakMap<OpenApiSpec, Map<unknown, Node[]>>();

/** The named schemas that add to each schema through `allOf`. One that only wraps it is another name for it. */
function subtypesIn(spec: OpenApiSpec): Map<unknown, Node[]> {
  return cached(known, spec, () => {
    const subtypes = new Map<unknown, Node[]>();
    for (const schema of schemasOf(spec).values()) {
      const parts = items(child(schema, "allOf"));
      if (parts.length > 1 || child(schema, "properties"))
        for (const part of parts) append(subtypes, targetIfAny(part)?.value, schema);
    }
    return subtypes;
  });
}

/** The schema that each value selects, implicit ones included: https://spec.openapis.org/oas/v3.1.1#discriminator-object */
function mappingOf(shape: Shape, discriminator: Node): Map<string, [entry: Node, schema: Node | undefined]> {
  const mapping = new Map<string, [Node, Node | undefined]>();
  for (const [value, entry] of members(child(discriminator, "mapping"))) {
    const ref = /[#/]|\.(json|ya?ml)$/.test(String(entry.value)) ? entry.value : `#/components/schemas/${entry.value}`;
    mapping.set(value, [entry, targetIfAny({ ...entry, value: { $ref: ref } })]);
  }
  const explicit = new Set([...mapping.values()].map(([, schema]) => schema?.value));
  for (const target of shape.unions.flatMap((union) => union.branches).map(targetIfAny)) {
    const name = target && !explicit.has(target.value) ? schemaName(target) : undefined;
    if (name && !mapping.has(name)) mapping.set(name, [implied(discriminator, "mapping", name), target]);
  }
  return mapping;
}

/** With neither a mapping nor a union, any schema below the discriminator's own may be selected by its name. */
function descendantsOf(spec: OpenApiSpec, discriminator: Node): Map<string, Node> {
  const found = new Map<string, Node>();
  const add = (parent: Node | undefined): void => {
    for (const schema of (parent && subtypesIn(spec).get(parent.value)) ?? []) found.set(schema.key, schema);
  };
  add(discriminator.parent);
  for (const schema of found.values()) add(schema);
  return found;
}

export function compareDiscriminator(scope: Scope, old: Shape, now: Shape): void {
  const [before, after] = [settingOf(old, "discriminator"), settingOf(now, "discriminator")];
  const owner = (): string => `${labelOf((after ?? before)?.parent)} discriminator`;
  const report = (sentence: string, effect: Effect, from?: Node, to?: Node): void =>
    scope.report({ code: "discriminator-changed", effect, message: `${owner()} ${sentence}`, old: from, now: to });
  const [oldName, newName] = [own(before?.value, "propertyName"), own(after?.value, "propertyName")];
  if (!before || !after) {
    report(transition(oldName, newName), after ? NARROWED : WIDENED, before, after);
    return;
  }
  if (oldName !== newName) report(transition(oldName, newName), BREAKING, before, after);
  const mapping = mappingOf(now, after);
  const descendants = mapping.size === 0 ? descendantsOf(scope.all.now, after) : undefined;
  // A subtype inherits the discriminator, but a value of it is never one of its siblings.
  const subtypes = [...(descendants?.values() ?? [...mapping.values()].map(([, schema]) => schema))];
  const isSubtype = subtypes.some(
    (schema) => schema?.value !== after.parent?.value && now.parts.some((part) => part.value === schema?.value),
  );
  if (isSubtype && now.unions.length === 0) return;
  for (const [, a, b] of descendants ? split(descendantsOf(scope.all.old, before), descendants).kept : [])
    scope.schemas([a], [b]);
  const { removed, added, kept } = split(mappingOf(old, before), mapping);
  for (const [value, [entry]] of removed) report(`value ${show(value)} is removed`, NARROWED, entry);
  for (const [value, [entry]] of added) {
    report(`value ${show(value)} is added`, { request: "safe", response: "risky" }, undefined, entry);
  }
  for (const [value, [oldEntry, oldSchema], [newEntry, newSchema]] of kept) {
    if (oldSchema && newSchema) scope.schemas([oldSchema], [newSchema]);
    else if (oldEntry.value !== newEntry.value)
      report(`value ${show(value)} selects another schema`, UNDECIDED, oldEntry, newEntry);
  }
  compareRest(scope, owner, [members(before), members(after)], ["propertyName", "mapping"]);
}
