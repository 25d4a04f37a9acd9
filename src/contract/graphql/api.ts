import {
  type GraphQLNamedType,
  type GraphQLType,
  getNullableType,
  isAbstractType,
  isEnumType,
  isListType,
  isSpecifiedScalarType,
} from "graphql";
import { cached, groupBy, once, parseJson } from "../../support/values.js";
import type { Notes } from "../api.js";
import { type Api, type Field, recordOf, type ValueType } from "../api.js";
import { type GraphqlSpec, placeOf } from "./load.js";
import type { SchemaMember } from "./members.js";
import { graphqlNames } from "./names.js";

const SCALARS: Record<string, (value: unknown) => boolean> = {
  Int: Number.isInteger,
  Float: (value) => typeof value === "number",
  String: (value) => typeof value === "string",
  Boolean: (value) => typeof value === "boolean",
  ID: (value) => typeof value === "string" || Number.isInteger(value),
};

function notesOf(member: SchemaMember | undefined): Notes {
  const written = member?.notes.get("default");
  return {
    description: member?.notes.get("description"),
    default: written === undefined ? undefined : (parseJson(written) ?? written),
    isDeprecated: member?.notes.has("deprecation") === true,
    isHidden: /\b(inaccessible|internal|hidden)\b/.test(member?.notes.get("directives") ?? ""),
  };
}

export function graphqlApi(spec: GraphqlSpec): Api {
  const { schema } = spec;
  const children = groupBy(spec.members.values(), (member) => member.parent?.coordinate);
  const known = new Map<string, ValueType>();
  const toField = (member: SchemaMember): Field => ({
    name: member.name,
    places: [placeOf(spec, member.coordinate)],
    type: typeOf(member.type as GraphQLType),
    required: member.required === true,
    notes: () => notesOf(member),
    ...(member.kind === "field" ? { arguments: recordOf((children.get(member.coordinate) ?? []).map(toField)) } : {}),
  });
  const named = (type: GraphQLNamedType): ValueType => {
    const own = children.get(type.name) ?? [];
    // A response for an interface or union holds the fields of whichever type it turned out to be.
    const possible = isAbstractType(type)
      ? schema.getPossibleTypes(type).flatMap(({ name }) => children.get(name) ?? [])
      : [];
    const values = isEnumType(type)
      ? new Map(own.map((value) => [value.name, placeOf(spec, value.coordinate)]))
      : undefined;
    return {
      ...recordOf([]),
      name: type.name,
      places: [placeOf(spec, type.name)],
      fields: once(
        () => new Map([...possible, ...(values ? [] : own)].map((member) => [member.name, toField(member)])),
      ),
      values: () => values,
      notesOfValue: (value) => notesOf(spec.members.get(`${type.name}.${value}`)),
      summary: type.name,
      objection(value) {
        if (value === null) return undefined;
        if (values)
          return values.has(String(value)) ? undefined : `must be one of ${[...values.keys()].slice(0, 8).join(", ")}`;
        const fits = isSpecifiedScalarType(type)
          ? SCALARS[type.name]?.(value)
          : own.length === 0 || typeof value === "object";
        return fits ? undefined : `must be ${type.name}`;
      },
    };
  };
  const typeOf = (wrapped: GraphQLType): ValueType => {
    const type = getNullableType(wrapped);
    // A single value is accepted for a list, so a list objects to nothing.
    const list = (inner: GraphQLType): ValueType => ({
      ...recordOf([]),
      items: () => typeOf(inner),
      summary: String(type),
    });
    return cached(known, String(type), () => (isListType(type) ? list(type.ofType) : named(type as GraphQLNamedType)));
  };
  const roots = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
  };
  const types = [...spec.members.values()].filter((member) => member.kind === "type");
  return {
    spec,
    calledBy: "document",
    endpoints: [],
    schemas: new Map(types.map((member) => [member.name, typeOf(member.type as GraphQLType)])),
    names: graphqlNames(spec),
    roots: new Map(Object.entries(roots).flatMap(([operation, type]) => (type ? [[operation, type.name]] : []))),
    servers: [],
  };
}
