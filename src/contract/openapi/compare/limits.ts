import { isNumeric } from "../../../support/values.js";
import type { Setting, Shape } from "../read/flatten.js";
import { BOTH, type Effect, effectOf, NARROWED, SAFE, UNDECIDED, WIDENED } from "./engine/facts.js";

/** Keywords that set one limit together, and whether a higher number is the stricter. */
export const LIMITS: readonly [keywords: string[], higherIsStricter: boolean][] = [
  [["minimum", "exclusiveMinimum"], true],
  [["maximum", "exclusiveMaximum"], false],
  ...["Length", "Items", "Properties", "Contains"].flatMap((unit): [string[], boolean][] => [
    [[`min${unit}`], true],
    [[`max${unit}`], false],
  ]),
];

export interface Limit {
  keyword: string;
  value: number | bigint;
  setting: Setting;
}

/** Positive when `a` is the stricter. */
export function strictness(a: Limit, b: Limit, higherIsStricter: boolean): number {
  if (a.value > b.value) return higherIsStricter ? 1 : -1;
  if (a.value < b.value) return higherIsStricter ? -1 : 1;
  return Number(a.keyword.startsWith("exclusive")) - Number(b.keyword.startsWith("exclusive"));
}

/** The strictest of the limits that a shape's parts give. */
export function limitOf(shape: Shape, keywords: string[], higherIsStricter: boolean): Limit | undefined {
  let strictest: Limit | undefined;
  for (const keyword of keywords) {
    for (const setting of shape.settings.get(keyword) ?? []) {
      const limit = { keyword, setting, value: isNumeric(setting.value) ? setting.value : Number(setting.value) };
      if (!strictest || strictness(limit, strictest, higherIsStricter) > 0) strictest = limit;
    }
  }
  return strictest;
}

/** Each format's values are all values of those after it. https://spec.openapis.org/registry/format/ */
const WIDER_FORMATS = [
  ["int8", "int16", "int32", "int64", "float", "double"],
  ["uint8", "uint16", "uint32", "uint64"],
  ["uri", "uri-reference", "iri-reference"],
  ["uri", "iri", "iri-reference"],
  ["email", "idn-email"],
  ["hostname", "idn-hostname"],
];

function formatEffect(old: unknown, now: unknown): Effect {
  const chain = WIDER_FORMATS.find((formats) => formats.includes(String(old)) && formats.includes(String(now)));
  if (!chain) return BOTH;
  return chain.indexOf(String(now)) > chain.indexOf(String(old)) ? WIDENED : NARROWED;
}

const matchesAll = (pattern: unknown): boolean => /^\^?(\.\*|\(\.\*\))\$?$/.test(String(pattern));

/** Whether one regular expression includes another is not decided here. */
function patternEffect(old: unknown, now: unknown): Effect {
  return matchesAll(old) || matchesAll(now) ? effectOf(!matchesAll(now), !matchesAll(old)) : UNDECIDED;
}

function multipleEffect(old: unknown, now: unknown): Effect {
  const divides = (a: unknown, b: unknown): boolean => {
    const ratio = Number(b) / Number(a);
    return Math.abs(ratio - Math.round(ratio)) < 1e-9 && Math.round(ratio) !== 0;
  };
  return effectOf(!divides(now, old), !divides(old, now));
}

/** Keywords that narrow when added and widen when removed, with what a change of value does. */
export const RESTRICTIONS: ReadonlyMap<string, (old: unknown, now: unknown) => Effect> = new Map([
  ["format", formatEffect],
  ["pattern", patternEffect],
  ["multipleOf", multipleEffect],
  ["uniqueItems", () => SAFE],
  ["contentMediaType", () => BOTH],
  ["contentEncoding", () => BOTH],
]);

/** Whether having this value restricts anything. `password` only hints at a form's widget. */
export function restricts(keyword: string, value: unknown): boolean {
  return !(keyword === "pattern" && matchesAll(value)) && !(keyword === "format" && value === "password");
}

/** Formats with a grammar of their own: https://json-schema.org/draft/2020-12/json-schema-validation#section-7.3 */
export function fixesSyntax(format: unknown): boolean {
  return /^(date|time|date-time|duration|email|hostname|ipv4|ipv6|uri|uuid)$/.test(String(format));
}
