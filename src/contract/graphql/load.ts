import {
  buildASTSchema,
  buildClientSchema,
  type DefinitionNode,
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  type IntrospectionQuery,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  parse,
  Source,
} from "graphql";
import { messageOf, UserError } from "../../support/errors.js";
import { own } from "../../support/values.js";
import type { Parsed } from "../data/parsed.js";
import type { Spec, SpecFile } from "../spec.js";
import { APPSYNC_SCALARS } from "./appsync.js";
import { membersOf, type SchemaMember } from "./members.js";

export interface GraphqlSpec extends Spec {
  kind: "graphql";
  schema: GraphQLSchema;
  parts: SpecFile[];
  /** Every type, field, argument, value and directive, by coordinate. */
  members: Map<string, SchemaMember>;
  /** Set when it was read from an introspection result. */
  introspection?: Parsed;
}

export function placeOf(spec: GraphqlSpec, coordinate: string): string {
  return `${spec.parts[0]?.file}#${coordinate}`;
}

export function parsePart({ file, saved }: SpecFile): DocumentNode {
  const isBlank = /^(\s|#[^\r\n]*)*$/.test(saved.text.slice(0, 20_000)) && saved.text.length <= 20_000;
  try {
    return isBlank ? { kind: Kind.DOCUMENT, definitions: [] } : parse(new Source(saved.text, file));
  } catch (error) {
    const line = error instanceof GraphQLError && error.locations?.[0] ? `:${error.locations[0].line}` : "";
    const cause = error instanceof RangeError ? "it is nested too deeply." : messageOf(error);
    throw new UserError(`${file}${line} is not valid GraphQL: ${cause}`, "Fix the file, or export it again.");
  }
}

/**
 * Makes exactly one definition of each type, and the rest extensions. Federation extends types that another subgraph
 * defines, and split schemas repeat `type Query`; graphql-js drops the first and keeps only the last of the second.
 */
function oneDefinitionEach(definitions: readonly DefinitionNode[]): DefinitionNode[] {
  const hasDefinition = new Set(definitions.filter(isTypeDefinitionNode).map((node) => node.name.value));
  const defined = new Set<string>();
  return definitions.map((node) => {
    if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) return node;
    const name = node.name.value;
    const defines = !defined.has(name) && (isTypeDefinitionNode(node) || !hasDefinition.has(name));
    if (defines) defined.add(name);
    return {
      ...node,
      kind: node.kind.replace(/Definition|Extension/, defines ? "Definition" : "Extension"),
    } as DefinitionNode;
  });
}

function build(parts: SpecFile[], make: () => GraphQLSchema): GraphqlSpec {
  try {
    const schema = make();
    return { kind: "graphql", schema, parts, members: membersOf(schema) };
  } catch (error) {
    const files = parts.length > 1 ? `${parts[0]?.file} and the files with it do` : `${parts[0]?.file} does`;
    throw new UserError(
      `${files} not make a GraphQL schema: ${messageOf(error)}`,
      "If the schema is split, give its folder or a glob so that every file is read.",
    );
  }
}

function undeclaredScalars(parts: SpecFile[], definitions: DefinitionNode[]): DefinitionNode[] {
  if (!parts.some(({ saved }) => saved.text.match(/\bAWS\w+/g)?.some((name) => APPSYNC_SCALARS.has(name)))) return [];
  const declared = new Set(definitions.filter(isTypeDefinitionNode).map((node) => node.name.value));
  return [...APPSYNC_SCALARS]
    .filter((name) => !declared.has(name))
    .map((value) => ({ kind: Kind.SCALAR_TYPE_DEFINITION, name: { kind: Kind.NAME, value } }));
}

export function loadSdl(parts: SpecFile[]): GraphqlSpec {
  const definitions = oneDefinitionEach(parts.flatMap((part) => parsePart(part).definitions));
  return build(parts, () => {
    if (!definitions.some(isTypeDefinitionNode)) throw new Error("no type is defined.");
    // Not validated: federation's directives are used without being declared.
    const all = [...definitions, ...undeclaredScalars(parts, definitions)];
    return buildASTSchema({ kind: Kind.DOCUMENT, definitions: all }, { assumeValid: true, assumeValidSDL: true });
  });
}

export function loadIntrospection(part: SpecFile, introspection: Parsed): GraphqlSpec {
  const result = (own(introspection.value, "data") ?? introspection.value) as IntrospectionQuery;
  return { ...build([part], () => buildClientSchema(result, { assumeValid: true })), introspection };
}
