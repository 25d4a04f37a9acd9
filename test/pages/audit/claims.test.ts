import { describe, expect, test } from "vitest";
import { auditOf, fence } from "../../support/audit.js";
import { shopSpec } from "../../support/shop.js";

const order = (body, host = "https://api.shop.test") => fence(`curl ${host}/orders -d '${JSON.stringify(body)}'`);
const ORDER = order({ item: "tea" });

describe("a wholly invented resource", () => {
  test.each([
    ["a local host", `${order({ item: "tea" }, "localhost:3000")}\n\n${fence("curl -X POST localhost:3000/refunds")}`],
    ["a variable", `${order({ item: "tea" }, "$SHOP_URL")}\n\n${fence("curl -X POST $SHOP_URL/refunds")}`],
    ["no host", "Call `POST /orders`, and later `POST /refunds`."],
  ])("is found where the page calls the API at %s", async (_, page) => {
    expect((await auditOf(page)).findings).toEqual(["There is no operation POST /refunds"]);
  });

  test.each([
    ["another port", `${order({ item: "tea" }, "localhost:3000")}\n\n${fence("curl -X POST localhost:9200/refunds")}`],
    ["the reader's server", "After `POST /orders`, we call your `POST /refunds`."],
    ["the reader's code", `Call \`POST /orders\`.\n\n${fence('app.post("/orders/hook/paid", handle);', "js")}`],
    ["a probe", "Call `POST /orders`, and check `GET /healthz`."],
    ["a page that calls nothing of the API", "Call `POST /refunds`."],
  ])("is not found in %s", async (_, page) => {
    expect((await auditOf(page)).findings).toEqual([]);
  });
});

describe("a success status", () => {
  test.each([
    `${ORDER}\n\n${fence("HTTP/1.1 200 OK", "http")}`,
    "`POST /orders` returns `200`.",
    `## Order\n\n${ORDER}\n\n### Response\n\nStatus: 200 OK`,
  ])("that the operation never gives is found: %j", async (page) => {
    expect((await auditOf(page)).findings).toEqual(["POST /orders answers 201, not 200"]);
  });

  test.each([
    `${ORDER}\n\n${fence("HTTP/1.1 201 Created", "http")}`,
    `${ORDER}\n\nYour webhook must return 200.`,
    `${ORDER}\n\n${fence("curl https://api.stripe.com/v1/charges")}\n\n${fence("HTTP/1.1 200 OK", "http")}`,
    `${ORDER}\n\n## Carriers\n\nA carrier returns 202.`,
    `${ORDER}\n\nIt returns 429 when busy.`,
  ])("that is right, or another's, is not: %j", async (page) => {
    expect((await auditOf(page)).findings).toEqual([]);
  });
});

describe("a mismatch in doubt is a lead, with the reason", () => {
  const spec = shopSpec(({ paths, components: { schemas } }) => {
    schemas.NewOrder.properties.state = { $ref: "#/components/schemas/State" };
    schemas.NewOrder.properties.gift = { type: "object", required: ["to"], properties: { to: { type: "string" } } };
    paths["/orders/{id}"] = { patch: paths["/orders"].post, get: paths["/orders"].get };
  });

  test.each([
    ["only the case differs", order({ item: "tea", state: "PAID" })],
    ["may be a placeholder", order({ item: "tea", state: "STATE" })],
    ["an empty object", order({ item: "tea", gift: {} })],
    ["a PATCH", fence(`curl -X PATCH https://api.shop.test/orders/1 -d '{"quantity": 2}'`)],
    ["only the spelling", `${ORDER}\n\n${fence('{"id": "1", "item": "tea", "placedAt": "now"}', "json")}`],
    ["HEAD", fence("curl -I https://api.shop.test/orders")],
    ["a diagram", fence("Till->>Shop: POST /orders/:id/pay", "mermaid")],
    ["errors loosely", `${ORDER}\n\n${fence('{"id": "1", "item": "tea", "error": "Sold out"}', "json")}`],
    ["leaves out the id", "Change it with `PATCH /orders`."],
    ["another service's", fence("curl -X POST https://stream.shop.test/orders/1/watch")],
  ])("%s", async (reason, page) => {
    expect(await auditOf(page, { spec })).toEqual({ findings: [], leads: [expect.stringContaining(reason)] });
  });

  test("and one beyond doubt is a finding", async () => {
    expect((await auditOf(order({ item: "tea", state: "lost" }), { spec })).findings).toEqual([
      "state must be one of open, paid, canceled, not lost",
    ]);
  });
});

test("a field of a schema that the discriminator selects is known, and one of no such schema is not", async () => {
  const spec = shopSpec(({ components: { schemas } }) => {
    schemas.NewOrder.discriminator = { propertyName: "item" };
    schemas.TeaOrder = {
      allOf: [{ $ref: "#/components/schemas/NewOrder" }, { properties: { leaf: { type: "string" } } }],
    };
  });
  expect(await auditOf(order({ item: "TeaOrder", leaf: "green", total: 1 }), { spec })).toEqual({
    findings: ["There is no field total in NewOrder"],
    leads: [],
  });
});
