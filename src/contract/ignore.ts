import { pointerMatcher } from "../support/globs.js";
import type { Change } from "./change.js";

export interface IgnoreRule {
  id?: string | undefined;
  code?: string | undefined;
  pointer?: string | undefined;
  reason?: string | undefined;
  /** The last day it applies, as YYYY-MM-DD. */
  until?: string | undefined;
}

export interface Sifted<T> {
  kept: T[];
  ignored: T[];
  used: Set<IgnoreRule>;
}

const isExpired = (rule: IgnoreRule, today: string): boolean => rule.until !== undefined && rule.until < today;

function matcherOf({ id, code, pointer }: IgnoreRule): (change: Change) => boolean {
  const under = pointer === undefined ? undefined : pointerMatcher(pointer);
  return (change) =>
    (id === undefined || id === change.id) &&
    (code === undefined || code === change.code) &&
    (under === undefined || under(change.pointer));
}

/** Sets aside the changes that a rule names. A rule with several keys needs them all to match. */
export function sift<T extends Change>(changes: readonly T[], rules: readonly IgnoreRule[], today: string): Sifted<T> {
  const live = rules.filter((rule) => !isExpired(rule, today)).map((rule) => ({ rule, matches: matcherOf(rule) }));
  const sifted: Sifted<T> = { kept: [], ignored: [], used: new Set() };
  for (const change of changes) {
    const matching = live.filter(({ matches }) => matches(change));
    for (const { rule } of matching) sifted.used.add(rule);
    (matching.length > 0 ? sifted.ignored : sifted.kept).push(change);
  }
  return sifted;
}

export function ignoreWarnings(rules: readonly IgnoreRule[], used: ReadonlySet<IgnoreRule>, today: string): string[] {
  return rules.flatMap((rule) => {
    const name = `The ignore rule for ${[rule.id, rule.code, rule.pointer].filter(Boolean).join(" at ")}`;
    if (isExpired(rule, today)) return [`${name} expired on ${rule.until} and no longer applies. Remove or extend it.`];
    return used.has(rule) ? [] : [`${name} matches no change. Remove it if it is no longer needed.`];
  });
}
