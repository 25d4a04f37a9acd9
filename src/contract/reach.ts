import { coordinateOf } from "./change.js";
import type { GraphqlSpec } from "./graphql/load.js";
import type { Spec } from "./load.js";
import type { OpenApiSpec } from "./openapi/read/load.js";
import { type Node, placeOf, walk } from "./openapi/read/node.js";
import { nodeAt, targetIfAny } from "./openapi/read/refs.js";

function openApiReach(spec: OpenApiSpec, places: readonly string[]): Set<string> {
  const reached = new Set(places);
  const visit = (node: Node): void => {
    const target = targetIfAny(node);
    if (target) reached.add(placeOf(target));
  };
  for (const place of reached) {
    const node = nodeAt(spec, place);
    if (node) walk(node, visit);
  }
  return reached;
}

function graphqlReach({ members: all, parts }: GraphqlSpec, places: readonly string[]): Set<string> {
  const reached = new Set(places.map(coordinateOf));
  for (let size = 0; size < reached.size; ) {
    size = reached.size;
    for (const { coordinate, parent, type } of all.values()) {
      if (parent && reached.has(parent.coordinate)) reached.add(coordinate);
      if (type && reached.has(coordinate)) reached.add(String(type).replace(/\W/g, ""));
    }
  }
  return new Set([...reached].map((coordinate) => `${parts[0]?.file}#${coordinate}`));
}

/** The places, and those of everything that they refer to. */
export function reachFrom(spec: Spec, places: readonly string[]): Set<string> {
  return spec.kind === "openapi" ? openApiReach(spec, places) : graphqlReach(spec, places);
}
