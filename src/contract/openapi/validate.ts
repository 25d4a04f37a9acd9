import { messageOf } from "../../support/errors.js";
import { own, toJson } from "../../support/values.js";
import { danglingRefs } from "./read/broken-refs.js";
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

export async function openApiProblems(spec: OpenApiSpec): Promise<string[]> {
  const dangling = danglingRefs(spec);
  // The library stops at the first of these.
  if (dangling.length > 0) return dangling;
  // @readme/openapi-parser does not know 3.2; being readable is all that is checked of it.
  if (spec.dialect === "3.2") return operationsOf(spec).length > 0 ? [] : ["it has no operations"];
  const { validate } = await import("@readme/openapi-parser");
  try {
    const result = await validate(bundled(spec) as Parameters<typeof validate>[0], { resolve: { external: false } });
    return result.valid ? [] : result.errors.map(({ message }) => message);
  } catch (error) {
    return [messageOf(error)];
  }
}
