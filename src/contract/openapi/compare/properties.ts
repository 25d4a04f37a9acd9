import { ownText, split } from "../../../support/values.js";
import type { Candidate } from "../../renames.js";
import { outline } from "../read/fingerprint.js";
import type { Shape } from "../read/flatten.js";
import { labelOf } from "../read/label.js";
import { type Node, placeOf } from "../read/node.js";
import type { Shapes } from "../read/shapes.js";
import type { Scope } from "./engine/comparison.js";
import { addition, type Effect, type Fact, NARROWED, removal, renaming, WIDENED } from "./engine/facts.js";
import type { EdgeDirection } from "./engine/graph.js";
import { targetOf } from "./targets.js";

interface Property {
  name: string;
  node: Node;
  nodes: Node[];
  required: boolean;
  shape: Shape;
}

function propertyOf(shapes: Shapes, owner: Shape, name: string, nodes: Node[]): Property {
  return { name, nodes, node: nodes[0] as Node, required: owner.required.has(name), shape: shapes.of(nodes) };
}

function accessOf({ shape }: Property): EdgeDirection {
  if (shape.settings.has("readOnly")) return "readOnly";
  return shape.settings.has("writeOnly") ? "writeOnly" : "same";
}

/** A read-only property is never sent, and a write-only one never received. */
function reportFor(scope: Scope, property: Property, fact: Fact): void {
  const access = accessOf(property);
  (access === "same" ? scope : scope.under(access)).report(fact);
}

function isClosed(shape: Shape): boolean {
  const rest = shape.settings.get("additionalProperties") ?? shape.settings.get("unevaluatedProperties") ?? [];
  return rest.some((setting) => setting.value === false);
}

export function accessFact(key: string, effect: Effect, old: Node | undefined, now: Node | undefined): Fact {
  const message = `${labelOf((now ?? old)?.parent)} is ${now ? "now" : "no longer"} ${key}`;
  return { code: "access-changed", effect, message, old, now };
}

function compareAccess(scope: Scope, old: Property, now: Property): void {
  for (const key of ["readOnly", "writeOnly"] as const) {
    const [before, after] = [old.shape.settings.get(key)?.[0], now.shape.settings.get(key)?.[0]];
    if (Boolean(before) === Boolean(after)) continue;
    const lost = after ? removal(old.required) : addition(now.required);
    const effect: Effect =
      key === "readOnly" ? { request: lost.request, response: "safe" } : { request: "safe", response: lost.response };
    scope.report(accessFact(key, effect, before, after));
  }
}

function requiredFact(label: string, isRequired: boolean, old: Node | undefined, now: Node | undefined): Fact {
  return isRequired
    ? { code: "property-became-required", effect: NARROWED, message: `${label} is now required`, old, now }
    : { code: "property-became-optional", effect: WIDENED, message: `${label} is now optional`, old, now };
}

function compareKept(scope: Scope, old: Property, now: Property): void {
  const access = accessOf(old) === accessOf(now) ? accessOf(now) : "same";
  if (old.required !== now.required) {
    reportFor(scope, now, requiredFact(labelOf(now.node), now.required, old.node, now.node));
  }
  compareAccess(scope, old, now);
  if (!scope.unchanged(old.nodes, now.nodes)) scope.shapes(old.shape, now.shape, now.node, access);
}

/** Only the property's own description counts: one that comes with a shared type says nothing about this field. */
function descriptionOf(nodes: Node[]): string | undefined {
  return nodes.map((node) => ownText(node.value, "description")).find(Boolean);
}

function compareOneSided(scope: Scope, old: Shape, now: Shape, removed: Property[], added: Property[]): void {
  const common = new Set(
    [...old.properties].filter(([name]) => now.properties.has(name)).map(([, n]) => descriptionOf(n)),
  );
  const paired = scope.all.pairer.pair(removed, added, (property): Candidate => {
    const spec = removed.includes(property) ? scope.all.old : scope.all.now;
    const description = descriptionOf(property.nodes);
    return {
      name: property.name,
      place: placeOf(property.node),
      shape: outline(spec.shapes, property.shape),
      target: targetOf(scope.all, spec, property.shape),
      description: common.has(description) ? undefined : description,
    };
  });
  for (const { old: before, now: after, confidence } of paired.renamed) {
    reportFor(scope, before, {
      code: "property-renamed",
      effect: renaming(before.required, after.required, isClosed(now)),
      message: `${labelOf(before.node)} is renamed to ${after.name}`,
      ...{ old: before.node, now: after.node, from: before.name, to: after.name, confidence },
    });
    compareKept(scope, before, after);
  }
  for (const property of paired.removed) {
    const { node, name, required } = property;
    const effect = removal(required, isClosed(now) || (now.required.has(name) && !required));
    reportFor(scope, property, {
      code: "property-removed",
      effect,
      message: `${labelOf(node)} is removed`,
      old: node,
      from: name,
    });
  }
  // A name that was free for a map's values now has a schema of its own.
  const wasMap = old.settings.has("patternProperties") || (old.settings.has("additionalProperties") && !isClosed(old));
  for (const property of paired.added) {
    const { node, name, required } = property;
    const effect: Effect = wasMap && !required ? { request: "risky", response: "safe" } : addition(required);
    const message = `${labelOf(node)} is added${required ? " and is required" : ""}`;
    reportFor(scope, property, { code: "property-added", effect, message, now: node, to: name });
  }
}

export function compareProperties(scope: Scope, old: Shape, now: Shape): void {
  const before = (name: string, nodes: Node[]): Property => propertyOf(scope.all.old.shapes, old, name, nodes);
  const after = (name: string, nodes: Node[]): Property => propertyOf(scope.all.now.shapes, now, name, nodes);
  const { removed, added, kept } = split(old.properties, now.properties);
  for (const [name, oldNodes, newNodes] of kept) {
    if (old.required.has(name) === now.required.has(name) && scope.unchanged(oldNodes, newNodes)) continue;
    compareKept(scope, before(name, oldNodes), after(name, newNodes));
  }
  if (removed.length + added.length > 0) {
    compareOneSided(
      scope,
      old,
      now,
      removed.map((entry) => before(...entry)),
      added.map((entry) => after(...entry)),
    );
  }
  // `required` may name a property that this schema does not describe.
  const required = split(old.required, now.required);
  for (const [name, node] of [...required.removed, ...required.added]) {
    if (old.properties.has(name) || now.properties.has(name)) continue;
    const isRequired = now.required.has(name);
    const label = `${labelOf(node.parent?.parent)}.${name}`;
    scope.report(requiredFact(label, isRequired, isRequired ? undefined : node, isRequired ? node : undefined));
  }
}
