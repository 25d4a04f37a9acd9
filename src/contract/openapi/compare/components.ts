import { canonical, split, unique } from "../../../support/values.js";
import { bodyOf, responseOf } from "../read/bodies.js";
import { sectionsOf } from "../read/components.js";
import { fingerprint } from "../read/fingerprint.js";
import type { OpenApiSpec } from "../read/load.js";
import { child, members, type Node } from "../read/node.js";
import { fieldsOf } from "../read/operations.js";
import { toParameter } from "../read/parameters.js";
import { targetIfAny } from "../read/refs.js";
import { compareBody, compareContentNodes } from "./bodies.js";
import { compareData, inlined } from "./data.js";
import type { Comparison } from "./engine/comparison.js";
import { SAFE, TEXT } from "./engine/facts.js";
import { changedVertices, type Vertex } from "./engine/graph.js";
import { compareParameter } from "./parameters.js";

interface Section {
  name: string;
  old: Map<string, Node>;
  now: Map<string, Node>;
}

const SINGULAR = new Map([
  ["schemas", "Schema"],
  ["requestBodies", "Request body"],
  ["pathItems", "Path item"],
  ["mediaTypes", "Media type"],
]);

const nounOf = (section: string): string =>
  SINGULAR.get(section) ?? section.replace(/s$/, "").replace(/^./, (c) => c.toUpperCase());

/** A component that only points into another file, or at another component, stands for what it points at. */
function isTouched(all: Comparison, node: Node): boolean {
  const target = targetIfAny(node);
  const isAlias =
    target !== undefined &&
    (target.doc !== node.doc || [all.old, all.now].some(({ shapes }) => shapes.skipped.has(node.value)));
  return all.touched.has(node.value) || (isAlias && all.touched.has(target.value));
}

function compareComponent(all: Comparison, section: string, old: Node, now: Node): void {
  const scope = all.scope();
  const owner = (): string => `${nounOf(section)} ${now.key}`;
  if (section === "schemas") scope.schemas([old], [now]);
  else if (section === "parameters")
    compareParameter(scope, "parameter", toParameter(old), toParameter(now), compareContentNodes);
  else if (section === "examples") compareData(scope, owner, "example", [old, now]);
  else if (section === "headers") {
    compareParameter(scope, "header", toParameter(old, old.key), toParameter(now, now.key), compareContentNodes);
  } else if (section === "requestBodies") compareBody(scope, bodyOf(old), bodyOf(now));
  else if (section === "responses")
    compareBody(scope, responseOf({ spec: all.old, node: old }, old), responseOf({ spec: all.now, node: now }, now));
  else compareData(scope, owner, "definition", [old, now], ["keyword-changed", SAFE]);
}

function printOf(all: Comparison, spec: OpenApiSpec, section: string, node: Node): string {
  return section === "schemas"
    ? fingerprint(spec.shapes, spec.shapes.of([node]), 2)
    : canonical(inlined(all.scope(), node));
}

/** The comparisons that took an old schema for a schema of another name, or for an inline one. */
function successorsOf(all: Comparison, node: Node): [name: string | undefined, Vertex][] {
  return [...(all.pairs.get(all.old.shapes.of([node])) ?? [])].map(([shape, vertex]) => {
    const holder = shape.parts[0]?.parent?.key;
    return [holder === "schemas" || holder === "definitions" ? shape.parts[0]?.key : undefined, vertex];
  });
}

/** A schema's name is not drift, but when its meaning changed too, pages that use the old name are wrong. */
function reportReplaced(all: Comparison, section: Section, changed: Set<Vertex>): void {
  for (const [name, old] of split(section.old, section.now).removed) {
    const successors = successorsOf(all, old);
    const [to] = successors[0] ?? [];
    if (to === undefined || !successors.every(([other, vertex]) => other === to && changed.has(vertex))) continue;
    if (section.old.has(to)) {
      all
        .scope()
        .report({ code: "schema-removed", effect: SAFE, message: `Schema ${name} is removed`, old, from: name });
    } else {
      const message = `Schema ${name} is renamed to ${to}`;
      const now = section.now.get(to);
      all.scope().report({ code: "schema-renamed", effect: SAFE, message, old, now, from: name, to, confidence: 0.85 });
    }
  }
}

function pairUnused(all: Comparison, { name: section, old, now }: Section): void {
  const { removed, added } = split(old, now);
  const fresh = added.filter(([, node]) => !isTouched(all, node)).map(([, node]) => node);
  const gone = removed.filter(([, node]) => !isTouched(all, node));
  const prints = gone.length > 0 ? fresh.map((node) => printOf(all, all.now, section, node)) : [];
  for (const [, node] of prints.length > 0 ? gone : []) {
    const index = prints.indexOf(printOf(all, all.old, section, node));
    const partner = fresh[index];
    if (!partner) continue;
    prints[index] = "";
    all.touch([node, partner]);
    compareComponent(all, section, node, partner);
  }
}

function reportUnused(all: Comparison, { name: section, old, now }: Section): void {
  const { removed, added } = split(old, now);
  const kind = section === "schemas" ? "schema" : "component";
  const effect = section === "examples" ? TEXT : SAFE;
  const scope = all.scope();
  // "Parameter limit is removed" would read as if an operation had lost it.
  const sentence = (name: string, verb: string): { message: string; identity: string } => {
    const identity = `${nounOf(section)} ${name} is ${verb}`;
    return { identity, message: kind === "schema" ? identity : `The component ${section}/${name} is ${verb}` };
  };
  for (const [name, node] of removed.filter(([, one]) => !isTouched(all, one))) {
    scope.report({
      code: `${kind}-removed`,
      effect,
      ...sentence(name, "removed"),
      old: node,
      from: name,
    });
  }
  for (const [name, node] of added.filter(([, one]) => !isTouched(all, one))) {
    scope.report({
      code: `${kind}-added`,
      effect,
      ...sentence(name, "added"),
      now: node,
      to: name,
    });
  }
}

/** The `$defs` of schemas that both specs have, which are components by another route. */
function localSections({ old, now }: Section): Section[] {
  return split(old, now).kept.flatMap(([, a, b]) => {
    const [before, after] = [a, b].map((node) => members(child(node, "$defs"))) as [
      Map<string, Node>,
      Map<string, Node>,
    ];
    return before.size + after.size > 0 ? [{ name: "schemas", old: before, now: after }] : [];
  });
}

/** Compares the components that no operation's comparison went through. Run it after those. */
export async function compareComponents(all: Comparison): Promise<void> {
  const [before, after] = [sectionsOf(all.old), sectionsOf(all.now)];
  const sections: Section[] = [];
  for (const name of unique([...before.keys(), ...after.keys()])) {
    if (name.startsWith("x-")) compareData(all.scope(), () => "Components", name, [before.get(name), after.get(name)]);
    else if (name !== "securitySchemes")
      sections.push({ name, old: fieldsOf(before.get(name)), now: fieldsOf(after.get(name)) });
  }
  const schemas = sections.filter((section) => section.name === "schemas");
  sections.push(...schemas.flatMap(localSections));
  for (const section of sections) {
    for (const [, old, now] of split(section.old, section.now).kept) {
      const compared = isTouched(all, old) && isTouched(all, now);
      if (!compared && !all.unchanged(old, now)) compareComponent(all, section.name, old, now);
    }
  }
  await all.finishPairs();
  for (const section of sections) pairUnused(all, section);
  await all.finishPairs();
  for (const section of schemas) reportReplaced(all, section, changedVertices(all.vertices));
  for (const section of sections) reportUnused(all, section);
}
