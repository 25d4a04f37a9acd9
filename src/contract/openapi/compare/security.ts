import { split, unique } from "../../../support/values.js";
import { labelOf } from "../read/label.js";
import type { Node } from "../read/node.js";
import { mechanismKey, type Requirement, requirementsOf, type Scheme, schemesOf } from "../read/security.js";
import type { Comparison, Scope } from "./comparison.js";
import { compareData, compareRest, transition } from "./data.js";
import { BREAKING, NARROWED, SAFE, TEXT } from "./facts.js";
import type { Vertex } from "./graph.js";

export interface Schemes {
  /** The new name of each old scheme that has one. */
  newNames: Map<string, string>;
  /** The comparison of each scheme, by its new name. */
  vertices: Map<string, Vertex>;
}

function compareScheme(scope: Scope, name: string, old: Scheme, now: Scheme): void {
  const owner = (): string => `Security scheme ${name}`;
  for (const key of unique([...old.mechanism.keys(), ...now.mechanism.keys()])) {
    const [before, after] = [old.mechanism.get(key), now.mechanism.get(key)];
    if (before === after) continue;
    const message = `${owner()}: ${key} ${transition(before, after)}`;
    const effect = before === undefined ? SAFE : BREAKING;
    scope.report({ code: "security-scheme-changed", effect, message, old: old.node, now: now.node });
  }
  const { removed, added, kept } = split(old.scopes, now.scopes);
  for (const [key, node] of removed) {
    const effect = { request: "risky", response: "safe" } as const;
    scope.report({ code: "security-scheme-changed", effect, message: `${owner()}: ${key} is removed`, old: node });
  }
  for (const [key, node] of added) {
    scope.report({ code: "security-scheme-changed", effect: SAFE, message: `${owner()}: ${key} is added`, now: node });
  }
  for (const [key, a, b] of kept) compareData(scope, owner, key, [a, b], ["description-changed", TEXT]);
  const hint = "bearerFormat";
  compareData(scope, owner, hint, [old.rest.get(hint), now.rest.get(hint)], ["description-changed", TEXT]);
  compareRest(scope, owner, [old.rest, now.rest], [hint]);
}

/** A scheme's name never reaches a client, so one with the same mechanism under a new name is the same scheme. */
export function compareSchemes(all: Comparison): Schemes {
  const { removed, added, kept } = split(schemesOf(all.old), schemesOf(all.now));
  const schemes: Schemes = { newNames: new Map(), vertices: new Map() };
  const compare = (oldName: string, newName: string, old: Scheme, now: Scheme): void => {
    const scope = all.scope();
    compareScheme(scope, newName, old, now);
    schemes.newNames.set(oldName, newName);
    schemes.vertices.set(newName, scope.vertex);
  };
  for (const [name, old, now] of kept) compare(name, name, old, now);
  for (const [name, old] of removed) {
    const partner = added.find(
      ([other, now]) => !schemes.vertices.has(other) && mechanismKey(now) === mechanismKey(old),
    );
    const message = `Security scheme ${name} is removed`;
    if (partner) compare(name, partner[0], old, partner[1]);
    else all.scope().report({ code: "component-removed", effect: SAFE, message, old: old.node });
  }
  for (const [name, now] of added.filter(([other]) => !schemes.vertices.has(other))) {
    all
      .scope()
      .report({ code: "component-added", effect: SAFE, message: `Security scheme ${name} is added`, now: now.node });
  }
  return schemes;
}

function spell(requirements: Requirement[]): string {
  const one = (requirement: Requirement): string =>
    [...requirement]
      .map(([name, scopes]) => (scopes.length > 0 ? `${name} (${unique(scopes).sort().join(", ")})` : name))
      .sort()
      .join(" and ") || "none";
  return unique(requirements.map(one)).sort().join(" or ");
}

/** Whether a client that has `held` can meet `asked`. */
function meets(held: Requirement, asked: Requirement): boolean {
  return [...asked].every(
    ([name, scopes]) => held.has(name) && scopes.every((scope) => held.get(name)?.includes(scope)),
  );
}

export function compareSecurity(scope: Scope, schemes: Schemes, old: Node | undefined, now: Node | undefined): void {
  if (!old && !now) return;
  const renamed = (one: Requirement): Requirement =>
    new Map([...one].map(([n, scopes]) => [schemes.newNames.get(n) ?? n, scopes]));
  const [before, after] = [requirementsOf(old).map(renamed), requirementsOf(now)];
  for (const name of unique(before.flatMap((requirement) => [...requirement.keys()]))) {
    const vertex = schemes.vertices.get(name);
    if (vertex) scope.vertex.edges.push(["same", vertex]);
  }
  const [from, to] = [spell(before), spell(after)];
  if (from === to) return;
  const tightened = before.some((held) => !after.some((asked) => meets(held, asked)));
  const holder = [now, old].find((node) => node?.parent?.parent) ?? now ?? old;
  scope.report({
    code: tightened ? "security-tightened" : "security-relaxed",
    effect: tightened ? NARROWED : SAFE,
    message: `${labelOf(holder?.parent?.parent ? holder.parent : undefined, "The API")}: security changes from ${from} to ${to}`,
    ...{ old, now, from, to },
  });
}
