import { cached } from "../../../support/values.js";
import type { OpenApiSpec } from "./load.js";
import { child, type Node } from "./node.js";
import { fieldsOf } from "./operations.js";

/** Swagger 2's top-level sections, by the names OpenAPI 3 gives them. */
export const SWAGGER_SECTIONS: ReadonlyMap<string, string> = new Map([
  ["definitions", "schemas"],
  ["parameters", "parameters"],
  ["responses", "responses"],
  ["securityDefinitions", "securitySchemes"],
]);

/** The sections of reusable parts. */
export function sectionsOf({ root }: OpenApiSpec): Map<string, Node> {
  const sections = fieldsOf(child(root, "components"));
  for (const [key, name] of SWAGGER_SECTIONS) {
    const section = child(root, key);
    if (section && !sections.has(name)) sections.set(name, section);
  }
  return sections;
}

const known = new WeakMap<OpenApiSpec, Map<string, Node>>();

export function schemasOf(spec: OpenApiSpec): Map<string, Node> {
  return cached(known, spec, () => fieldsOf(sectionsOf(spec).get("schemas")));
}
