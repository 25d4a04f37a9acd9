import { GraphQLSchema, validateSchema } from "graphql";
import type { GraphqlSpec } from "./load.js";

export function graphqlProblems({ schema }: GraphqlSpec): string[] {
  const errors = validateSchema(new GraphQLSchema({ ...schema.toConfig(), assumeValid: false }));
  // A federation subgraph may have no query of its own.
  const real = errors.filter(({ message }) => !message.startsWith("Query root type must be provided"));
  return real.map(({ message }) => message);
}
