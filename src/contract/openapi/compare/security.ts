import { split, unique } from "../../../support/values.js";
import { labelOf } from "../read/label.js";
import type { Node } from "../read/node.js";
import { mechanismKey, type Requirement, requirementsOf, type Scheme, schemesOf } from "../read/security.js";
import { compareData, compareRest, transition } from "./data.js";
import type { Comparison, Scope } from "./engine/comparison.js";
import { BREAKING, type Fact, NARROWED, SAFE, TEXT, UNDECIDED } from "./engine/facts.js";
import type { Vertex } from "./engine/graph.js";

export interface Schemes {
  /** The new name of each old scheme that has one. */
  newNames: Map<string, string>;
  /** The comparison of each scheme, by its new name. */
  vertices: Map<string, Vertex>;
  old: Map<string, Scheme>;
  now: Map<string, Scheme>;
  /** For each old scheme that shares its successor with another, the change that says so. */
  merges: Map<string, Fact>;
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

function noteMerge(scope: Scope, schemes: Schemes, name: string, heir: string, removal: Fact): void {
  const fact = { ...removal, identity: removal.message, message: `Security scheme ${name} is merged into ${heir}` };
  scope.report(fact);
  schemes.newNames.set(name, heir);
  // All the schemes of the merge are places of the change, so that a sync leaves no name without its scheme.
  for (const [member, successor] of schemes.newNames) {
    if (successor !== heir || member === heir || schemes.merges.has(member)) continue;
    schemes.merges.set(member, fact);
    scope.report({ ...fact, old: schemes.old.get(member)?.node, now: schemes.now.get(heir)?.node });
  }
}

/** A scheme's name never reaches a client, so one with the same mechanism under a new name is the same scheme. */
export function compareSchemes(all: Comparison): Schemes {
  const both = { old: schemesOf(all.old), now: schemesOf(all.now) };
  const { removed, added, kept } = split(both.old, both.now);
  const schemes: Schemes = { ...both, newNames: new Map(), vertices: new Map(), merges: new Map() };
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
    const fact: Fact = { code: "component-removed", effect: SAFE, message, old: old.node };
    const [heir] = [...added, ...both.now].find(([, now]) => mechanismKey(now) === mechanismKey(old)) ?? [];
    if (partner) compare(name, partner[0], old, partner[1]);
    else if (heir === undefined) all.scope().report(fact);
    else noteMerge(all.scope(), schemes, name, heir, fact);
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

function withNames(requirement: Requirement, nameOf: (name: string) => string): Requirement {
  const renamed: Requirement = new Map();
  for (const [name, scopes] of requirement)
    renamed.set(nameOf(name), [...(renamed.get(nameOf(name)) ?? []), ...scopes]);
  return renamed;
}

const namesIn = (requirements: Requirement[]): string[] => unique(requirements.flatMap((one) => [...one.keys()]));

/** What goes over the wire for a scheme. One that is not defined is known only by its name. */
function wireOf(defined: Map<string, Scheme>, name: string): string {
  const scheme = defined.get(name);
  return scheme ? mechanismKey(scheme) : name;
}

/** Where several schemes of one mechanism could be the successor of one that is gone, it is the one that is asked for. */
function successorOf(schemes: Schemes, name: string, asked: string[]): string {
  const usual = schemes.newNames.get(name) ?? name;
  if (schemes.now.has(name) || asked.includes(usual)) return usual;
  const isHeir = (other: string): boolean =>
    wireOf(schemes.now, other) === wireOf(schemes.old, name) && (schemes.merges.has(name) || !schemes.old.has(other));
  return asked.find(isHeir) ?? usual;
}

const isTightened = (before: Requirement[], after: Requirement[]): boolean =>
  before.some((held) => !after.some((asked) => meets(held, asked)));

export function compareSecurity(scope: Scope, schemes: Schemes, old: Node | undefined, now: Node | undefined): void {
  if (!old && !now) return;
  const [written, after] = [requirementsOf(old), requirementsOf(now)];
  const before = written.map((one) => withNames(one, (name) => successorOf(schemes, name, namesIn(after))));
  for (const merge of unique(namesIn(written).flatMap((name) => schemes.merges.get(name) ?? [])))
    scope.report({ ...merge, old, now });
  for (const name of namesIn(before)) {
    const vertex = schemes.vertices.get(name);
    if (vertex) scope.vertex.edges.push(["same", vertex]);
  }
  const [from, to] = [spell(before), spell(after)];
  if (from === to) return;
  const tightened = isTightened(before, after);
  // Another scheme of the same mechanism is sent in the same way, but may stand for other credentials.
  const onWire = (all: Requirement[]): Requirement[] =>
    all.map((one) => withNames(one, (name) => wireOf(schemes.now, name)));
  const isMore = (asked: Requirement): boolean => before.every((held) => asked.size > held.size);
  const isCertain = after.every(isMore) || isTightened(onWire(before), onWire(after));
  const holder = [now, old].find((node) => node?.parent?.parent) ?? now ?? old;
  scope.report({
    code: tightened ? "security-tightened" : "security-relaxed",
    effect: tightened ? (isCertain ? NARROWED : UNDECIDED) : SAFE,
    message: `${labelOf(holder?.parent?.parent ? holder.parent : undefined, "The API")}: security changes from ${from} to ${to}`,
    ...{ old, now, from, to },
  });
}
