import type { Api } from "../contract/api.js";
import { append, groupBy, unique } from "../support/values.js";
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

const basesOf = ({ servers }: Api): string[] =>
  servers.map((url) => url.replace(/^[^/]*\/\/[^/]*/, "").replace(/\/$/, ""));

/** `/api/v1` gives itself, `/v1` and nothing: a proxy or a host application may add the start of it. */
const endingsOf = (base: string): string[] =>
  base.split("/").map((_, i, steps) => ["", ...steps.slice(i + 1)].join("/"));

/** Where the spec's operations are served. What lies outside `/api/v1`, such as pages and callbacks, is not the API. */
function scopesOf(served: readonly string[]): string[] {
  const byPrefix = groupBy(served, (path) => /^(\/(api|v\d[\w.]*)(?=\/))*/.exec(path)?.[0] ?? "");
  return [...byPrefix].filter(([, paths]) => paths.length * 10 >= served.length).map(([prefix]) => prefix);
}

/** Whether paths made of these words name a fair share of an API's resources. */
export function mayServe({ endpoints }: Api, words: ReadonlySet<string>): boolean {
  const resourceOf = (path: string): string | undefined =>
    path.split("/").find((word) => !/^(api|v\d+|\{.*|)$/.test(word));
  const resources = unique(endpoints.flatMap(({ path, isWebhook }) => (!isWebhook && resourceOf(path)) || []));
  const named = resources.filter((resource) => words.has(resource)).length;
  return named > 0 && named * 4 >= resources.length;
}

/** A spec's paths may start after its servers' base path, and the code's at the root or anywhere in that base. */
export function matchRoutes(routes: readonly CodeRoute[], apis: readonly Api[]): MatchedRoutes {
  const known = new Map<string, { method: string; name: string }[]>();
  for (const api of apis) {
    const bases = new Set(["", ...basesOf(api).flatMap(endingsOf)]);
    for (const { method, name, path } of api.endpoints)
      for (const base of bases) append(known, keyOf(base + path), { method, name });
  }
  const matches = routes.map((route) => ({
    route,
    operations: (known.get(keyOf(route.path)) ?? []).filter(({ method }) => [method, "ANY"].includes(route.method)),
  }));
  const handlers = matches.flatMap(({ route, operations }) =>
    unique(operations.map(({ name }) => name)).map((operation) => ({ ...route, operation })),
  );
  const undocumented = [...groupBy(matches, ({ route }) => route.app).values()].flatMap((all) => {
    const served = all.filter(({ operations }) => operations.length > 0).map(({ route }) => route.path);
    // An application with a route or two of the spec's among many others is another one, which has the same words.
    if (served.length * 5 < all.length) return [];
    const scopes = scopesOf(served);
    const isOwed = ({ method, path }: CodeRoute): boolean =>
      !/^(ANY|HEAD|OPTIONS)$/.test(method) &&
      !PLUMBING.test(path) &&
      scopes.some((scope) => `${path}/`.startsWith(`${scope}/`));
    return all.filter(({ route, operations }) => operations.length === 0 && isOwed(route)).map(({ route }) => route);
  });
  return { handlers, undocumented };
}
