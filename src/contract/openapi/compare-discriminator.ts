import { append, cached, own, split } from "../../support/values.js";
import { compareRest, transition } from "./compare-data.js";
import type { Scope } from "./comparison.js";
import { schemasOf } from "./components.js";
import { BREAKING, type Effect, NARROWED, UNDECIDED, WIDENED } from "./facts.js";
import { type Shape, settingOf } from "./flatten.js";
import { labelOf, schemaName, show } from "./label.js";
import type { OpenApiSpec } from "./load.js";
import { child, implied, items, members, type Node } from "./node.js";
import { targetIfAny } from "./refs.js";

const known = new WeakMap<OpenApiSpec, Map<unknown, Node[]>>();

/** The named schemas that extend each schema through `allOf`. */
function subtypesIn(spec: OpenApiSpec): Map<unknown, Node[]> {
  return cached(known, spec, () => {
    const subtypes = new Map<unknown, Node[]>();
    for (const schema of schemasOf(spec).values())
      for (const member of items(child(schema, "allOf"))) append(subtypes, targetIfAny(member)?.value, schema);
    return subtypes;
  });
}

/** The schema that each value selects, implicit ones included: https://spec.openapis.org/oas/v3.1.1#discriminator-object */
function mappingOf(
  spec: OpenApiSpec,
  shape: Shape,
  discriminator: Node,
): Map<string, [entry: Node, schema: Node | undefined]> {
  const mapping = new Map<string, [Node, Node | undefined]>();
  for (const [value, entry] of members(child(discriminator, "mapping"))) {
    const ref = /[#/]|\.(json|ya?ml)$/.test(String(entry.value)) ? entry.value : `#/components/schemas/${entry.value}`;
    mapping.set(value, [entry, targetIfAny({ ...entry, value: { $ref: ref } })]);
  }
  const explicit = new Set([...mapping.values()].map(([, schema]) => schema?.value));
  const branches = shape.unions.flatMap((union) => union.branches).map(targetIfAny);
  for (const target of branches.length > 0 ? branches : (subtypesIn(spec).get(discriminator.parent?.value) ?? [])) {
    const name = target && !explicit.has(target.value) ? schemaName(target) : undefined;
    if (name && !mapping.has(name)) mapping.set(name, [implied(discriminator, "mapping", name), target]);
  }
  return mapping;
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
  const mapping = mappingOf(scope.all.now, now, after);
  // A subtype inherits the discriminator, but a value of it is never one of its siblings.
  const isSubtype = [...mapping.values()].some(
    ([, schema]) => schema?.value !== after.parent?.value && now.parts.some((part) => part.value === schema?.value),
  );
  if (isSubtype && now.unions.length === 0) return;
  const { removed, added, kept } = split(mappingOf(scope.all.old, old, before), mapping);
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
