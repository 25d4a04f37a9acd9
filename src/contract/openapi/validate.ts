import { messageOf } from "../../support/errors.js";
import { own, toJson } from "../../support/values.js";
import type { OpenApiSpec } from "./read/load.js";
import type { Node } from "./read/node.js";
import { items, members } from "./read/node.js";
import { operationsOf } from "./read/operations.js";
import { refOf, targetIfAny } from "./read/refs.js";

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

export async function openApiProblems(spec: OpenApiSpec): Promise<string | undefined> {
  const unreadable = spec.parts.flatMap((doc) => [...doc.links.values()]).find((link) => link instanceof Error);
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
