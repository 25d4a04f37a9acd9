import { cached, groupBy } from "../../../support/values.js";
import { fingerprint, typeName } from "../read/fingerprint.js";
import { type Shape, settingOf } from "../read/flatten.js";
import { allowsType } from "../read/keywords.js";
import { schemaName } from "../read/label.js";
import type { Node } from "../read/node.js";
import { targetOf } from "../read/refs.js";
import type { Shapes } from "../read/shapes.js";

/** One alternative of a union. */
export interface Variant {
  node: Node | undefined;
  name: string | undefined;
  shape: Shape;
  shapes: Shapes;
}

export interface PairedVariants {
  pairs: [Variant, Variant][];
  removed: Variant[];
  added: Variant[];
}

export function variantOf(shapes: Shapes, node: Node, shape: Shape = shapes.of([node])): Variant {
  const target = targetOf(node);
  return { node, name: target && schemaName(target), shape, shapes };
}

const tagsOf = ({ shape, shapes }: Variant): ReadonlyMap<string, string> => shapes.tagsOf(shape);

function typesOverlap(a: Shape, b: Shape): boolean {
  return !a.types || !b.types || [...a.types, ...b.types].some((t) => allowsType(a.types, t) && allowsType(b.types, t));
}

function clashingTags(a: Variant, b: Variant): string[] {
  const others = tagsOf(b);
  return [...tagsOf(a)].filter(([name, value]) => (others.get(name) ?? value) !== value).map(([name]) => name);
}

/** Whether no value can satisfy both. False when that is not plain to see. */
export function areDisjoint(a: Variant, b: Variant): boolean {
  if (!typesOverlap(a.shape, b.shape)) return true;
  if (a.shape.values && b.shape.values) return [...a.shape.values.keys()].every((value) => !b.shape.values?.has(value));
  return clashingTags(a, b).some((name) => a.shape.required.has(name) || b.shape.required.has(name));
}

export function variantLabel(variant: Variant): string {
  const title = settingOf(variant.shape, "title")?.value;
  const [tag] = tagsOf(variant);
  const traits = tag ? [tag.join(" ")] : [...variant.shape.properties.keys()].sort().slice(0, 3);
  const described = `${typeName(variant.shape)}${traits.length > 0 ? ` with ${traits.join(", ")}` : ""}`;
  return variant.name ?? (typeof title === "string" ? title : described);
}

/** From 0, unrelated, upwards. */
function likeness(a: Variant, b: Variant): number {
  if (!typesOverlap(a.shape, b.shape) || clashingTags(a, b).length > 0) return 0;
  const title = settingOf(a.shape, "title")?.value;
  const sameTitle = title !== undefined && title === settingOf(b.shape, "title")?.value;
  const sameType = typeName(a.shape) === typeName(b.shape) ? 0.1 : 0;
  const [before, after] = [a, b].map(({ shape }) => [...shape.properties.keys(), ...shape.required.keys()]);
  const names = new Set([...(before ?? []), ...(after ?? [])]);
  const shared = [...names].filter((name) => before?.includes(name) && after?.includes(name)).length;
  const share = names.size === 0 ? 1 : shared / names.size;
  const identified = sameTitle || tagsOf(a).size > 0 ? Number(sameTitle || share > 0) : 0;
  const format = settingOf(a.shape, "format")?.value === settingOf(b.shape, "format")?.value ? 0.05 : 0;
  return share >= 0.3 || identified ? share + identified + sameType + format : 0;
}

const [SHALLOW, DEEP] = [3, 8];
const MAX_LOOSE_COMPARISONS = 40_000;

/** Pairs variants by meaning, then by name, then by likeness. Order never counts. */
export function matchVariants(
  old: Variant[],
  now: Variant[],
  unchanged: (a: Node, b: Node) => boolean,
): PairedVariants {
  const matched: PairedVariants = { pairs: [], removed: old, added: now };
  const take = (a: Variant, b: Variant): void => {
    matched.pairs.push([a, b]);
    matched.removed = matched.removed.filter((variant) => variant !== a);
    matched.added = matched.added.filter((variant) => variant !== b);
  };
  const pairBy = (keyOf: (variant: Variant) => string | undefined): void => {
    if (matched.removed.length === 0 || matched.added.length === 0) return;
    const groups = groupBy(matched.added, keyOf);
    for (const [variant, key] of matched.removed.map((one) => [one, keyOf(one)] as const)) {
      const partner = key === undefined ? undefined : groups.get(key)?.shift();
      if (partner) take(variant, partner);
    }
  };
  const rivals = (side: Variant[], variant: Variant): number =>
    side.filter((other) => typesOverlap(other.shape, variant.shape)).length;
  const print = (variant: Variant, depth: number): string => fingerprint(variant.shapes, variant.shape, depth);
  // Most variants are written as they were, which is far cheaper to see than what they mean.
  const byName = groupBy(now, (variant) => variant.name);
  old.forEach((a, i) => {
    const b = a.name === undefined ? now[i] : byName.get(a.name)?.[0];
    if (a.node && b?.node && a.name === b.name && matched.added.includes(b) && unchanged(a.node, b.node)) take(a, b);
  });
  // Equal deep prints need equal prints of the top level, so only variants that look alike there are read in depth.
  const tops = new Map<Variant[], Map<string, Variant[]>>();
  const alike = (side: Variant[], variant: Variant): Variant[] =>
    cached(tops, side, () => groupBy(side, (other) => print(other, 0))).get(print(variant, 0)) ?? [];
  const deepPrint = (variant: Variant, depth: number): string | undefined => {
    const [before, after] = [alike(matched.removed, variant), alike(matched.added, variant)];
    if (before.length === 0 || after.length === 0) return undefined;
    const isOnlyPair = before.length + after.length === 2 && before[0]?.name === after[0]?.name;
    return print(variant, isOnlyPair ? 0 : depth);
  };
  // Generators number their components, so a name counts before meaning only where the two agree.
  pairBy((variant) => variant.name && deepPrint(variant, SHALLOW)?.concat(variant.name));
  if (matched.removed.length + matched.added.length > 2)
    for (const depth of [DEEP, SHALLOW]) pairBy((variant) => deepPrint(variant, depth));
  pairBy((variant) => variant.name);
  // The only string on each side is the same variant; no need to look deeper.
  pairBy((v) => {
    const isScalar = v.shape.types && !v.shape.types.has("object");
    return isScalar && rivals(matched.removed, v) === 1 && rivals(matched.added, v) === 1
      ? typeName(v.shape)
      : undefined;
  });
  pairBy((variant) => print(variant, 1));
  if (matched.removed.length * matched.added.length > MAX_LOOSE_COMPARISONS) return matched;
  const scored = matched.removed.flatMap((a) => matched.added.map((b) => ({ a, b, score: likeness(a, b) })));
  for (const { a, b, score } of scored.sort((x, y) => y.score - x.score)) {
    if (score > 0 && matched.removed.includes(a) && matched.added.includes(b)) take(a, b);
  }
  return matched;
}
