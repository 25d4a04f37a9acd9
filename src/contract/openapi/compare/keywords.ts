import { canonical, split } from "../../../support/values.js";
import { type Setting, type Shape, settingOf } from "../read/flatten.js";
import { allowsType, KEYWORD_TYPE } from "../read/keywords.js";
import { labelOf, show } from "../read/label.js";
import { compareData, scalarOf, spellingOf, transition } from "./data.js";
import type { Scope } from "./engine/comparison.js";
import { BREAKING, type Effect, effectOf, NARROWED, SAFE, WIDENED } from "./engine/facts.js";
import { fixesSyntax, LIMITS, limitOf, RESTRICTIONS, restricts, strictness } from "./limits.js";
import { accessFact } from "./properties.js";
import { compareSubschemas, SUBSCHEMA_KEYWORDS } from "./subschemas.js";

const DEFAULT_CHANGED: Effect = { parameter: "breaking", request: "risky", response: "safe" };
const LIMIT_OF_KEYWORD = new Map(LIMITS.flatMap((limit) => limit[0].map((keyword) => [keyword, limit] as const)));

function reportConstraint(scope: Scope, sentence: string, effect: Effect, old?: Setting, now?: Setting): void {
  scope.report({
    code: "constraint-changed",
    effect,
    message: `${labelOf((now ?? old)?.parent)}: ${sentence}`,
    old,
    now,
    from: scalarOf(old),
    to: scalarOf(now),
  });
}

function compareLimit(scope: Scope, old: Shape, now: Shape, [keywords, higher]: (typeof LIMITS)[number]): void {
  const [before, after] = [limitOf(old, keywords, higher), limitOf(now, keywords, higher)];
  const keyword = (after ?? before)?.keyword;
  let order = before && after ? strictness(after, before, higher) : Number(Boolean(after)) - Number(Boolean(before));
  // Its default is 1, so the 0 that may be spelled out is the looser.
  if (keyword === "minContains" && !(before && after) && (after ?? before)?.value === 0) order = -order;
  if (order === 0) return;
  const sentence =
    before && after && before.keyword !== after.keyword
      ? `${before.keyword} ${before.value} becomes ${after.keyword} ${after.value}`
      : `${keyword} ${transition(before?.value, after?.value)}`;
  reportConstraint(scope, sentence, order > 0 ? NARROWED : WIDENED, before?.setting, after?.setting);
}

function compareRestriction(scope: Scope, key: string, old: Setting[], now: Setting[], shape: Shape): void {
  const spelled = (all: Setting[]): Map<string, Setting> => new Map(all.map((one) => [canonical(one.value), one]));
  const { removed, added } = split(spelled(old), spelled(now));
  for (let i = 0; i < Math.max(removed.length, added.length); i++) {
    const [before, after] = [removed[i]?.[1], added[i]?.[1]];
    const binds = (setting: Setting | undefined): boolean => setting !== undefined && restricts(key, setting.value);
    const effect =
      binds(before) && binds(after)
        ? (RESTRICTIONS.get(key)?.(before?.value, after?.value) ?? SAFE)
        : effectOf(binds(after), binds(before));
    // Generators restate a format as a pattern, so whether dropping the pattern lets more through cannot be decided.
    const restated = key === "pattern" && effect === WIDENED && fixesSyntax(settingOf(shape, "format")?.value);
    const sentence = `${key} ${transition(before?.value, after?.value)}`;
    reportConstraint(scope, sentence, restated ? { ...WIDENED, response: "risky" } : effect, before, after);
  }
}

/** Compares what `dependentRequired` asks for, name by name. */
function compareDependents(scope: Scope, old: Setting[], now: Setting[]): void {
  const demands = (all: Setting[]): Map<string, Setting> =>
    new Map(
      all.flatMap((setting) =>
        Object.entries(setting.value as object).flatMap(([name, needs]) =>
          [needs].flat().map((need): [string, Setting] => [`${show(need)} when ${show(name)} is present`, setting]),
        ),
      ),
    );
  const { removed, added } = split(demands(old), demands(now));
  for (const [demand, at] of removed) reportConstraint(scope, `no longer requires ${demand}`, WIDENED, at, now[0]);
  for (const [demand, at] of added) reportConstraint(scope, `now requires ${demand}`, NARROWED, old[0], at);
}

/** Where both sides merge several notes, one that is overridden still shows wherever its own schema does. */
function differingNote(scope: Scope, key: string, old: Shape, now: Shape): [Setting | undefined, Setting | undefined] {
  const [before, after] = [old.settings.get(key) ?? [], now.settings.get(key) ?? []];
  const winners: [Setting | undefined, Setting | undefined] = [settingOf(old, key), settingOf(now, key)];
  if (before.length < 2 || after.length < 2) return winners;
  const spelled = (all: Setting[]): Map<string, Setting> =>
    new Map(all.map((one) => [spellingOf(scope, key, one), one]));
  const { removed, added } = split(spelled(before), spelled(after));
  return [removed[0]?.[1], added[0]?.[1]];
}

function compareNote(scope: Scope, key: string, old: Shape, now: Shape): void {
  const pair = differingNote(scope, key, old, now);
  const owner = (): string => labelOf((pair[1] ?? pair[0])?.parent);
  if (key === "default") compareData(scope, owner, key, pair, ["default-changed", DEFAULT_CHANGED]);
  else if (key === "xml") compareData(scope, owner, key, pair, ["serialization-changed", BREAKING]);
  else if (key === "readOnly" || key === "writeOnly") {
    // What it does to clients depends on the property that holds the schema, which reports the same fact.
    if (Boolean(pair[0]) !== Boolean(pair[1])) scope.report(accessFact(key, SAFE, ...pair));
  } else compareData(scope, owner, key, pair);
}

/**
 * Compares every keyword but types, values, properties and unions. `sharedTypes` is given when the type changed:
 * what was said about a type that one side lacks goes with that type.
 */
export function compareKeywords(scope: Scope, old: Shape, now: Shape, sharedTypes: Set<string> | undefined): void {
  const done = new Set<unknown>();
  for (const key of new Set([...old.settings.keys(), ...now.settings.keys()])) {
    const type = KEYWORD_TYPE.get(key);
    if (type && !allowsType(sharedTypes, type === "number" ? "integer" : type)) continue;
    const [before, after] = [old.settings.get(key) ?? [], now.settings.get(key) ?? []];
    const limit = LIMIT_OF_KEYWORD.get(key);
    if (limit) {
      if (!done.has(limit)) compareLimit(scope, old, now, limit);
      done.add(limit);
    } else if (RESTRICTIONS.has(key)) compareRestriction(scope, key, before, after, now);
    else if (key === "dependentRequired") compareDependents(scope, before, after);
    else if (SUBSCHEMA_KEYWORDS.has(key)) compareSubschemas(scope, key, old, now);
    else compareNote(scope, key, old, now);
  }
}
