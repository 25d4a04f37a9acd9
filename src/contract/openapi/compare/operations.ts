import { groupBy, once } from "../../../support/values.js";
import type { Pairer } from "../../pairer.js";
import type { Candidate, Paired } from "../../renames.js";
import { requestOf, responseOf, statusesOf } from "../read/bodies.js";
import { outline } from "../read/fingerprint.js";
import { METHODS } from "../read/label.js";
import { type Node, placeOf, textOf } from "../read/node.js";
import { fieldOf, fieldsOf, type Operation, operationIdOf, operationsIn, placeholdersOf } from "../read/operations.js";
import { parametersOf } from "../read/parameters.js";
import { securityNodeOf } from "../read/security.js";
import { compareContentNodes, compareRequests, compareResponses } from "./bodies.js";
import { compareRest } from "./data.js";
import type { Scope } from "./engine/comparison.js";
import { BREAKING, SAFE } from "./engine/facts.js";
import { compareParameters } from "./parameters.js";
import { isSameRoute, type KeptRoute, pairRoutes, pathUnderOldServer } from "./routes.js";
import { compareSecurity, type Schemes } from "./security.js";
import { compareOwnServers, shiftFact } from "./servers.js";

const OWN_RULES = "parameters requestBody responses callbacks security servers consumes produces".split(" ");
const ITEM_RULES = [...METHODS, "additionalOperations", "parameters", "servers"];

export interface OperationContext {
  pairer: Pairer;
  schemes: Schemes;
  /** The scope that an operation's changes go to. */
  scopeFor(operation: Operation): Scope;
}

function callbacksOf(scope: Scope, operation: Operation): Operation[] {
  return [...fieldsOf(fieldOf(operation.node, "callbacks"))].flatMap(([name, node]) =>
    operationsIn(operation.spec, scope.view(node).fields, "callback").map((callback) => {
      const path = `${name} ${callback.path}`;
      return {
        ...callback,
        path: path.replace(/[{}]/g, ""),
        name: `${operation.name} callback ${callback.method} ${path}`,
      };
    }),
  );
}

function compareOperation(context: OperationContext, { old, now, shift }: KeptRoute): void {
  const scope = context.scopeFor(now);
  if (now.kind !== "callback") compareSecurity(scope, context.schemes, securityNodeOf(old), securityNodeOf(now));
  const sharedOf = ({ item }: Operation): Node[] =>
    [...item.fields.values()].filter(({ key }) => !METHODS.includes(key));
  const isSwagger = old.spec.dialect === "2" || now.spec.dialect === "2";
  const [oldShared, newShared] = [sharedOf(old), sharedOf(now)];
  const sameShared =
    oldShared.every((node, i) => node.key === newShared[i]?.key) && scope.unchanged(oldShared, newShared);
  scope.all.touch([...old.item.chain.slice(1), ...now.item.chain.slice(1)]);
  const sameSetting = !isSwagger && old.path === now.path && sameShared;
  if (sameSetting && scope.all.unchanged(old.node, now.node)) return;
  const [before, after] = [scope.view(old.node).fields, scope.view(now.node).fields];
  const differs = (key: string): boolean => {
    const [a, b] = [before.get(key), after.get(key)];
    return !sameSetting || (a && b ? !scope.all.unchanged(a, b) : a !== b);
  };
  if (old.path !== now.path && isSameRoute(old.path, now.path)) {
    const message = `${old.path} is now written ${now.path}`;
    scope.report({
      code: "placeholder-renamed",
      effect: SAFE,
      message,
      old: old.node,
      now: now.node,
      from: old.path,
      to: now.path,
      confidence: 1,
    });
  }
  const skipped = (prefix = ""): number => placeholdersOf(prefix).length;
  const parametersDiffer = differs("parameters");
  if (parametersDiffer)
    compareParameters(
      scope,
      "parameter",
      [parametersOf(old, skipped(shift?.from)), parametersOf(now, skipped(shift?.to))],
      compareContentNodes,
      placeholdersOf(old.path),
    );
  if (differs("requestBody") || parametersDiffer) compareRequests(scope, now.name, requestOf(old), requestOf(now));
  if (differs("responses")) compareResponses(scope, old, now);
  compareOwnServers(scope, old, now, shift);
  if (now.kind === "callback") compareSecurity(scope, context.schemes, before.get("security"), after.get("security"));
  else if (before.has("callbacks") || after.has("callbacks")) {
    const inner = { ...context, scopeFor: (): Scope => scope.under("flip") };
    compareOperations(inner, callbacksOf(scope, old), callbacksOf(scope, now));
  }
  compareRest(scope, () => now.name, [before, after], OWN_RULES);
  if (!sameShared) compareRest(scope, () => now.path, [old.item.fields, now.item.fields], ITEM_RULES);
}

