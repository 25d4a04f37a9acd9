import type { Candidate } from "../../renames.js";
import { sectionsOf } from "../read/components.js";
import { outline } from "../read/fingerprint.js";
import type { Shape } from "../read/flatten.js";
import { schemaName } from "../read/label.js";
import type { OpenApiSpec } from "../read/load.js";
import { child } from "../read/node.js";
import type { Comparison } from "./engine/comparison.js";

/** The named object, union or enum that a shape of `spec` is, or is a list of. A named string tells nothing. */
export function targetOf(all: Comparison, spec: OpenApiSpec, shape: Shape): Candidate["target"] {
  const items = shape.settings.get("items");
  const held = items ? spec.shapes.of(items) : shape;
  const name = held.parts.map(schemaName).find(Boolean);
  if (!name || held.properties.size + held.unions.length + (held.values?.size ?? 0) === 0) return undefined;
  return {
    name: items ? `${name}[]` : name,
    shape: outline(spec.shapes, shape),
    isInBothVersions: child(sectionsOf(spec === all.old ? all.now : all.old).get("schemas"), name) !== undefined,
  };
}
