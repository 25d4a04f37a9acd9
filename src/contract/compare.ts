import { UserError } from "../support/errors.js";
import { type PlacedChange, worstFirst } from "./change.js";
import { filesOf, type Spec } from "./load.js";
import { compareOpenApi } from "./openapi/compare/specs.js";

/** Every difference in meaning between two specs, worst first. */
export async function compareSpecs(old: Spec, now: Spec): Promise<PlacedChange[]> {
  if (old.kind === "openapi" && now.kind === "openapi") return worstFirst(await compareOpenApi(old, now));
  if (old.kind === "graphql" && now.kind === "graphql") {
    return worstFirst(await (await import("./graphql/compare.js")).compareGraphql(old, now));
  }
  const [openapi, graphql] = old.kind === "openapi" ? [old, now] : [now, old];
  throw new UserError(
    `${filesOf(openapi)[0]} is OpenAPI but ${filesOf(graphql)[0]} is GraphQL.`,
    "Compare two specs of the same kind.",
  );
}
