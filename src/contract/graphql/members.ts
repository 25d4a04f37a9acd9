import {
  type ASTNode,
  type ConstDirectiveNode,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isIntrospectionType,
  isNonNullType,
  isObjectType,
  isScalarType,
  isSpecifiedDirective,
  isSpecifiedScalarType,
  print,
  valueFromASTUntyped,
} from "graphql";
import { canonical } from "../../support/values.js";
import { APPSYNC_SCALARS } from "./appsync.js";

/** Anything in a schema that has a name. */
export interface SchemaMember {
  /** Such as `User`, `User.name`, `Query.user.id` or `@auth.role`. */
  coordinate: string;
  kind: "schema" | "type" | "field" | "argument" | "input" | "value" | "directive";
  name: string;
  parent: SchemaMember | undefined;
  type?: GraphQLType;
  required?: boolean;
  ast: ASTNode | undefined;
  /** What the schema says of it besides its type, each in one spelling. */
  notes: Map<Note, string>;
}

export type Note = "description" | "deprecation" | "default" | "directives" | "specifiedBy" | "oneOf";

type Directed = ASTNode & { directives?: readonly ConstDirectiveNode[] | undefined };

interface Described {
  name: string;
  description?: string | null | undefined;
  deprecationReason?: string | null | undefined;
  astNode?: Directed | null | undefined;
  extensionASTNodes?: readonly Directed[];
}

const BUILT_IN = new Set(["deprecated", "specifiedBy", "oneOf"]);

function directivesOf({ astNode, extensionASTNodes = [] }: Omit<Described, "name">): string {
  const used = [astNode, ...extensionASTNodes].flatMap((node) => node?.directives ?? []);
  const spell = ({ name, arguments: given = [] }: ConstDirectiveNode): string => {
    const values = given.map((one) => `${one.name.value}: ${canonical(valueFromASTUntyped(one.value))}`).sort();
    return `@${name.value}${values.length > 0 ? `(${values.join(", ")})` : ""}`;
  };
  return used
    .filter(({ name }) => !BUILT_IN.has(name.value))
    .map(spell)
    .sort()
    .join(" ");
}

export function membersOf(schema: GraphQLSchema): Map<string, SchemaMember> {
  const members = new Map<string, SchemaMember>();
  const add = (
    kind: SchemaMember["kind"],
    parent: SchemaMember | undefined,
    source: Described,
    more: [Note, unknown][] = [],
  ): SchemaMember => {
    const all: [Note, unknown][] = [
      ["description", source.description?.trim()],
      ["deprecation", source.deprecationReason === "" ? "No longer supported" : source.deprecationReason],
      ["directives", directivesOf(source)],
      ...more,
    ];
    const coordinate = parent ? `${parent.coordinate}.${source.name}` : source.name;
    const notes = new Map(all.filter(([, value]) => value).map(([note, value]) => [note, String(value)]));
    const member: SchemaMember = {
      coordinate,
      kind,
      name: source.name,
      parent,
      ast: source.astNode ?? undefined,
      notes,
    };
    members.set(coordinate, member);
    return member;
  };
  const addInput = (
    kind: "argument" | "input",
    parent: SchemaMember,
    input: GraphQLArgument | GraphQLInputField,
  ): void => {
    const written = input.astNode?.defaultValue && print(input.astNode.defaultValue);
    const fallback = input.defaultValue === undefined ? written : canonical(input.defaultValue);
    const required = isNonNullType(input.type) && fallback === undefined;
    Object.assign(add(kind, parent, input, [["default", fallback]]), { type: input.type, required });
  };
  const addType = (type: GraphQLNamedType): void => {
    const owner = add("type", undefined, type, [
      ["specifiedBy", isScalarType(type) && type.specifiedByURL],
      ["oneOf", isInputObjectType(type) && type.isOneOf],
    ]);
    owner.type = type;
    if (isEnumType(type)) for (const value of type.getValues()) add("value", owner, value);
    if (isInputObjectType(type)) for (const field of Object.values(type.getFields())) addInput("input", owner, field);
    if (!isObjectType(type) && !isInterfaceType(type)) return;
    for (const field of Object.values(type.getFields())) {
      const member = Object.assign(add("field", owner, field), { type: field.type });
      for (const argument of field.args) addInput("argument", member, argument);
    }
  };
  const { description, astNode, extensionASTNodes } = schema;
  add("schema", undefined, { name: "__schema", description, astNode, extensionASTNodes });
  for (const type of Object.values(schema.getTypeMap())) {
    const isBuiltIn = isSpecifiedScalarType(type) || (isScalarType(type) && APPSYNC_SCALARS.has(type.name));
    if (!isIntrospectionType(type) && !isBuiltIn) addType(type);
  }
  for (const directive of schema.getDirectives().filter((one) => !isSpecifiedDirective(one))) {
    const { description: text, astNode: node } = directive;
    const owner = add("directive", undefined, {
      name: `@${directive.name}`,
      description: text,
      astNode: node ?? undefined,
    });
    for (const argument of directive.args) addInput("argument", owner, argument);
  }
  return members;
}

export function topOf(member: SchemaMember): SchemaMember {
  return member.parent ? topOf(member.parent) : member;
}

/** As the GraphQL specification writes it: `Query.user(id:)`. */
export function labelOf(member: SchemaMember): string {
  if (member.kind === "schema") return "The schema";
  return member.kind === "argument" ? `${member.parent?.coordinate}(${member.name}:)` : member.coordinate;
}
