import { cached, isRecord, ownText } from "../../support/values.js";
import { METHODS } from "./label.js";
import type { OpenApiSpec } from "./load.js";
import { child, members, type Node } from "./node.js";
import { refOf, type View, viewOf } from "./refs.js";

export interface Operation {
  /** Such as `POST /users` or `POST webhook:userCreated`. */
  name: string;
  method: string;
  path: string;
  kind: "path" | "webhook" | "callback";
  node: Node;
  /** The path item that holds it. */
  item: View;
  spec: OpenApiSpec;
}

export const withoutPlaceholders = (path: string): string => path.replace(/\{[^}]*\}/g, "{}");

export function placeholdersOf(path: string): string[] {
  return [...path.matchAll(/\{([^}]*)\}/g)].map((match) => match[1] as string);
}

/** The operations of a map of path items. */
export function operationsIn(spec: OpenApiSpec, holder: Map<string, Node>, kind: Operation["kind"]): Operation[] {
  const found: Operation[] = [];
  for (const [path, node] of holder) {
    if (path.startsWith("x-") && kind !== "webhook") continue;
    const item = viewOf(node);
    const standard = [...item.fields].filter(([key]) => METHODS.includes(key));
    for (const [key, operation] of [...standard, ...members(item.fields.get("additionalOperations"))]) {
      if (!isRecord(operation.value)) continue;
      const method = key.toUpperCase();
      const name = `${method} ${kind === "path" ? "" : `${kind}:`}${path}`;
      found.push({ name, method, path, kind, node: operation, item, spec });
    }
  }
  return found;
}

export function fieldsOf(node: Node | undefined): Map<string, Node> {
  return node && refOf(node) !== undefined ? viewOf(node).fields : members(node);
}

const known = new WeakMap<OpenApiSpec, Operation[]>();

export function operationsOf(spec: OpenApiSpec): Operation[] {
  return cached(known, spec, () => [
    ...operationsIn(spec, fieldsOf(child(spec.root, "paths")), "path"),
    // `x-webhooks` is how 3.0 specs spell what 3.1 calls `webhooks`.
    ...operationsIn(spec, fieldsOf(child(spec.root, "webhooks") ?? child(spec.root, "x-webhooks")), "webhook"),
  ]);
}

export function operationIdOf(operation: Operation): string | undefined {
  return ownText(viewOf(operation.node).node.value, "operationId");
}
