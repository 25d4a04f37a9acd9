import { append, split } from "../../../support/values.js";
import { type Shape, settingOf } from "../read/flatten.js";
import { labelOf, show } from "../read/label.js";
import { items, members, type Node } from "../read/node.js";
import { transition } from "./data.js";
import { compareDiscriminator } from "./discriminator.js";
import type { Scope } from "./engine/comparison.js";
import { type Effect, NARROWED, SAFE, UNDECIDED, WIDENED } from "./engine/facts.js";
import type { EdgeDirection } from "./engine/graph.js";

/** Keywords that hold one schema, and how a change inside it bears on the whole. */
const SINGLE = new Map<string, EdgeDirection>([
  ...["items", "additionalProperties", "propertyNames", "contains", "contentSchema", "then", "else"]
    .concat("unevaluatedItems", "unevaluatedProperties")
    .map((key): [string, EdgeDirection] => [key, "same"]),
  ["not", "negate"],
  ["if", "undecided"],
]);

export const SUBSCHEMA_KEYWORDS: ReadonlySet<string> = new Set([
  ...SINGLE.keys(),
  ...["prefixItems", "patternProperties", "dependentSchemas", "discriminator"],
]);

function reportPresence(
  scope: Scope,
  what: string,
  holder: Node | undefined,
  old: Node[],
  now: Node[],
  effect?: Effect,
): void {
  const isAdded = now.length > 0;
  const node = (now[0] ?? old[0]) as Node;
  const { shapes } = isAdded ? scope.all.now : scope.all.old;
  scope.all.touch(shapes.of([node]).parts);
  const sentence =
    node.value === false ? transition(old[0]?.value, now[0]?.value) : `is ${isAdded ? "added" : "removed"}`;
  scope.report({
    code: "constraint-changed",
    effect: effect ?? (isAdded ? NARROWED : WIDENED),
    message: `${labelOf(holder)}: ${what} ${sentence}`,
    old: old[0],
    now: now[0],
  });
}

/** A condition with one branch is decidable: matching more often applies `then` more often, and `else` less. */
function turnOf(key: string, shape: Shape): EdgeDirection {
  if (key === "contains" && shape.settings.has("maxContains")) return "undecided";
  if (key !== "if" || shape.settings.has("then") === shape.settings.has("else")) return SINGLE.get(key) ?? "same";
  return shape.settings.has("then") ? "negate" : "same";
}

function compareSingle(scope: Scope, key: string, old: Shape, now: Shape): void {
  const [before, after] = [old.settings.get(key) ?? [], now.settings.get(key) ?? []];
  if (before.length > 0 && after.length > 0) scope.schemas(before, after, turnOf(key, now));
  else reportPresence(scope, key, (after[0] ?? before[0])?.parent, before, after);
}

/** A position past the end of `prefixItems` falls to `items`. */
function comparePrefixItems(scope: Scope, old: Shape, now: Shape): void {
  const [before, after] = [old, now].map((shape) => items(settingOf(shape, "prefixItems"))) as [Node[], Node[]];
  for (let i = 0; i < Math.max(before.length, after.length); i++) {
    const [a, b] = [before.slice(i, i + 1), after.slice(i, i + 1)];
    const rest = (a.length > 0 ? now : old).settings.get("items");
    if (a.length > 0 && b.length > 0) scope.schemas(a, b);
    else {
      reportPresence(scope, `prefixItems[${i}]`, (a[0] ?? b[0])?.parent?.parent, a, b, rest && SAFE);
      if (rest) scope.schemas(a.length > 0 ? a : rest, b.length > 0 ? b : rest);
    }
  }
}

function compareNamed(scope: Scope, key: string, old: Shape, now: Shape): void {
  const named = (shape: Shape): Map<string, Node[]> => {
    const all = new Map<string, Node[]>();
    for (const setting of shape.settings.get(key) ?? [])
      for (const [name, node] of members(setting)) append(all, name, node);
    return all;
  };
  const { removed, added, kept } = split(named(old), named(now));
  for (const [, before, after] of kept) scope.schemas(before, after);
  // Names that a pattern does not match fall to `additionalProperties`, which may be stricter or looser.
  const effect = (other: Shape, whenClosed: Effect): Effect | undefined => {
    const rest = key === "patternProperties" ? settingOf(other, "additionalProperties") : undefined;
    return rest && (rest.value === false ? whenClosed : UNDECIDED);
  };
  for (const [name, nodes] of removed) {
    reportPresence(scope, `${key} ${show(name)}`, nodes[0]?.parent?.parent, nodes, [], effect(now, NARROWED));
  }
  for (const [name, nodes] of added) {
    reportPresence(scope, `${key} ${show(name)}`, nodes[0]?.parent?.parent, [], nodes, effect(old, WIDENED));
  }
}

export function compareSubschemas(scope: Scope, key: string, old: Shape, now: Shape): void {
  if (SINGLE.has(key)) compareSingle(scope, key, old, now);
  else if (key === "prefixItems") comparePrefixItems(scope, old, now);
  else if (key === "discriminator") compareDiscriminator(scope, old, now);
  else compareNamed(scope, key, old, now);
}