function candidateOf(operation: Operation): Candidate {
  const { shapes } = operation.spec;
  const shape = once(() => {
    const success = [...statusesOf(operation)].find(([status]) => status.startsWith("2"));
    const bodies = [requestOf(operation), success && responseOf(operation, success[1])];
    const schemas = bodies.map((body) => [...(body?.content.values() ?? [])][0]?.schema ?? []);
    return schemas.map((schema) => outline(shapes, shapes.of(schema))).join();
  });
  const fields = fieldsOf(operation.node);
  return {
    // A version segment is left out, so that `/v1/users` and `/v2/users` are one name.
    name: operation.path.replace(/\{[^}]*\}/g, "parent").replace(/\/v\d+(?=\/|$)/g, ""),
    place: placeOf(operation.node),
    get shape(): string {
      return shape();
    },
    description: textOf(fields.get("summary")) ?? textOf(fields.get("description")),
    identity: operationIdOf(operation),
  };
}

/** An operation moves to another method only when its operationId says so. */
function findMoves({ pairer }: OperationContext, removed: Operation[], added: Operation[]): Paired<Operation> {
  const groups = groupBy([...removed, ...added], ({ method, kind }) => `${kind} ${method}`);
  const isOld = new Set(removed);
  const found = [...groups.values()].map((group) =>
    pairer.pair(
      group.filter((operation) => isOld.has(operation)),
      group.filter((operation) => !isOld.has(operation)),
      candidateOf,
    ),
  );
  const rest = pairer.pair(
    found.flatMap((paired) => paired.removed),
    found.flatMap((paired) => paired.added),
    (operation) => ({ name: "", place: placeOf(operation.node), shape: "", identity: operationIdOf(operation) }),
  );
  return { ...rest, renamed: [...found.flatMap((paired) => paired.renamed), ...rest.renamed] };
}

/** Too low for an exact fix, which replaces only the path. */
const WITH_ANOTHER_SERVER = 0.6;

function reportMove(context: OperationContext, old: Operation, now: Operation, confidence: number): void {
  const path = now.kind === "path" ? pathUnderOldServer(old, now) : now.path;
  const to = path === undefined || path === now.path ? now.name : `${now.method} ${path}`;
  const identity = `${old.name} moves to ${now.name}`;
  context.scopeFor(old).report({
    code: "operation-renamed",
    effect: BREAKING,
    message: path === undefined ? `${identity} under another server URL` : `${old.name} moves to ${to}`,
    identity,
    operations: old.kind === "callback" ? undefined : [old.name, now.name],
    ...{ old: old.node, now: now.node, from: old.name, to },
    confidence: path === undefined ? Math.min(confidence, WITH_ANOTHER_SERVER) : confidence,
  });
}

/** Returns the operations that are called where they were. */
export function compareOperations(context: OperationContext, old: Operation[], now: Operation[]): KeptRoute[] {
  const routes = pairRoutes(old, now);
  for (const route of routes.kept) {
    if (route.shift) context.scopeFor(route.now).report(shiftFact(route.shift, route.old.node, route.now.node));
    compareOperation(context, route);
  }
  const { renamed, removed, added } = findMoves(context, routes.removed, routes.added);
  for (const move of [...renamed, ...routes.leftBehind.map((route) => ({ ...route, confidence: 0.95 }))]) {
    reportMove(context, move.old, move.now, move.confidence);
    compareOperation(context, { old: move.old, now: move.now });
  }
  for (const one of removed) {
    const message = `${one.name} is removed`;
    context
      .scopeFor(one)
      .report({ code: "operation-removed", effect: BREAKING, message, old: one.node, from: one.name });
  }
  for (const one of added) {
    const message = `${one.name} is added`;
    context.scopeFor(one).report({ code: "operation-added", effect: SAFE, message, now: one.node, to: one.name });
  }
  return routes.kept;
}
