import { type GraphQLNamedType, getNamedType, isAbstractType, isInterfaceType, isObjectType } from "graphql";
import { append, cached } from "../../support/values.js";
import type { GraphqlSpec } from "./load.js";
import { type SchemaMember, topOf } from "./members.js";

export interface Reach {
  /** The root fields from which a member can be reached. */
  operationsOf(member: SchemaMember): string[];
  /** Whether clients send, and whether they receive, values of a type. Both when nothing uses it. */
  usesOf(type: string): { sent: boolean; received: boolean };
}

export function rootNamesOf({ schema }: GraphqlSpec): Set<string> {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  return new Set(roots.flatMap((type) => type?.name ?? []));
}

export function reachOf(spec: GraphqlSpec): Reach {
  const roots = rootNamesOf(spec);
  const users = new Map<string, SchemaMember[]>();
  for (const member of spec.members.values()) {
    if (!member.type) continue;
    const type: GraphQLNamedType = getNamedType(member.type);
    if (member.parent) append(users, type.name, member);
    else if (isAbstractType(type))
      for (const one of spec.schema.getPossibleTypes(type)) append(users, one.name, member);
  }
  const rootFieldOf = (member: SchemaMember): string | undefined => {
    const field = member.kind === "argument" ? member.parent : member;
    return field?.parent && roots.has(field.parent.name) ? field.coordinate : undefined;
  };
  const known = new Map<string, string[]>();
  const reaching = (name: string): string[] => {
    const type = spec.schema.getType(name);
    const interfaces = isObjectType(type) || isInterfaceType(type) ? type.getInterfaces().map((one) => one.name) : [];
    const implementers = isInterfaceType(type) ? spec.schema.getPossibleTypes(type).map((one) => one.name) : [];
    const types = new Set([name, ...interfaces, ...implementers]);
    const operations = new Set<string>();
    for (const current of types) {
      for (const user of users.get(current) ?? []) {
        const field = rootFieldOf(user);
        if (field) operations.add(field);
        else types.add(topOf(user).name);
      }
    }
    return [...operations].sort();
  };
  return {
    operationsOf(member) {
      const field = rootFieldOf(member);
      const { name } = topOf(member);
      return field ? [field] : cached(known, name, () => reaching(name));
    },
    usesOf(type) {
      const kinds = (users.get(type) ?? []).map((user) => user.kind);
      return {
        sent: kinds.length === 0 || kinds.some((k) => k !== "field"),
        received: kinds.length === 0 || kinds.includes("field"),
      };
    },
  };
}
