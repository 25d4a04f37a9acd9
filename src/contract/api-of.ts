import type { Api } from "./api.js";
import { kindOf } from "./kinds.js";
import type { Spec } from "./spec.js";

const apis = new WeakMap<Spec, Api>();

export async function apiOf(spec: Spec): Promise<Api> {
  const api = apis.get(spec) ?? (await kindOf(spec).api(spec));
  apis.set(spec, api);
  return api;
}
