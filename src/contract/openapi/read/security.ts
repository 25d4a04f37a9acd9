import { canonical, type Data, isRecord, own } from "../../../support/values.js";
import type { OpenApiSpec } from "./load.js";
import { child, items, members, type Node } from "./node.js";
import { fieldOf, fieldsOf, type Operation } from "./operations.js";
import { viewOf } from "./refs.js";

/** Schemes that must all be satisfied, each with its scopes. */
export type Requirement = Map<string, string[]>;

export interface Scheme {
  node: Node;
  /** How a client authenticates, as flat facts in their OpenAPI 3 spelling. */
  mechanism: Map<string, string>;
  /** Scope descriptions by `flow scope`. */
  scopes: Map<string, Node>;
  rest: Map<string, Node>;
}

const SWAGGER_FLOWS = new Map([
  ["application", "clientCredentials"],
  ["accessCode", "authorizationCode"],
]);
const MECHANISM = ["type", "scheme", "in", "name", "openIdConnectUrl", "oauth2MetadataUrl"];
const FLOW_KEYS = ["flow", "flows", "authorizationUrl", "tokenUrl", "scopes"];

function toScheme(start: Node): Scheme {
  const { node, fields } = viewOf(start);
  const value: Data = isRecord(node.value) ? node.value : {};
  const spelled: Data = value.type === "basic" ? { type: "http", scheme: "basic" } : value;
  const mechanism = new Map<string, string>();
  for (const key of MECHANISM) {
    const text = own(spelled, key);
    const ignoresCase = key === "scheme" || (key === "name" && spelled.in === "header");
    if (text !== undefined) mechanism.set(key, ignoresCase ? String(text).toLowerCase() : String(text));
  }
  const flow = String(value.flow);
  const flows = fields.has("flow") ? new Map([[SWAGGER_FLOWS.get(flow) ?? flow, node]]) : members(fields.get("flows"));
  const scopes = new Map<string, Node>();
  for (const [name, definition] of flows) {
    mechanism.set(`${name} flow`, "offered");
    for (const [key, url] of members(definition))
      if (key.endsWith("Url")) mechanism.set(`${name} ${key}`, String(url.value));
    for (const [scope, text] of members(child(definition, "scopes"))) scopes.set(`${name} scope ${scope}`, text);
  }
  const rest = new Map([...fields].filter(([key]) => !MECHANISM.includes(key) && !FLOW_KEYS.includes(key)));
  return { node: start, mechanism, scopes, rest };
}

export function schemesOf({ root }: OpenApiSpec): Map<string, Scheme> {
  const holder = fieldOf(child(root, "components"), "securitySchemes") ?? child(root, "securityDefinitions");
  return new Map([...fieldsOf(holder)].map(([name, node]) => [name, toScheme(node)]));
}

export function mechanismKey(scheme: Scheme): string {
  return canonical(Object.fromEntries(scheme.mechanism));
}

export function securityNodeOf(operation: Operation): Node | undefined {
  return fieldOf(operation.node, "security") ?? child(operation.spec.root, "security");
}

/** The alternatives a client may choose from. No security is one alternative that asks for nothing. */
export function requirementsOf(node: Node | undefined): Requirement[] {
  const scopesOf = (list: Node): string[] => items(list).map(({ value }) => String(value));
  const all = items(node).map(
    (one): Requirement => new Map([...members(one)].map(([name, list]) => [name, scopesOf(list)])),
  );
  return all.length > 0 ? all : [new Map()];
}
