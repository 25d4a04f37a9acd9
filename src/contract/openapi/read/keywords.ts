import { equal, isNumeric, isRecord, own } from "../../../support/values.js";

/** Keywords that apply to one JSON type only. */
export const KEYWORD_TYPE: ReadonlyMap<string, string> = new Map(
  Object.entries({
    string: "minLength maxLength pattern contentMediaType contentEncoding contentSchema",
    number: "minimum maximum exclusiveMinimum exclusiveMaximum multipleOf",
    array: "items prefixItems minItems maxItems uniqueItems contains minContains maxContains unevaluatedItems",
    object:
      "additionalProperties patternProperties propertyNames minProperties maxProperties dependentRequired dependentSchemas unevaluatedProperties",
  }).flatMap(([type, keywords]) => keywords.split(" ").map((keyword): [string, string] => [keyword, type])),
);

/** They name or hold schemas without saying anything about a value. */
const NO_MEANING = new Set(["$schema", "$id", "$anchor", "$dynamicAnchor", "$defs", "definitions"]);

const DEFAULTS = new Map<string, unknown>([
  ["minLength", 0],
  ["minItems", 0],
  ["minProperties", 0],
  ["minContains", 1],
  ["uniqueItems", false],
  ["readOnly", false],
  ["writeOnly", false],
  ["deprecated", false],
  ["pattern", ""],
  ["description", ""],
  ["exclusiveMinimum", false],
  ["exclusiveMaximum", false],
]);
const OPEN_BY_DEFAULT = new Set([
  "items",
  "additionalProperties",
  "propertyNames",
  "then",
  "else",
  "unevaluatedItems",
  "unevaluatedProperties",
]);

export function acceptsAnything(schema: unknown): boolean {
  return schema === true || (isRecord(schema) && Object.keys(schema).length === 0);
}

function isDefault(key: string, value: unknown): boolean {
  if (value === null) return key !== "default" && key !== "example" && !key.startsWith("x-");
  if (key === "propertyNames" && equal(value, { type: "string" })) return true;
  return DEFAULTS.get(key) === value || (OPEN_BY_DEFAULT.has(key) && acceptsAnything(value));
}

/**
 * A schema keyword in its OpenAPI 3.1 spelling, or undefined when it says nothing.
 * https://learn.openapis.org/upgrading/v3.0-to-v3.1.html
 */
export function respell(schema: unknown, key: string, value: unknown): [string, unknown] | undefined {
  if (NO_MEANING.has(key) || isDefault(key, value)) return undefined;
  switch (key) {
    case "minimum":
      return [own(schema, "exclusiveMinimum") === true ? "exclusiveMinimum" : key, value];
    case "maximum":
      return [own(schema, "exclusiveMaximum") === true ? "exclusiveMaximum" : key, value];
    case "exclusiveMinimum":
    case "exclusiveMaximum":
      return isNumeric(value) ? [key, value] : undefined;
    case "example":
      return ["examples", [value]];
    case "format":
      if (value === "binary") return ["contentMediaType", "application/octet-stream"];
      return value === "byte" || value === "base64" ? ["contentEncoding", "base64"] : [key, value];
    case "items":
      return [Array.isArray(value) ? "prefixItems" : key, value];
    case "additionalItems":
      return Array.isArray(own(schema, "items")) && !acceptsAnything(value) ? ["items", value] : undefined;
    case "discriminator":
      return [key, typeof value === "string" ? { propertyName: value } : value];
    default:
      return [key, value];
  }
}

export function jsonTypeOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  if (isNumeric(value)) return typeof value === "bigint" || Number.isInteger(value) ? "integer" : "number";
  return typeof value;
}

/** Whether `types` allows `type`. No set allows every type. */
export function allowsType(types: ReadonlySet<string> | undefined, type: string): boolean {
  return !types || types.has(type) || (type === "integer" && types.has("number"));
}
