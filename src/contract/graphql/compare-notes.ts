import { isNonNullType } from "graphql";
import { clip } from "../../support/text.js";
import { split } from "../../support/values.js";
import type { Severity } from "../change.js";
import { bothTell, type GraphqlFact, type Sides } from "./facts.js";
import { labelOf, type Note, type SchemaMember } from "./members.js";

type Verdict = Pick<GraphqlFact, "code" | "severity" | "message" | "from" | "to">;

function transition(before: string | undefined, after: string | undefined): string {
  if (before === undefined) return `is set to ${clip(after ?? "", 80)}`;
  return after === undefined
    ? `(${clip(before, 80)}) is removed`
    : `changes from ${clip(before, 80)} to ${clip(after, 80)}`;
}

function defaultSeverity(old: SchemaMember, now: SchemaMember): Severity {
  if (old.required) return "safe";
  if (now.required || (now.kind === "argument" && old.notes.has("default"))) return "breaking";
  return isNonNullType(old.type) && !old.notes.has("default") ? "safe" : "risky";
}

function judge(note: Note, old: SchemaMember, now: SchemaMember): Verdict {
  const [before, after] = [old.notes.get(note), now.notes.get(note)];
  const label = labelOf(now);
  const changed = `${label}: ${note} ${transition(before, after)}`;
  switch (note) {
    case "description": {
      const verb = before === undefined ? "added" : after === undefined ? "removed" : "changed";
      return { code: "description-changed", severity: "text", message: `${label}: description is ${verb}` };
    }
    case "deprecation":
      return before && after
        ? { code: "description-changed", severity: "text", message: `${label}: deprecation reason is changed` }
        : {
            code: "deprecation-changed",
            severity: "safe",
            message: `${label} is ${after ? "now" : "no longer"} deprecated`,
          };
    case "default":
      return {
        code: "default-changed",
        severity: defaultSeverity(old, now),
        message: changed,
        from: before,
        to: after,
      };
    case "oneOf":
      return {
        code: "constraint-changed",
        severity: after ? "breaking" : "safe",
        message: `${label} ${after ? "now" : "no longer"} takes exactly one field`,
      };
    default:
      return {
        code: "directive-changed",
        severity: "risky",
        message: changed.replace(": directives", ": use of directives"),
      };
  }
}

/**
 * Descriptions, deprecations, defaults and applied directives. @graphql-inspector/core reports a deprecation twice,
 * misses directives on extensions, and takes an introspection result's silence for a removal, so these are read here.
 */
export function compareNotes(sides: Sides, structural: readonly GraphqlFact[]): GraphqlFact[] {
  const told = new Map<Note, boolean>([
    ["description", bothTell(sides, "name", "description")],
    ["deprecation", true],
    ["default", true],
    ["directives", !sides.old.introspection && !sides.now.introspection],
    ["specifiedBy", bothTell(sides, "specifiedByURL")],
    ["oneOf", bothTell(sides, "isOneOf")],
  ]);
  const schemaDescribed = bothTell(sides, "types", "description");
  const renamed = structural.flatMap(({ old, now, confidence }): [SchemaMember, SchemaMember][] =>
    old && now && confidence ? [[old, now]] : [],
  );
  const kept = split(sides.old.members, sides.now.members).kept.map(([, old, now]): [SchemaMember, SchemaMember] => [
    old,
    now,
  ]);
  return [...kept, ...renamed].flatMap(([old, now]) =>
    [...told]
      .filter(([note, isTold]) => isTold && old.notes.get(note) !== now.notes.get(note))
      .filter(([note]) => note !== "description" || now.kind !== "schema" || schemaDescribed)
      .map(([note]): GraphqlFact => {
        const verdict = judge(note, old, now);
        return { ...verdict, old, now, identity: `${verdict.message}\n${now.notes.get(note)}` };
      }),
  );
}
