import { isRecord, ownText } from "../../../support/values.js";
import { implied, items, type Node, textOf } from "./node.js";
import { fieldOf, fieldsOf, type Operation, placeholdersOf } from "./operations.js";
import { type View, viewOf } from "./refs.js";

/** A parameter or response header, in its OpenAPI 3 form. */
export interface Parameter {
  name: string;
  place: string;
  required: boolean;
  /** Where the operation lists it. */
  node: Node;
  view: View;
  schema: Node[];
  style: string;
  explode: boolean;
  /** The fields that are none of the above. */
  rest: Map<string, Node>;
}

/** What Swagger 2 writes on the parameter and OpenAPI 3 in its schema. */
const SCHEMA_KEYS = new Set(
  `type format items default maximum exclusiveMaximum minimum exclusiveMinimum maxLength minLength pattern maxItems
   minItems uniqueItems enum multipleOf x-nullable`.split(/\s+/),
);
const READ_KEYS = new Set(["name", "in", "required", "schema", "style", "explode", "collectionFormat"]);
const STYLES = new Map([
  ["ssv", "spaceDelimited"],
  ["pipes", "pipeDelimited"],
  ["tsv", "tabDelimited"],
]);

/** https://spec.openapis.org/oas/v3.1.1#style-values */
function serializationOf(fields: Map<string, Node>, place: string): Pick<Parameter, "style" | "explode"> {
  const usual = place === "path" || place === "header" ? "simple" : "form";
  if (fields.get("type")?.value === "array") {
    const format = textOf(fields.get("collectionFormat")) ?? "csv";
    return { style: STYLES.get(format) ?? usual, explode: format === "multi" };
  }
  const style = textOf(fields.get("style")) ?? usual;
  const explode = fields.get("explode")?.value;
  return { style, explode: typeof explode === "boolean" ? explode : style === "form" || style === "cookie" };
}

export function toParameter(node: Node, header?: string): Parameter {
  const view = viewOf(node);
  const { fields } = view;
  const place = header === undefined ? (textOf(fields.get("in")) ?? "query") : "header";
  const explicit = fields.get("schema");
  const inline = explicit ? [] : [...fields].filter(([key]) => SCHEMA_KEYS.has(key));
  const rest = new Map<string, Node>();
  fields.forEach((field, key) => {
    if (!READ_KEYS.has(key) && (explicit || !SCHEMA_KEYS.has(key))) rest.set(key, field);
  });
  const example = rest.get("x-example");
  if (example && !rest.has("example") && rest.delete("x-example")) rest.set("example", example);
  const own = { ...view.node, value: Object.fromEntries(inline.map(([key, field]) => [key, field.value])) };
  return {
    name: header ?? String(fields.get("name")?.value ?? fields.get("$ref")?.value ?? ""),
    place,
    required: place === "path" || fields.get("required")?.value === true,
    node,
    view,
    schema: explicit ? [explicit] : inline.length > 0 ? [own] : [],
    ...serializationOf(fields, place),
    rest,
  };
}

/** Path parameters go by position and headers ignore case, since neither difference reaches the server. */
function keyOf({ name, place }: Parameter, path: string): string {
  const position = place === "path" ? placeholdersOf(path).indexOf(name) : -1;
  return `${place} ${position >= 0 ? position : place === "header" ? name.toLowerCase() : name}`;
}

const known = new WeakMap<Operation, Map<string, Parameter>>();

/** Its own and its path's, Swagger 2 body and form parameters included. */
export function allParametersOf(operation: Operation): Map<string, Parameter> {
  let all = known.get(operation);
  if (!all) {
    const listed = [...items(operation.item.fields.get("parameters")), ...items(fieldOf(operation.node, "parameters"))];
    const parameters = listed.filter((node) => isRecord(node.value)).map((node) => toParameter(node));
    all = new Map(parameters.map((parameter) => [keyOf(parameter, operation.path), parameter]));
    known.set(operation, all);
  }
  return all;
}

/** Positions in the path are counted after its first `skipped` placeholders. */
export function parametersOf(operation: Operation, skipped = 0): Map<string, Parameter> {
  const all = [...allParametersOf(operation)].filter(([, { place }]) => place !== "body" && place !== "formData");
  const moved = (key: string): string => key.replace(/(?<=^path )\d+$/, (position) => `${Number(position) - skipped}`);
  return new Map(skipped === 0 ? all : all.map(([key, parameter]) => [moved(key), parameter]));
}

export function headersOf(response: Map<string, Node>): Map<string, Parameter> {
  return new Map(
    [...fieldsOf(response.get("headers"))].map(([name, node]) => [name.toLowerCase(), toParameter(node, name)]),
  );
}

export function descriptionOf(parameter: Parameter): string | undefined {
  return textOf(parameter.rest.get("description")) ?? ownText(parameter.schema[0]?.value, "description");
}

/** Swagger 2 form parameters as the object schema that OpenAPI 3 would give. */
export function formSchemaOf(operation: Operation, form: Parameter[]): Node {
  const property = (parameter: Parameter): [string, unknown] => {
    const notes = [...parameter.rest]
      .filter(([key]) => key !== "allowEmptyValue")
      .map(([key, node]) => [key, node.value]);
    return [parameter.name, { ...(parameter.schema[0]?.value as object), ...Object.fromEntries(notes) }];
  };
  const required = form.filter((parameter) => parameter.required).map((parameter) => parameter.name);
  return implied(operation.node, "requestBody", {
    type: "object",
    properties: Object.fromEntries(form.map(property)),
    required,
  });
}
