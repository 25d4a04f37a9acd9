import { CriticalityLevel, diff, type Change as LibraryChange } from "@graphql-inspector/core";
import { getNamedType, isScalarType, type OperationTypeNode } from "graphql";
import { groupBy, own } from "../../support/values.js";
import type { Severity } from "../change.js";
import type { ChangeCode } from "../codes.js";
import type { Candidate } from "../renames.js";
import { bothTell, type GraphqlFact, type Sides } from "./facts.js";
import { type GraphqlSpec, placeOf } from "./load.js";
import { labelOf, type SchemaMember } from "./members.js";

const NOUNS = {
  schema: "schema",
  type: "schema",
  field: "field",
  input: "field",
  argument: "argument",
  value: "enum-value",
} as const;

const MEMBER_CHANGE =
  /^(TYPE|FIELD|INPUT_FIELD|FIELD_ARGUMENT|ENUM_VALUE|DIRECTIVE|DIRECTIVE_ARGUMENT)_(ADDED|REMOVED)$/;

/** The library's changes to members that both schemas have. With no severity, the library's verdict stands. */
const KEPT_RULES: [RegExp, ChangeCode, Severity?][] = [
  [/^(FIELD|INPUT_FIELD|FIELD_ARGUMENT|DIRECTIVE_ARGUMENT)_TYPE_CHANGED$|^TYPE_KIND_CHANGED$/, "type-changed"],
  [/^SCHEMA_\w+_TYPE_CHANGED$/, "type-changed"],
  [/^UNION_MEMBER_ADDED$/, "variant-added", "risky"],
  [/^UNION_MEMBER_REMOVED$/, "variant-removed", "breaking"],
  [/^OBJECT_TYPE_INTERFACE_ADDED$/, "interface-added", "risky"],
  [/^OBJECT_TYPE_INTERFACE_REMOVED$/, "interface-removed", "breaking"],
  [/^DIRECTIVE_(LOCATION|REPEATABLE)_ADDED$/, "directive-changed", "safe"],
  [/^DIRECTIVE_(LOCATION|REPEATABLE)_REMOVED$/, "directive-changed", "breaking"],
];

function keptFact(sides: Sides, change: LibraryChange): GraphqlFact[] {
  const [, code, fixed] = KEPT_RULES.find(([pattern]) => pattern.test(change.type)) ?? [];
  const coordinate = change.type.startsWith("SCHEMA_") ? "__schema" : (change.path ?? "");
  const [old, now] = [sides.old.members.get(coordinate), sides.now.members.get(coordinate)];
  if (!code || !old || !now || (change.type.includes("REPEATABLE") && !bothTell(sides, "isRepeatable"))) return [];
  if (now.kind === "schema") {
    // A root type that comes or goes is already reported as a type.
    const [from = "", to = ""] = [sides.old, sides.now].map(
      ({ schema }) => schema.getRootType(change.type.split("_")[1]?.toLowerCase() as OperationTypeNode)?.name,
    );
    const isNewType = !from && !sides.old.members.has(to);
    if (isNewType || (!to && !sides.now.members.has(from))) return [];
    return [{ code, severity: from ? "breaking" : "safe", message: change.message, old, now }];
  }
  const severity = fixed ?? (change.criticality.level === CriticalityLevel.Breaking ? "breaking" : "safe");
  if (code !== "type-changed" || !now.parent) return [{ code, severity, message: change.message, old, now }];
  const [from, to] = [String(old.type), String(now.type)];
  return [{ code, severity, message: `${labelOf(now)}: type changes from ${from} to ${to}`, old, now, from, to }];
}

function removalSeverity({ oldReach, old }: Sides, member: SchemaMember): Severity {
  if (member.kind === "value") return oldReach.usesOf(member.parent?.name ?? "").sent ? "breaking" : "safe";
  if (member.kind === "directive") {
    const locations = old.schema.getDirective(member.name.slice(1))?.locations ?? [];
    return locations.some((at) => /^(QUERY|MUTATION|SUBSCRIPTION|FIELD|VARIABLE_DEFINITION)$|FRAGMENT/.test(at))
      ? "breaking"
      : "safe";
  }
  const isRoot = [old.schema.getQueryType(), old.schema.getMutationType(), old.schema.getSubscriptionType()].some(
    (t) => t === member.type,
  );
  return member.kind === "type" && !isRoot && oldReach.operationsOf(member).length === 0 ? "risky" : "breaking";
}

function additionSeverity({ newReach }: Sides, member: SchemaMember): Severity {
  if (member.kind === "value") return newReach.usesOf(member.parent?.name ?? "").received ? "risky" : "safe";
  return member.required ? "breaking" : "safe";
}

