import { schemasOf } from "../read/components.js";
import { fingerprint } from "../read/fingerprint.js";
import type { Shape, Union } from "../read/flatten.js";
import { labelOf } from "../read/label.js";
import type { Shapes } from "../read/shapes.js";
import type { Scope } from "./engine/comparison.js";
import { type Effect, NARROWED, SAFE, WIDENED } from "./engine/facts.js";
import { areDisjoint, matchVariants, type PairedVariants, type Variant, variantLabel, variantOf } from "./variants.js";

/** Under `oneOf`, a value that fits a second variant as well is no longer valid. */
const ADDED_OVERLAPPING: Effect = { request: "risky", response: "breaking", constrains: true };

function overlapsOther(variant: Variant, all: Variant[]): boolean {
  return all.some((other) => other !== variant && !areDisjoint(variant, other));
}

function isExclusive(shape: Shape, union: Union | undefined): boolean {
  return union?.kind === "oneOf" && !shape.settings.has("discriminator");
}

/** `rivals` are the new variants where each must be the only match. */
function reportMatches(scope: Scope, union: Union, { pairs, removed, added }: PairedVariants, rivals: Variant[]): void {
  const owner = (): string => labelOf(union.node.parent);
  for (const [old, now] of pairs) {
    scope.all.touch([...old.shape.parts, ...now.shape.parts]);
    if (scope.unchanged(old.shape.schemas, now.shape.schemas) && old.shape.settled.length === now.shape.settled.length)
      continue;
    scope.shapes(old.shape, now.shape, union.node.parent);
    if (overlapsOther(now, rivals)) scope.shapes(old.shape, now.shape, undefined, "overlap");
  }
  const fact = (variant: Variant, verb: string): { message: string; identity: string } => {
    const message = `${owner()}: variant ${variantLabel(variant)} is ${verb}`;
    return {
      message,
      identity: variant.name ? message : `${message}\n${fingerprint(variant.shapes, variant.shape, 1)}`,
    };
  };
  for (const variant of removed) {
    const old = variant.node ?? variant.shape.parts[0];
    scope.report({
      code: "variant-removed",
      effect: NARROWED,
      ...fact(variant, "removed"),
      old,
      now: old ? undefined : union.node,
    });
  }
  for (const variant of added) {
    const effect = overlapsOther(variant, rivals) ? ADDED_OVERLAPPING : WIDENED;
    const now = variant.node ?? variant.shape.parts[0];
    scope.report({ code: "variant-added", effect, ...fact(variant, "added"), now, old: now ? undefined : union.node });
  }
}

/** Two components that both specs have unchanged are two things, however alike: one in the other's place is no rename. */
function withoutSwaps({ all }: Scope, { pairs, removed, added }: PairedVariants): PairedVariants {
  const inBoth = ({ name = "" }: Variant): boolean => {
    const [old, now] = [schemasOf(all.old).get(name), schemasOf(all.now).get(name)];
    return old !== undefined && now !== undefined && all.unchanged(old, now);
  };
  const swaps = pairs.filter(([old, now]) => old.name !== now.name && inBoth(old) && inBoth(now));
  return {
    pairs: pairs.filter((pair) => !swaps.includes(pair)),
    removed: [...removed, ...swaps.map(([old]) => old)],
    added: [...added, ...swaps.map(([, now]) => now)],
  };
}

function compareUnion(scope: Scope, old: Union, now: Union, exclusive: boolean): void {
  if (old.kind === now.kind && scope.unchanged(old.branches, now.branches)) return;
  const before = old.branches.map((branch) => variantOf(scope.all.old.shapes, branch));
  const after = now.branches.map((branch) => variantOf(scope.all.now.shapes, branch));
  if (old.kind !== now.kind) {
    const overlapping = after.some((variant) => overlapsOther(variant, after));
    scope.report({
      code: "constraint-changed",
      effect: overlapping ? (now.kind === "oneOf" ? NARROWED : WIDENED) : SAFE,
      message: `${labelOf(now.node.parent)}: ${old.kind} becomes ${now.kind}`,
      old: old.node,
      now: now.node,
    });
  }
  reportMatches(
    scope,
    now,
    withoutSwaps(scope, matchVariants(before, after, scope.all.unchanged)),
    exclusive ? after : [],
  );
}

/** For shapes that both have unions. Several come from the members of an `allOf`, in any order. */
export function compareUnions(scope: Scope, old: Shape, now: Shape): void {
  const printOf = (shapes: Shapes, union: Union): string[] =>
    union.branches.map((branch) => fingerprint(shapes, shapes.of([branch]), 1));
  const left = [...now.unions];
  const unmatched: Union[] = [];
  for (const union of old.unions) {
    const prints = old.unions.length + left.length > 2 ? printOf(scope.all.old.shapes, union) : undefined;
    const shared = left.map((other) =>
      prints ? printOf(scope.all.now.shapes, other).filter((p) => prints.includes(p)).length : 1,
    );
    const best = Math.max(0, ...shared);
    const [partner] = best > 0 ? left.splice(shared.indexOf(best), 1) : [];
    if (partner) compareUnion(scope, union, partner, isExclusive(now, partner));
    else unmatched.push(union);
  }
  for (const union of unmatched) {
    const partner = left.shift();
    const message = `${labelOf(union.node.parent)}: ${union.kind} is removed`;
    if (partner) compareUnion(scope, union, partner, isExclusive(now, partner));
    else scope.report({ code: "constraint-changed", effect: WIDENED, message, old: union.node });
  }
  for (const union of left) {
    const message = `${labelOf(union.node.parent)}: ${union.kind} is added`;
    scope.report({ code: "constraint-changed", effect: NARROWED, message, now: union.node });
  }
}

/** A shape as whole alternatives: each branch with what stands beside the union, or each of its types. */
function alternativesOf(shapes: Shapes, shape: Shape): Variant[] {
  const [union] = shape.unions;
  if (union) return union.branches.map((branch) => variantOf(shapes, branch, shapes.choose(shape, union, branch)));
  const types = [...(shape.types ?? [])];
  const [schema] = shape.schemas;
  if (types.length > 1)
    return types.map((type) => ({ node: undefined, name: undefined, shape: shapes.only(shape, type), shapes }));
  return [schema ? variantOf(shapes, schema, shape) : { node: undefined, name: undefined, shape, shapes }];
}

/**
 * For a union on one side only: the plain side is held against the union's alternatives. Returns false when the union
 * is better seen as one more constraint, because it only adds conditions to what stands beside it.
 */
export function compareWithUnion(scope: Scope, old: Shape, now: Shape): boolean {
  const [plain, other] = old.unions.length === 0 ? [old, now] : [now, old];
  const [union] = other.unions;
  const isBare = !plain.types && plain.properties.size === 0;
  if (!union || plain.unions.length > 0 || isBare || other.properties.size > 0) return false;
  const after = alternativesOf(scope.all.now.shapes, now);
  const matched = matchVariants(alternativesOf(scope.all.old.shapes, old), after, scope.all.unchanged);
  reportMatches(scope, union, matched, isExclusive(now, now.unions[0]) ? after : []);
  return true;
}
