import type { Api } from "./api.js";
import type { Spec } from "./load.js";

const apis = new WeakMap<Spec, Api>();

export async function apiOf(spec: Spec): Promise<Api> {
  const api =
    apis.get(spec) ??
    (spec.kind === "openapi"
      ? (await import("./openapi/api.js")).restApi(spec)
      : (await import("./graphql/api.js")).graphqlApi(spec));
  apis.set(spec, api);
  return api;
}
