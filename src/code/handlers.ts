import type { Api } from "../contract/api.js";
import { append } from "../support/values.js";
import type { CodeRoute } from "./route.js";

export interface Handler extends CodeRoute {
  operation: string;
}

export interface MatchedRoutes {
  handlers: Handler[];
  /** Routes of the API's own applications that no spec has. */
  undocumented: CodeRoute[];
}

/** What specs leave out on purpose: probes, metrics, the spec itself, GraphQL, and catch-alls. */
const PLUMBING =
  /\*|^\/$|(^|\/)(graphql|graphiql|health\w*|ready\w*|live\w*|ping|metrics|docs?|api-docs|reference|swagger[\w.-]*|openapi[\w.-]*|favicon\.ico|robots\.txt)(\/|$)/i;

const keyOf = (path: string): string => path.replace(/\{[^}]*\}/g, "{}").replace(/\/+$/, "");

/** A spec's paths may start after its servers' base path, and the code's at the root. */
export function matchRoutes(routes: readonly CodeRoute[], apis: readonly Api[]): MatchedRoutes {
  const known = new Map<string, { method: string; name: string }[]>();
  for (const { servers, endpoints } of apis) {
    const bases = new Set(["", ...servers.map((url) => url.replace(/^[^/]*\/\/[^/]*/, "").replace(/\/$/, ""))]);
    for (const endpoint of endpoints) for (const base of bases) append(known, keyOf(base + endpoint.path), endpoint);
  }
  const operationsOf = ({ method, path }: CodeRoute): string[] =>
    (known.get(keyOf(path)) ?? []).filter((one) => method === "ANY" || one.method === method).map(({ name }) => name);
  const handlers = routes.flatMap((route) => operationsOf(route).map((operation) => ({ ...route, operation })));
  const ours = new Set(handlers.map(({ app }) => app));
  const isOwed = (route: CodeRoute): boolean =>
    ours.has(route.app) && !/^(ANY|HEAD|OPTIONS)$/.test(route.method) && !PLUMBING.test(route.path);
  return { handlers, undocumented: routes.filter((route) => isOwed(route) && operationsOf(route).length === 0) };
}
