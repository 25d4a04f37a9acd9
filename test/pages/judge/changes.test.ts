import { describe, expect, test } from "vitest";
import { check } from "../../support/pages.js";
import { renameIn, renameNote, requireCurrency } from "../../support/shop.js";

const schemas = (spec) => spec.components.schemas;

describe("kinds of change", () => {
  test("a moved path is rewritten wherever it stands, keeping its values", async () => {
    const page = `---
!openapi: get /orders/{id}/receipt
---

!Fetch ´GET /orders/:id/receipt´ or <https://api.shop.test/orders/o_1/receipt?x=1>.

´´´mermaid
!A->>B: GET /gateway/orders/\${ID}/receipt/
A->>B: GET /orders
´´´
`;
    const fixed = await check((spec) => renameIn(spec.paths, "/orders/{id}/receipt", "/receipts/{id}"), page);
    expect(fixed).toBe(page.replace(/^!/gm, "").replace(/orders\/([^/\s]+)\/receipt/g, "receipts/$1"));
  });

  test("parameters, enum values, limits, types and statuses", () =>
    check(
      (spec) => {
        spec.paths["/orders"].get.parameters[0].schema.maximum = 50;
        schemas(spec).State.enum = ["open", "paid", "cancelled"];
        schemas(spec).NewOrder.properties.quantity.type = "string";
        renameIn(spec.paths["/orders"].post.responses, "201", "202");
      },
      `## List

´´´sh
curl "https://api.shop.test/orders?limit=50"
!curl "https://api.shop.test/orders?limit=80"
curl "https://api.shop.test/orders?limit=500&state=$STATE"
!curl -G https://api.shop.test/orders -d state=canceled
´´´

!´limit´ may be up to 100. It returns 200.

!A ´state´ of ´canceled´ is final.

It can be canceled.

## Create

´´´sh
!curl https://api.shop.test/orders --json '{"item": "tea", "quantity": 2}'
curl https://api.shop.test/orders --json '{"item": "tea", "quantity": <n>}'
´´´

!It answers with status 201.
`,
    ));

  test("a new required field is missed only by a complete request", () =>
    check(
      requireCurrency,
      `´´´sh\n!curl https://api.shop.test/orders \\\n -d '{"item": "tea"}'\ncurl https://api.shop.test/orders -d '{"item": "tea", ...}'\ncurl https://api.shop.test/orders -d @order.json\ncurl https://api.shop.test/orders -d '{"item": "a", "currency": "EUR"}'\n´´´\n`,
    ));

  test.each([
    ['{\n  "id": "1",\n!  "note": "x", // why\n  "item": "tea"\n}', '{\n  "id": "1",\n  "item": "tea"\n}'],
    ['{\n  "id": "1",\n!  "note": "x",\n!  "placed_at": "y"\n}', '{\n  "id": "1"\n}'],
    ['!{"note": {"a": [1]}, "id": "1", "placed_at": "y", "item": "tea"}', '{"id": "1", "item": "tea"}'],
  ])("a removed field is dropped from %j", async (json, expected) => {
    const remove = (spec) => ["note", "placed_at"].map((name) => delete schemas(spec).Order.properties[name]);
    expect(await check(remove, `´GET /orders´ gives:\n\n´´´json\n${json}\n´´´\n`)).toContain(`json\n${expected}\n´´´`);
  });

  test("a field that moved deeper is not dropped, and an enum widened to a string is still right", async () => {
    const change = (spec) => {
      const { properties } = schemas(spec).Order;
      properties.packing = { type: "object", properties: { note: properties.note } };
      delete properties.note;
      delete schemas(spec).State.enum;
    };
    const page =
      '´GET /orders´ gives:\n\n´´´json\n!{"id": "1", "note": "x"}\n{"id": "1", "packing": {"note": "x"}, "state": "paid"}\n´´´\n';
    expect(await check(change, page)).toBe(page.replace("!", ""));
  });

  test("an aligned table stays aligned", async () => {
    const table = (width, name) =>
      ["| Field", "| :---", "| ´id´", name, "| ´placed_at´"]
        .map(
          (cell, i) =>
            `${cell.padEnd(width + Number(cell[0] === "!"), i === 1 ? "-" : " ")} | ${i === 1 ? "---" : "Any"} |`,
        )
        .join("\n");
    expect(await check(renameNote, table(20, "!| ´note´"))).toBe(table(20, "| ´packing_note´"));
    expect(await check(renameNote, table(13, "!| ´note´"))).toBe(table(16, "| ´packing_note´"));
  });
});
