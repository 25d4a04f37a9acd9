import { groupBy, once, split } from "../../../support/values.js";
import { type Candidate, type Paired, pairRenames } from "../../renames.js";
import { requestOf, responseOf, statusesOf } from "../read/bodies.js";
import { outline } from "../read/fingerprint.js";
import { METHODS } from "../read/label.js";
import { members, type Node, textOf } from "../read/node.js";
import {
  fieldOf,
  fieldsOf,
  type Operation,
  operationIdOf,
  operationsIn,
  withoutPlaceholders,
} from "../read/operations.js";
import { parametersOf } from "../read/parameters.js";
import { securityNodeOf } from "../read/security.js";
import { serversIn } from "../read/servers.js";
import { compareContentNodes, compareRequests, compareResponses } from "./bodies.js";
import type { Scope } from "./comparison.js";
import { compareRest } from "./data.js";
import { BREAKING, RISKY, SAFE } from "./facts.js";
import { compareParameters } from "./parameters.js";
import { compareSecurity, type Schemes } from "./security.js";

const OWN_RULES = "parameters requestBody responses callbacks security servers consumes produces".split(" ");
const ITEM_RULES = [...METHODS, "additionalOperations", "parameters", "servers"];

export interface OperationContext {
  schemes: Schemes;
  /** The scope that an operation's changes go to. */
  scopeFor(operation: Operation): Scope;
}

export function compareServers(scope: Scope, owner: string, old: Map<string, Node>, now: Map<string, Node>): void {
  // Swagger 2 may leave the scheme out, and a converter then picks one.
  const schemeless = [...old.keys(), ...now.keys()].some((url) => url.startsWith("//"));
  const keyed = (all: Map<string, Node>): Map<string, Node> =>
    schemeless ? new Map([...all].map(([url, node]) => [url.replace(/^https?:/, ""), node])) : all;
  const { removed, added, kept } = split(keyed(old), keyed(now));
  for (const [url, node] of removed) {
    scope.report({
      code: "server-removed",
      effect: RISKY,
      message: `${owner}: server ${url} is removed`,
      old: node,
      from: url,
    });
  }
  for (const [url, node] of added) {
    scope.report({
      code: "server-added",
      effect: SAFE,
      message: `${owner}: server ${url} is added`,
      now: node,
      to: url,
    });
  }
  for (const [url, a, b] of kept) compareRest(scope, () => `Server ${url}`, [members(a), members(b)], ["url"]);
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

function compareOperation(context: OperationContext, old: Operation, now: Operation): void {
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
  if (old.path !== now.path && withoutPlaceholders(old.path) === withoutPlaceholders(now.path)) {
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
  const parametersDiffer = differs("parameters");
  if (parametersDiffer)
    compareParameters(scope, "parameter", [parametersOf(old), parametersOf(now)], compareContentNodes);
  if (differs("requestBody") || parametersDiffer) compareRequests(scope, now.name, requestOf(old), requestOf(now));
  if (differs("responses")) compareResponses(scope, old, now);
  const [oldServers, newServers] = [
    before.get("servers") ?? old.item.fields.get("servers"),
    after.get("servers") ?? now.item.fields.get("servers"),
  ];
  if (oldServers || newServers) compareServers(scope, now.name, serversIn(oldServers), serversIn(newServers));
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
    get shape(): string {
      return shape();
    },
    description: textOf(fields.get("summary")) ?? textOf(fields.get("description")),
    identity: operationIdOf(operation),
  };
}

/** An operation moves to another method only when its operationId says so. */
function findMoves(removed: Operation[], added: Operation[]): Paired<Operation> {
  const groups = groupBy([...removed, ...added], ({ method, kind }) => `${kind} ${method}`);
  const isOld = new Set(removed);
  const found = [...groups.values()].map((group) =>
    pairRenames(
      group.filter((operation) => isOld.has(operation)),
      group.filter((operation) => !isOld.has(operation)),
      candidateOf,
    ),
  );
  const rest = pairRenames(
    found.flatMap((paired) => paired.removed),
    found.flatMap((paired) => paired.added),
    (operation) => ({ name: "", shape: "", identity: operationIdOf(operation) }),
  );
  return { ...rest, renamed: [...found.flatMap((paired) => paired.renamed), ...rest.renamed] };
}

export function compareOperations(context: OperationContext, old: Operation[], now: Operation[]): void {
  const exact = split(new Map(old.map((one) => [one.name, one])), new Map(now.map((one) => [one.name, one])));
  const loosely = (entries: [string, Operation][]): Map<string, Operation> => {
    const keyed = new Map<string, Operation>();
    for (const [name, one] of entries)
      keyed.set(keyed.has(withoutPlaceholders(name)) ? name : withoutPlaceholders(name), one);
    return keyed;
  };
  const loose = split(loosely(exact.removed), loosely(exact.added));
  for (const [, before, after] of [...exact.kept, ...loose.kept]) compareOperation(context, before, after);
  const { renamed, removed, added } = findMoves(
    loose.removed.map(([, one]) => one),
    loose.added.map(([, one]) => one),
  );
  for (const { old: before, now: after, confidence } of renamed) {
    context.scopeFor(before).report({
      code: "operation-renamed",
      effect: BREAKING,
      message: `${before.name} moves to ${after.name}`,
      operations: before.kind === "callback" ? undefined : [before.name, after.name],
      ...{ old: before.node, now: after.node, from: before.name, to: after.name, confidence },
    });
    compareOperation(context, before, after);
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
}
