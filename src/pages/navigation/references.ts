import { posix } from "node:path";
import type { Api, Endpoint } from "../../contract/api.js";
import { filesOf } from "../../contract/spec.js";
import { groupBy, unique } from "../../support/values.js";

/** An operation as a stub or an entry names it: `GET /orders`, `shop.yaml get /orders` or `webhook order.paid`. */
export interface OperationReference {
  /** All before the method. */
  prefix: string;
  verb: string;
  path: string;
}

const REFERENCE =
  /^(\S+\s+|\S+::)?(?:(get|put|post|delete|patch|head|options|trace|stream)\s+(\/\S*)|(webhook)\s+(\S+))$/i;

export function referenceIn(text: string): OperationReference | undefined {
  const [whole, prefix = "", method, path, hook = "", name = ""] = REFERENCE.exec(text) ?? [];
  return whole ? { prefix, verb: method ?? hook, path: path ?? name } : undefined;
}

const keyFrom = (verb: string, path: string): string => `${verb} ${path.replace(/\{[^}]*\}/g, "{}")}`;
const verbOf = ({ isWebhook, method }: Endpoint): string => (isWebhook ? "WEBHOOK" : method);
/** Fern lists the streaming form of a POST by this word. */
const methodOf = ({ verb }: OperationReference): string => verb.toUpperCase().replace("STREAM", "POST");

/** Equal for an operation and what refers to it, whatever its placeholders are called. */
export const operationKey = (endpoint: Endpoint): string => keyFrom(verbOf(endpoint), endpoint.path);
export const referenceKey = (reference: OperationReference): string => keyFrom(methodOf(reference), reference.path);

export const operationsByKey = ({ endpoints }: Api): Map<string, Endpoint> =>
  new Map(endpoints.map((endpoint) => [operationKey(endpoint), endpoint]));

/** A reference to `endpoint` that is spelled as `model` is. */
export function referenceLike(model: OperationReference, endpoint: Endpoint): string {
  const verb = verbOf(endpoint);
  const spelled = /^[a-z]/.test(model.verb) ? verb.toLowerCase() : verb;
  return `${model.prefix}${methodOf(model) === verb ? model.verb : spelled} ${endpoint.path}`;
}

export interface Referring {
  /** Of its operation. */
  key: string;
  /** The spec that it names; empty for none. */
  source: string;
}

const withoutEnding = (path: string): string => posix.join("/", path).replace(/\.(json|ya?ml)$/, "");

/** Those that mean this contract, where a site has several: by its file's name, or else by sharing most of its operations. */
export function referringTo<T extends Referring>(api: Api, all: readonly T[]): T[] {
  const file = withoutEnding(filesOf(api.spec)[0] ?? "");
  const keys = operationsByKey(api);
  const sources = [...groupBy(all, ({ source }) => source)].map(([source, own]) => ({
    source,
    isNamed: source !== "" && `${file}/`.includes(`${withoutEnding(source)}/`),
    shared: unique(own.map(({ key }) => key)).filter((key) => keys.has(key)).length,
  }));
  const named = sources.filter(({ isNamed }) => isNamed);
  const [best] = sources.filter(({ source, shared }) => source && shared > 0).sort((a, b) => b.shared - a.shared);
  const ours =
    named.length > 0
      ? named
      : sources.filter(({ source }) => best && withoutEnding(source) === withoutEnding(best.source));
  return all.filter(({ source }) => source === "" || ours.some((one) => one.source === source));
}
