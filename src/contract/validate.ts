import { messageOf } from "../support/errors.js";
import { clip } from "../support/text.js";
import { own, toJson } from "../support/values.js";
import type { GraphqlSpec } from "./graphql/load.js";
import type { Spec } from "./load.js";
import type { OpenApiSpec } from "./openapi/read/load.js";
import { items, members, type Node } from "./openapi/read/node.js";
import { operationsOf } from "./openapi/read/operations.js";
import { refOf, targetIfAny } from "./openapi/read/refs.js";

/** The spec as one plain document, so that the library reads no file and reaches no network itself. */
function bundled(spec: OpenApiSpec): unknown {
  const copy = (node: Node, open: unknown[]): unknown => {
    if (Array.isArray(node.value)) return items(node).map((item) => copy(item, open));
    if (typeof node.value !== "object" || node.value === null) return node.value;
    const target = refOf(node) === undefined ? undefined : targetIfAny(node);
    if (target && target.doc !== spec.root.doc) {
      const isRepeat = seen.has(target.value) && own(target.value, "properties") !== undefined;
      seen.add(target.value);
      return isRepeat || open.includes(target.value) ? {} : copy(target, [...open, target.value]);
    }
    const fields = Object.fromEntries([...members(node)].map(([key, field]) => [key, copy(field, open)]));
    return target ? { ...fields, $ref: refOf(node)?.replace(/^[^#]*/, "") } : fields;
  };
  const seen = new Set<unknown>();
  return JSON.parse(toJson(copy(spec.root, [])));
}

async function openApiProblems(spec: OpenApiSpec): Promise<string | undefined> {
  const unreadable = spec.docs.flatMap((doc) => [...doc.links.values()]).find((link) => link instanceof Error);
  if (unreadable) return unreadable.message;
  // @readme/openapi-parser does not know 3.2; being readable is all that is checked of it.
  if (spec.dialect === "3.2") return operationsOf(spec).length > 0 ? undefined : "It has no operations.";
  const { compileErrors, validate } = await import("@readme/openapi-parser");
  try {
    const result = await validate(bundled(spec) as Parameters<typeof validate>[0], { resolve: { external: false } });
    return result.valid ? undefined : compileErrors(result);
  } catch (error) {
    return messageOf(error);
  }
}

async function graphqlProblems({ schema }: GraphqlSpec): Promise<string | undefined> {
  const { GraphQLSchema, validateSchema } = await import("graphql");
  const errors = validateSchema(new GraphQLSchema({ ...schema.toConfig(), assumeValid: false }));
  // A federation subgraph may have no query of its own.
  const real = errors.filter(({ message }) => !message.startsWith("Query root type must be provided"));
  return real.length > 0 ? real.map(({ message }) => message).join("\n") : undefined;
}

/** What a strict validator has against a spec, if anything. */
export async function findProblems(spec: Spec): Promise<string | undefined> {
  const problems = await (spec.kind === "openapi" ? openApiProblems(spec) : graphqlProblems(spec));
  return problems && clip(problems.trim(), 2000);
}
