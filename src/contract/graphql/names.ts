import { groupBy, unique } from "../../support/values.js";
import type { NameIndex } from "../api.js";
import { coordinateOf } from "../change.js";
import type { GraphqlSpec } from "./load.js";
import type { SchemaMember } from "./members.js";

const typeOf = (member: SchemaMember): string => String(member.type ?? "").replace(/\W/g, "");
const topOf = (member: SchemaMember): SchemaMember => (member.parent ? topOf(member.parent) : member);

export function graphqlNames({ members }: GraphqlSpec): NameIndex {
  const inner = [...members.values()].filter((member) => member.parent && topOf(member).kind === "type");
  const byName = groupBy(inner, ({ name }) => name);
  const byType = groupBy(inner, typeOf);
  const byParent = groupBy(inner, ({ parent }) => parent?.coordinate);
  const namesOf = (some: SchemaMember[] = []): string[] => some.map(({ name }) => name);
  return {
    rootsWith: (name) => unique((byName.get(name) ?? []).map((member) => topOf(member).name)),
    holdersOf: (schema) => new Set(namesOf(byType.get(schema))),
    namesAt(place, scope) {
      const member = members.get(coordinateOf(place));
      if (!member) return [];
      if (scope === "own") return [member.name, ...namesOf(member.parent ? [] : byType.get(member.name))];
      if (scope === "inside") return namesOf(byParent.get(typeOf(member)));
      // A call that lacks a new argument may have no other.
      return [
        ...namesOf(member.parent && byParent.get(member.parent.coordinate)),
        ...(member.parent ? [member.parent.name] : []),
      ];
    },
    all: () => byName.keys(),
  };
}
