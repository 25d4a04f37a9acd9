// Two versions of an OpenAPI spec and of a GraphQL schema, which differ in nearly every way that has a change code.

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const [string, integer] = [{ type: "string" }, { type: "integer" }];
const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const json = (schema) => ({ content: { "application/json": { schema } } });
const ok = (more = {}) => ({ responses: { 200: { description: "Fine", ...more } } });
const query = (name, more = {}) => ({ name, in: "query", schema: string, ...more });

export function wideOpenApi(isNew) {
  const or = (old, now) => (isNew ? now : old);
  const id = or("id", "orderId");
  return JSON.stringify({
    openapi: "3.1.0",
    info: { title: "Shop", version: "1" },
    servers: [{ url: or("https://old.shop.test", "https://api.shop.test") }],
    paths: {
      "/coupons": or({ delete: ok() }, undefined),
      "/returns": or(undefined, { post: { requestBody: json(integer), ...ok(json(string)) } }),
      [or("/basket", "/cart")]: { get: { operationId: "getBasket", ...ok(json(object({ size: integer }))) } },
      [`/orders/{${id}}`]: {
        parameters: [{ name: id, in: "path", required: true, schema: string }],
        get: { operationId: or("getOrder", "readOrder"), security: or([{ key: [] }], []), ...ok(json(ref("Order"))) },
        put: { requestBody: or(undefined, json(string)), deprecated: isNew, ...ok() },
        post: { requestBody: or(json(string), undefined), "x-tier": or("free", "paid"), ...ok() },
        patch: { requestBody: { required: !isNew, ...json(ref("Payment")) }, ...ok() },
      },
      "/orders": {
        get: {
          summary: or("List orders", "List the orders"),
          parameters: [
            query(or("page_size", "pageSize"), { description: "How many orders to return.", schema: integer }),
            or(query("legacy", { schema: { type: "boolean" } }), { name: "X-Shop", in: "header", schema: string }),
            query("region", { required: isNew }),
            query("sort", { required: !isNew, schema: { ...string, default: or("id", "date") } }),
            query("tags", { explode: isNew, schema: { type: "array", items: string } }),
          ],
          ...ok({
            headers: {
              ...or({ "X-Cost": { schema: integer } }, { Link: { schema: string } }),
              ETag: { required: isNew, schema: string },
              Age: { required: !isNew, schema: integer },
            },
            content: { "application/json": {}, [or("text/csv", "image/png")]: {} },
          }),
        },
        post: {
          security: or([], [{ key: [] }]),
          requestBody: { required: isNew, ...json(ref(or("NewOrder", "OrderDraft"))) },
          responses: {
            201: { description: "Created", content: { [or("text/plain", "text/plain; charset=utf-8")]: {} } },
            [or(409, 422)]: { description: or("Taken", "Invalid") },
          },
        },
      },
    },
    components: {
      securitySchemes: { key: { type: "apiKey", in: "header", name: or("X-Key", "X-Api-Key") } },
      responses: or({ Gone: { description: "Gone" } }, undefined),
      parameters: or(undefined, { Trace: query("trace") }),
      schemas: {
        [or("NewOrder", "OrderDraft")]: object({ item: string, gift: string, size: { ...integer, maximum: or(9, 5) } }),
        Order: object(
          {
            [or("note", "packing_note")]: { ...string, description: "Shown to the packer." },
            ...or({ is_rush: { type: "boolean" } }, { lines: { type: "array", items: string } }),
            item: { ...string, example: or("tea", "coffee") },
            total: or(integer, string),
            coupon: { type: or("string", ["string", "null"]) },
            secret: { ...string, writeOnly: isNew },
            label: { ...string, unit: or("cm", "mm") },
            state: { ...string, enum: ["open", or("canceled", "cancelled")] },
            wrap: { ...string, enum: or(["box"], ["box", "bag"]) },
            ship: { ...string, enum: or(["air", "sea"], ["air"]) },
            to: { oneOf: or([ref("Card"), ref("Cash")], [ref("Card"), ref("Cash"), integer]) },
            by: { oneOf: or([ref("Card"), ref("Cash"), integer], [ref("Card"), ref("Cash")]) },
          },
          { required: [or("item", "total")] },
        ),
        Payment: { oneOf: [ref("Card"), ref("Cash")], discriminator: { propertyName: or("kind", "method") } },
        Card: object({ kind: string, method: string, number: string }),
        Cash: object({ kind: string, method: string, change: integer }),
        ...or({ Voucher: object({ code: string }) }, { Rating: integer }),
      },
    },
  });
}

export function wideGraphQl(isNew) {
  const or = (old, now) => (isNew ? now : old);
  return `directive @cached on FIELD_DEFINITION ${or("", "| OBJECT")}
interface Node { id: ID! }
interface Dated { at: String }
enum State { OPEN ${or("CANCELED", "CANCELLED")} }
enum Wrap { BOX ${or("", "BAG")} }
enum Ship { AIR ${or("SEA", "")} }
type Card { number: String }
type Cash { change: Int }
union Payment = Card ${or("", "| Cash")}
union Refund = Card ${or("| Cash", "")}
type ${or("Buyer", "Customer")} { name: String email: String city: String }
${or("type Voucher { code: String }", "scalar Rating")}
input Filter ${or("", "@oneOf")} { item: String wrap: Wrap }
type Order implements ${or("Dated", "Node")} {
  id: ID!
  at: String ${or("", "@deprecated")}
  "Shown to the packer."
  ${or("note", "packingNote")}: String
  ${or("isRush: Boolean", "lines: [String]")}
  "${or("The sum.", "The sum, with tax.")}"
  total: ${or("Int", "Float")}
  state: State
  payment: Payment
  refund: Refund
  buyer: ${or("Buyer", "Customer")}
}
type Query {
  orders("How many." ${or("page_size", "pageSize")}: Int, sort: String = "${or("id", "date")}", filter: Filter): [Order]
  order(id: ID!, ship: Ship, ${or("legacy: Boolean", "regions: [String]")}): Order
}
`;
}