function shapeOf(spec: GraphqlSpec, member: SchemaMember): string {
  const inner = [...spec.members.values()].filter((other) => other.parent === member);
  return `${member.kind === "type" ? "" : member.type} ${inner.map((one) => `${one.name}:${one.type}`).sort()}`;
}

function candidateOf(member: SchemaMember, spec: GraphqlSpec, other: GraphqlSpec): Candidate {
  // What a query or mutation returns says little of what it does.
  const isRoot = [spec.schema.getQueryType(), spec.schema.getMutationType(), spec.schema.getSubscriptionType()].some(
    (type) => type && type === member.parent?.type,
  );
  const named = member.parent && !isRoot ? getNamedType(member.type) : undefined;
  const held = named && !isScalarType(named) ? spec.members.get(named.name) : undefined;
  const list = String(member.type).startsWith("[") ? "[]" : "";
  return {
    name: member.kind === "directive" ? "" : member.name,
    place: placeOf(spec, member.coordinate),
    shape: shapeOf(spec, member),
    target: held && {
      name: held.name + list,
      shape: shapeOf(spec, held) + list,
      isInBothVersions: other.members.has(held.name),
    },
    description: member.notes.get("description"),
  };
}

function siblingFacts(sides: Sides, removed: SchemaMember[], added: SchemaMember[]): GraphqlFact[] {
  const paired = sides.pairer.pair(removed, added, (member) =>
    removed.includes(member) ? candidateOf(member, sides.old, sides.now) : candidateOf(member, sides.now, sides.old),
  );
  const codeOf = (member: SchemaMember, verb: "added" | "removed" | "renamed"): ChangeCode =>
    member.kind === "directive" ? "directive-changed" : `${NOUNS[member.kind]}-${verb}`;
  return [
    ...paired.renamed.map(({ old, now, confidence }): GraphqlFact => {
      const retyped = old.kind !== "type" && String(old.type) !== String(now.type);
      const message = `${labelOf(old)} is renamed to ${now.name}${retyped ? ` and is now ${now.type}` : ""}`;
      const severity = removalSeverity(sides, old) === "breaking" ? "breaking" : "risky";
      const sure = old.kind === "value" && confidence < 0.9 ? 0.6 : confidence;
      return {
        code: codeOf(old, "renamed"),
        severity,
        message,
        old,
        now,
        from: old.name,
        to: now.name,
        confidence: sure,
      };
    }),
    ...paired.removed.map((old): GraphqlFact => {
      const message = `${labelOf(old)} is removed`;
      return { code: codeOf(old, "removed"), severity: removalSeverity(sides, old), message, old, from: old.name };
    }),
    ...paired.added.map((now): GraphqlFact => {
      const message = `${labelOf(now)} is added${now.required ? " and is required" : ""}`;
      return { code: codeOf(now, "added"), severity: additionSeverity(sides, now), message, now, to: now.name };
    }),
  ];
}

/** What exists, and its type. The library finds these; its repeats are dropped and its verdicts refined by direction. */
export async function compareStructure(sides: Sides): Promise<GraphqlFact[]> {
  const changes = await diff(sides.old.schema, sides.now.schema);
  const listsDeprecatedInputs = bothTell(sides, "defaultValue", "isDeprecated");
  const oneSided = changes.flatMap((change) => {
    if (!MEMBER_CHANGE.test(change.type)) return [];
    const isAdded = change.type.endsWith("ADDED");
    const argument = own(change.meta, "addedDirectiveArgumentName");
    const coordinate = argument ? `@${own(change.meta, "directiveName")}.${argument}` : (change.path ?? "");
    const [here, there] = isAdded ? [sides.now, sides.old] : [sides.old, sides.now];
    const member = here.members.get(coordinate);
    // The library also lists every field of an added type, and every argument of an added field.
    if (!member || (member.parent && !there.members.has(member.parent.coordinate))) return [];
    const isInput = member.kind === "argument" || member.kind === "input";
    if (isInput && member.notes.has("deprecation") && there.introspection && !listsDeprecatedInputs) return [];
    return [{ member, isAdded }];
  });
  const siblings = groupBy(oneSided, ({ member }) => `${member.kind} ${member.parent?.coordinate}`);
  return [
    ...changes.flatMap((change) => keptFact(sides, change)),
    ...[...siblings.values()].flatMap((group) => {
      const side = (isAdded: boolean): SchemaMember[] =>
        group.filter((one) => one.isAdded === isAdded).map((one) => one.member);
      return siblingFacts(sides, side(false), side(true));
    }),
  ];
}
