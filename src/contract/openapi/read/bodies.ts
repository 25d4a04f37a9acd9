import { cached, type Data, own } from "../../../support/values.js";
import { child, implied, items, members, type Node } from "./node.js";
import { fieldOf, fieldsOf, type Operation } from "./operations.js";
import { allParametersOf, formSchemaOf, headersOf, type Parameter } from "./parameters.js";
import { viewOf } from "./refs.js";

export interface Media {
  name: string;
  node: Node;
  schema: Node[];
  rest: Map<string, Node>;
  /** The `$ref`s that were followed to it. */
  chain: Node[];
}

/** A request body or a response, in its OpenAPI 3 form. */
export interface Body {
  /** Where the operation gives it, and where it is defined. */
  node: Node;
  definition: Node;
  chain: Node[];
  required: boolean;
  content: Map<string, Media>;
  headers: Map<string, Parameter>;
  rest: Map<string, Node>;
}

type Holder = Pick<Operation, "node" | "spec">;

function without(fields: Map<string, Node>, keys: string[]): Map<string, Node> {
  const rest = new Map<string, Node>();
  fields.forEach((node, key) => {
    if (!keys.includes(key)) rest.set(key, node);
  });
  return rest;
}

const mediaKey = (name: string): string => name.toLowerCase().replace(/\s+/g, "");

/** https://spec.openapis.org/oas/v3.1.1#encoding-object */
function withoutDefaults(encodings: [string, unknown][]): Data {
  const telling = encodings.map(([field, encoding]): [string, Data] => {
    const style = own(encoding, "style") ?? "form";
    const defaults: Data = { style: "form", explode: style === "form", allowReserved: false };
    return [
      field,
      Object.fromEntries(Object.entries(Object(encoding)).filter(([key, value]) => own(defaults, key) !== value)),
    ];
  });
  return Object.fromEntries(telling.filter(([, encoding]) => Object.keys(encoding).length > 0));
}

export function contentOf(content: Node | undefined): Map<string, Media> {
  const toMedia = ([name, node]: [string, Node]): [string, Media] => {
    const { fields, chain } = viewOf(node);
    const schema = fields.get("schema");
    const rest = without(fields, ["schema"]);
    const encoding = rest.get("encoding");
    if (encoding)
      rest.set("encoding", {
        ...encoding,
        value: withoutDefaults([...members(encoding)].map(([field, { value }]) => [field, value])),
      });
    return [mediaKey(name), { name, node, chain, schema: schema ? [schema] : [], rest }];
  };
  return new Map([...fieldsOf(content)].map(toMedia));
}

/** Swagger 2 names its media types once, for the operation or the whole API. */
function swaggerContent(
  operation: Holder,
  key: string,
  schema: Node,
  fallback: string,
  examples?: Node,
): Map<string, Media> {
  const listed = items(child(operation.node, key) ?? child(operation.spec.root, key));
  const isForm = (node: Node): boolean => /form/.test(String(node.value));
  const fitting = /form/.test(fallback) ? listed.filter(isForm) : listed;
  const types = fitting.length > 0 ? fitting : [implied(operation.node, key, fallback)];
  return new Map(
    types.map((node) => {
      const name = String(node.value);
      const example = child(examples, name);
      return [
        mediaKey(name),
        { name, node, chain: [], schema: [schema], rest: new Map(example ? [["example", example]] : []) },
      ];
    }),
  );
}

export function bodyOf(node: Node): Body {
  const { fields, chain, node: definition } = viewOf(node);
  return {
    node,
    definition,
    chain,
    required: fields.get("required")?.value === true,
    content: contentOf(fields.get("content")),
    headers: headersOf(fields),
    rest: without(fields, ["required", "content", "headers"]),
  };
}

function swaggerRequest(operation: Operation): Body | undefined {
  const parameters = [...allParametersOf(operation).values()];
  const body = parameters.find(({ place }) => place === "body");
  if (body) {
    const schema = body.schema[0] ?? implied(body.node, "schema", {});
    const content = swaggerContent(operation, "consumes", schema, "application/json");
    return { ...bodyOf(body.node), content, rest: body.rest };
  }
  const form = parameters.filter(({ place }) => place === "formData");
  if (form.length === 0) return undefined;
  const schema = formSchemaOf(operation, form);
  const hasFile = form.some((parameter) => own(parameter.schema[0]?.value, "type") === "file");
  const content = swaggerContent(
    operation,
    "consumes",
    schema,
    hasFile ? "multipart/form-data" : "application/x-www-form-urlencoded",
  );
  const encoding = implied(
    schema,
    "encoding",
    withoutDefaults(form.map(({ name, style, explode }) => [name, { style, explode }])),
  );
  for (const media of content.values()) media.rest.set("encoding", encoding);
  return {
    node: schema,
    definition: schema,
    chain: form.flatMap((parameter) => parameter.view.chain),
    required: form.some((parameter) => parameter.required),
    content,
    headers: new Map(),
    rest: new Map(),
  };
}

const requests = new WeakMap<Operation, Body | undefined>();

export function requestOf(operation: Operation): Body | undefined {
  return cached(requests, operation, () => {
    const node = fieldOf(operation.node, "requestBody");
    return node?.value ? bodyOf(node) : swaggerRequest(operation);
  });
}

export function responseOf(operation: Holder, node: Node): Body {
  const body = bodyOf(node);
  const schema = body.rest.get("schema");
  if (!schema || body.content.size > 0) return body;
  const examples = body.rest.get("examples");
  const content = swaggerContent(operation, "produces", schema, "application/json", examples);
  const allPlaced = [...members(examples).keys()].every((name) => content.has(mediaKey(name)));
  return { ...body, content, rest: without(body.rest, allPlaced ? ["schema", "examples"] : ["schema"]) };
}

/** Response nodes by status. */
export function statusesOf(operation: Operation): Map<string, Node> {
  const all = [...fieldsOf(fieldOf(operation.node, "responses"))].filter(([status]) => !status.startsWith("x-"));
  return new Map(all.map(([status, node]) => [status.replace(/^(\d)xx$/, "$1XX"), node]));
}
