import { split } from "../../../support/values.js";
import { typeName } from "../read/fingerprint.js";
import type { Shape } from "../read/flatten.js";
import { allowsType } from "../read/keywords.js";
import { labelOf, show } from "../read/label.js";
import type { Node } from "../read/node.js";
import { placeOf } from "../read/node.js";
import type { Scope } from "./engine/comparison.js";
import { BOTH, type Effect, effectOf, NARROWED, WIDENED } from "./engine/facts.js";
import { compareKeywords } from "./keywords.js";
import { compareProperties } from "./properties.js";
import { compareUnions, compareWithUnion } from "./unions.js";

const ALL_TYPES = ["string", "number", "boolean", "object", "array"];
const VALUE_ADDED: Effect = { request: "safe", response: "risky", constrains: true };
const VALUE_RENAMED: Effect = { request: "breaking", response: "risky", constrains: true };

const headOf = (shape: Shape): Node | undefined => shape.parts[0] ?? shape.schemas[0];
const ownerOf = (node: Node | undefined, shape: Shape): string => labelOf(node?.parent ?? headOf(shape));

/** Returns the types that both allow, or undefined when both allow all. */
function compareTypes(scope: Scope, old: Shape, now: Shape): Set<string> | undefined {
  if (!old.types && !now.types) return undefined;
  const [before, after] = [[...(old.types ?? ALL_TYPES)], [...(now.types ?? ALL_TYPES)]];
  const narrowed = before.some((type) => !allowsType(now.types, type)) || (!old.types && !now.nullable);
  const widened = after.some((type) => !allowsType(old.types, type)) || (!now.types && !old.nullable);
  // Listed values imply their types, and the list's own change says it better.
  const implied = old.values && now.values && !old.typeNode && !now.typeNode;
  if ((narrowed || widened) && !implied) {
    // A parameter travels as text, so a server that now takes any string still takes the number that was sent.
    const stillText = now.types?.has("string") && before.every((type) => type !== "array" && type !== "object");
    const [from, to] = [typeName(old), typeName(now)];
    scope.report({
      code: "type-changed",
      effect: { ...effectOf(narrowed, widened), ...(narrowed && stillText ? { parameter: "risky" } : {}) },
      message: `${ownerOf(now.typeNode ?? old.typeNode, headOf(now) ? now : old)}: type changes from ${from} to ${to}`,
      old: old.typeNode ?? headOf(old),
      now: now.typeNode ?? headOf(now),
      from,
      to,
    });
  }
  const shared = [...before, ...after].filter((type) => allowsType(old.types, type) && allowsType(now.types, type));
  return new Set(implied ? before : shared);
}

function compareNullable(scope: Scope, old: Shape, now: Shape): void {
  if (old.nullable === now.nullable || Boolean(old.types) !== Boolean(now.types)) return;
  const [before, after] = [old, now].map((shape) => shape.nullNode ?? shape.typeNode ?? headOf(shape));
  scope.report({
    code: "nullable-changed",
    effect: now.nullable ? WIDENED : NARROWED,
    message: `${labelOf(headOf(now))} ${now.nullable ? "may now" : "may no longer"} be null`,
    old: before,
    now: after,
  });
}

/** The schema that lists a value: past `enum` and the index, or past `const`. */
const listerOf = (value: Node): Node | undefined => (value.key === "const" ? value.parent : value.parent?.parent);

function compareValueLists(scope: Scope, old: Shape, now: Shape): void {
  // 3.0 specs disagree on whether a nullable enum lists null, so null counts only where both spell it alike.
  const nullCounts = old.nullable && now.nullable && Boolean(old.nullNode) === Boolean(now.nullNode);
  const counted = ({ values }: Shape): Map<string, Node> =>
    new Map([...(values ?? [])].filter(([key]) => nullCounts || key !== "null"));
  const { removed, added, kept } = split(counted(old), counted(now));
  const paired = scope.all.pairer.pair(
    removed.map(([, node]) => node),
    added.map(([, node]) => node),
    (node) => ({ name: typeof node.value === "string" ? node.value : "", place: placeOf(node), shape: "" }),
  );
  // With nothing left in common, no response can be one that a client knows.
  const replaced = kept.length === 0 && removed.length > 0;
  for (const { old: before, now: after, confidence } of paired.renamed) {
    const [from, to] = [String(before.value), String(after.value)];
    scope.report({
      code: "enum-value-renamed",
      effect: replaced ? BOTH : VALUE_RENAMED,
      message: `${labelOf(listerOf(after))}: value ${show(from)} is renamed to ${show(to)}`,
      // A longer value is as likely to be a new state (`paid`, `partially_paid`) as a new spelling.
      confidence: confidence < 0.9 ? 0.6 : confidence,
      ...{ old: before, now: after, from, to },
    });
  }
  for (const node of paired.removed) {
    const message = `${labelOf(listerOf(node))}: value ${show(node.value)} is removed`;
    scope.report({ code: "enum-value-removed", effect: NARROWED, message, old: node, from: String(node.value) });
  }
  for (const node of paired.added) {
    const message = `${labelOf(listerOf(node))}: value ${show(node.value)} is added`;
    const effect = replaced ? WIDENED : VALUE_ADDED;
    scope.report({ code: "enum-value-added", effect, message, now: node, to: String(node.value) });
  }
}

function compareValues(scope: Scope, old: Shape, now: Shape): void {
  if (old.values && now.values) {
    compareValueLists(scope, old, now);
    return;
  }
  const values = [...((now.values ?? old.values)?.values() ?? [])];
  const [first] = values;
  if (!first) return;
  const list = first.key === "const" ? first : first.parent;
  const shown = show(values.map(({ value }) => value).sort());
  scope.report({
    code: "constraint-changed",
    effect: now.values ? NARROWED : WIDENED,
    message: `${labelOf(listerOf(first))} is ${now.values ? "now" : "no longer"} limited to ${shown}`,
    [now.values ? "now" : "old"]: list,
  });
}

/** Compares two shapes one level deep, and asks for their inner pairs to be compared. */
export function compareShapes(scope: Scope, old: Shape, now: Shape): void {
  if (old.unions.length !== now.unions.length && compareWithUnion(scope, old, now)) return;
  const shared = compareTypes(scope, old, now);
  const onlyNull = old.types?.size === 0 && now.types?.size === 0;
  // Everything else differs between a string and an object, and says nothing more.
  if (shared?.size === 0 && !onlyNull) return;
  compareNullable(scope, old, now);
  compareValues(scope, old, now);
  // A schema given where there was none is one change, not one for each of its properties.
  const bothGiven = old.parts.length > 0 && now.parts.length > 0;
  if (!bothGiven && scope.vertex.facts.length > 0) return;
  const typeChanged = typeName(old) !== typeName(now);
  if (!typeChanged || allowsType(shared, "object")) compareProperties(scope, old, now);
  compareKeywords(scope, old, now, typeChanged ? shared : undefined);
  compareUnions(scope, old, now);
}
