import { own } from "../../support/values.js";
import type { SdkName } from "../api.js";

/** Each generator's extensions for a method's group and for its name. Stainless gives both in one. */
const GROUP_KEYS = ["x-fern-sdk-group-name", "x-speakeasy-group"];
const METHOD_KEYS = ["x-fern-sdk-method-name", "x-speakeasy-name-override", "x-stainless-method"];

function namesUnder(operation: unknown, keys: string[]): string[] {
  const value = keys.map((key) => own(operation, key)).find((one) => one !== undefined);
  return [value].flat().flatMap((one) => (typeof one === "string" ? one.split(".").filter(Boolean) : []));
}

/** What an operation's extensions tell an SDK generator to call it. */
export function sdkNameOf(operation: unknown): SdkName | undefined {
  const [group, method] = [namesUnder(operation, GROUP_KEYS), namesUnder(operation, METHOD_KEYS)];
  // Speakeasy groups by tag unless it is told otherwise.
  const isByTag = own(operation, "x-speakeasy-name-override") && own(operation, "x-speakeasy-group") === undefined;
  const tag = isByTag ? namesUnder(operation, ["tags"]).slice(0, 1) : [];
  if (group.length + method.length === 0) return undefined;
  const keys = [...METHOD_KEYS, ...GROUP_KEYS].filter((key) => own(operation, key) !== undefined);
  return { group: [...tag, ...group, ...method.slice(0, -1)], method: method.at(-1), keys };
}
