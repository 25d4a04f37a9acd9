import { type Matcher, pointerMatcher } from "../support/globs.js";
import type { PlacedChange } from "./change.js";
import { kindOf } from "./kinds.js";
import type { Spec } from "./spec.js";

export interface IgnoreRule {
  id?: string | undefined;
  code?: string | undefined;
  pointer?: string | undefined;
  reason?: string | undefined;
  /** The last day it applies, as YYYY-MM-DD. */
  until?: string | undefined;
}

export interface Sifted {
  kept: PlacedChange[];
  ignored: PlacedChange[];
  used: Set<IgnoreRule>;
}

const isExpired = (rule: IgnoreRule, today: string): boolean => rule.until !== undefined && rule.until < today;

type Specs = Record<PlacedChange["side"], Spec>;

/** A file that several places refer to is under a pointer only if its component is, or all those places are. */
function isUnder(matches: Matcher, specs: Specs, { side, file, pointer }: PlacedChange): boolean {
  if (matches(pointer)) return true;
  const spec = specs[side];
  const whole = kindOf(spec).wholePointers?.(spec, `${file}#${pointer}`) ?? [];
  const named = whole.filter((one) => /^\/(components|definitions)\//.test(one));
  return named.some(matches) || (whole.length > 0 && whole.every(matches));
}

function matcherOf({ id, code, pointer }: IgnoreRule, specs: Specs): (change: PlacedChange) => boolean {
  const under = pointer === undefined ? undefined : pointerMatcher(pointer);
  return (change) =>
    (id === undefined || id === change.id) &&
    (code === undefined || code === change.code) &&
    (under === undefined || isUnder(under, specs, change));
}

/** The schemas and components that one spec has only for the sake of what is ignored in it. */
function dependents(spec: Spec, side: "oldPlaces" | "newPlaces", { kept, ignored }: Sifted): PlacedChange[] {
  const lone = (all: PlacedChange[]): PlacedChange[] =>
    all.filter((change) => /-(added|removed)$/.test(change.code) && change[side].length > 0);
  const reachedFrom = (roots: PlacedChange[]): PlacedChange[] => {
    const reached = kindOf(spec).reach(
      spec,
      roots.flatMap((change) => change[side]),
    );
    return lone(kept).filter(
      (change) => /^(schema|component)-/.test(change.code) && reached.has(change[side][0] ?? ""),
    );
  };
  const candidates = ignored.length > 0 ? reachedFrom(lone(ignored)) : [];
  const needed = candidates.length > 0 ? reachedFrom(kept.filter((change) => !candidates.includes(change))) : [];
  return candidates.filter((change) => !needed.includes(change));
}

/** Sets aside the changes that a rule names. A rule with several keys needs them all to match. */
export function sift(
  changes: readonly PlacedChange[],
  specs: Specs,
  rules: readonly IgnoreRule[],
  today: string,
): Sifted {
  const live = rules
    .filter((rule) => !isExpired(rule, today))
    .map((rule) => ({ rule, matches: matcherOf(rule, specs) }));
  const sifted: Sifted = { kept: [], ignored: [], used: new Set() };
  for (const change of changes) {
    const matching = live.filter(({ matches }) => matches(change));
    for (const { rule } of matching) sifted.used.add(rule);
    (matching.length > 0 ? sifted.ignored : sifted.kept).push(change);
  }
  const along = new Set([...dependents(specs.old, "oldPlaces", sifted), ...dependents(specs.new, "newPlaces", sifted)]);
  return {
    ...sifted,
    kept: sifted.kept.filter((change) => !along.has(change)),
    ignored: [...sifted.ignored, ...along],
  };
}

/** The changes that a rule picks out by id or place. Paired into a rename, they would slip from under it. */
export function pinnedBy(
  changes: readonly PlacedChange[],
  specs: Specs,
  rules: readonly IgnoreRule[],
  today: string,
  idOf: (change: PlacedChange) => string = ({ id }) => id,
): PlacedChange[] {
  const live = rules.filter((rule) => !isExpired(rule, today) && (rule.id ?? rule.pointer));
  const matchers = live.map((rule) => matcherOf(rule, specs));
  return changes.filter((change) => matchers.some((matches) => matches({ ...change, id: idOf(change) })));
}

export function ignoreWarnings(rules: readonly IgnoreRule[], used: ReadonlySet<IgnoreRule>, today: string): string[] {
  return rules.flatMap((rule) => {
    const name = `The ignore rule for ${[rule.id, rule.code, rule.pointer].filter(Boolean).join(" at ")}`;
    if (isExpired(rule, today)) return [`${name} expired on ${rule.until} and no longer applies. Remove or extend it.`];
    return used.has(rule) ? [] : [`${name} matches no change. Remove it if it is no longer needed.`];
  });
}
