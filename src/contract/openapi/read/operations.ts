import { cached, isRecord, ownText } from "../../../support/values.js";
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
  holder.forEach((node, path) => {
    if (path.startsWith("x-") && kind !== "webhook") return;
    const item = viewOf(node);
    const add = (operation: Node, key: string): void => {
      if (!isRecord(operation.value)) return;
      const method = key.toUpperCase();
      const name = `${method} ${kind === "path" ? "" : `${kind}:`}${path}`;
      found.push({ name, method, path, kind, node: operation, item, spec });
    };
    item.fields.forEach((operation, key) => {
      if (METHODS.includes(key)) add(operation, key);
    });
    if (item.fields.has("additionalOperations")) members(item.fields.get("additionalOperations")).forEach(add);
  });
  return found;
}

export function fieldsOf(node: Node | undefined): Map<string, Node> {
  return node && refOf(node) !== undefined ? viewOf(node).fields : members(node);
}

/** One of `fieldsOf`, without making the others. */
export function fieldOf(node: Node | undefined, key: string): Node | undefined {
  return node && refOf(node) !== undefined ? viewOf(node).fields.get(key) : child(node, key);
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
