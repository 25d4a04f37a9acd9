import { canonical, type Data, equal, isRecord, unique } from "../../../support/values.js";
import type { ChangeCode } from "../../codes.js";
import { show } from "../read/label.js";
import { items, members, type Node } from "../read/node.js";
import { refOf, targetIfAny } from "../read/refs.js";
import type { Scope } from "./engine/comparison.js";
import { type Effect, type Fact, RISKY, SAFE, TEXT } from "./engine/facts.js";

const PROSE = new Set(
  "description summary title externalDocs tags $comment termsOfService contact license links name".split(" "),
);
const EXAMPLES = new Set(["example", "examples"]);
const SETS = new Set(["tags", "enum", "servers"]);

/** Plain data with its `$ref`s written out, as far as a cycle or this depth allows. */
const MAX_HOPS = 4;

function holdsRef(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  for (const key in value) if (key === "$ref" || holdsRef((value as Data)[key])) return true;
  return false;
}

const isNamedSchema = ({ parent }: Node): boolean => parent?.key === "schemas" || parent?.key === "definitions";

/**
 * Named schemas are compared on their own, and writing out all that they refer to grows exponentially. So only the
 * first `schemas` of them on a route are written out, and the others stay references.
 */
export function inlined(scope: Scope, node: Node, schemas = 1, hops = 0): unknown {
  if (!holdsRef(node.value)) return node.value;
  if (Array.isArray(node.value)) return items(node).map((item) => inlined(scope, item, schemas, hops));
  const found = refOf(node) !== undefined && hops < MAX_HOPS ? targetIfAny(node) : undefined;
  const left = schemas - Number(found !== undefined && isNamedSchema(found));
  const target = left < 0 ? undefined : found;
  const fields = [...members(node)].filter(([key]) => !target || key !== "$ref");
  const own = Object.fromEntries(fields.map(([key, field]) => [key, inlined(scope, field, schemas, hops)]));
  if (found && !target) return { ...own, $ref: found.key };
  if (!target) return own;
  scope.all.touch([target]);
  const inner = inlined(scope, target, left, hops + 1);
  return isRecord(inner) ? { ...inner, ...own } : inner;
}

function saysNothing(key: string, value: unknown): boolean {
  if (key.startsWith("x-") || key === "example" || key === "default") return false;
  if (value === null || value === false || value === "") return true;
  return typeof value === "object" && Object.keys(value).length === 0;
}

/** A keyword's value in the form that is compared; undefined when it is absent or says nothing. */
function meaningOf(scope: Scope, key: string, node: Node | undefined): unknown {
  if (!node || saysNothing(key, node.value)) return undefined;
  const value = inlined(scope, node, key.startsWith("x-") ? 0 : 1);
  // A YAML block scalar ends in a line break that its author did not ask for.
  if (typeof value === "string" && PROSE.has(key)) return value.replaceAll("\r\n", "\n").trimEnd().normalize();
  return SETS.has(key) && Array.isArray(value) ? unique(value.map(canonical)).sort() : value;
}

const spell = (meaning: unknown): string => (meaning === undefined ? "" : canonical(meaning));

/** One spelling of a keyword's value; empty when it is absent or says nothing. */
export function spellingOf(scope: Scope, key: string, node: Node | undefined): string {
  return spell(meaningOf(scope, key, node));
}

function kindOf(key: string): [ChangeCode, Effect] {
  if (key.startsWith("x-")) return ["extension-changed", TEXT];
  if (EXAMPLES.has(key)) return ["example-changed", TEXT];
  if (PROSE.has(key) || /^(title|description) of /.test(key)) return ["description-changed", TEXT];
  if (key === "deprecated") return ["deprecation-changed", SAFE];
  return key === "operationId" ? ["operation-id-changed", SAFE] : ["keyword-changed", RISKY];
}

/** "is set to 5", "is removed" or "changes from 5 to 6". */
export function transition(old: unknown, now: unknown): string {
  if (old === undefined) return `is set to ${show(now)}`;
  return now === undefined ? `(${show(old)}) is removed` : `changes from ${show(old)} to ${show(now)}`;
}

export function scalarOf(node: Node | undefined): string | undefined {
  return node && typeof node.value !== "object" ? String(node.value) : undefined;
}

/** The difference in a keyword that has no rule of its own. `owner` is only called when there is one. */
export function dataFact(
  scope: Scope,
  owner: () => string,
  key: string,
  [old, now]: [Node | undefined, Node | undefined],
  kind: [ChangeCode, Effect] = kindOf(key),
): Fact | undefined {
  if (old && now ? scope.all.unchanged(old, now) : old === now) return undefined;
  const [before, after] = [meaningOf(scope, key, old), meaningOf(scope, key, now)];
  if (equal(before, after)) return undefined;
  const [code, effect] = kind;
  const verb = before === undefined ? "added" : after === undefined ? "removed" : "changed";
  let message = `${owner()}: ${key} ${effect === TEXT ? `is ${verb}` : transition(old?.value, now?.value)}`;
  if (code === "deprecation-changed") message = `${owner()} is ${after === undefined ? "no longer" : "now"} deprecated`;
  const values = effect === TEXT ? {} : { from: scalarOf(old), to: scalarOf(now) };
  return { code, effect, message, identity: `${message}\n${spell(after)}`, old, now, ...values };
}

export function compareData(...given: Parameters<typeof dataFact>): void {
  const fact = dataFact(...given);
  if (fact) given[0].report(fact);
}

/** Compares every field that the caller has not dealt with, so that nothing is passed over. */
export function compareRest(
  scope: Scope,
  owner: () => string,
  [old, now]: [Map<string, Node>, Map<string, Node>],
  handled: readonly string[] = [],
): void {
  old.forEach((node, key) => {
    if (!handled.includes(key)) compareData(scope, owner, key, [node, now.get(key)]);
  });
  now.forEach((node, key) => {
    if (!old.has(key) && !handled.includes(key)) compareData(scope, owner, key, [undefined, node]);
  });
}
