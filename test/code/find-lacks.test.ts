import { describe, expect, test } from "vitest";
import { auditOf, fence } from "../support/audit.js";

const send = (body, path = "/orders") => fence(`curl https://api.shop.test${path} -d '${JSON.stringify(body)}'`);

describe("a field that the spec lacks", () => {
  const page = send({ item: "tea", gift_wrap: true });
  const GO = 'type NewOrder struct {\n\tItem string `json:"item"`\n\tWrap bool `json:"gift_wrap,omitempty"`\n}\n';

  test.each([
    ["server/types.go:3", GO],
    ["shop/models.py:4", "class OrderIn(BaseModel):\n    item: str\n    quantity: int = 1\n    gift_wrap: bool\n"],
    ["src/NewOrderDto.java:3", "class NewOrderDto {\n  private String item;\n  private boolean giftWrap;\n}\n"],
    ["src/order.rs:3", "pub struct NewOrder {\n    pub item: String,\n    pub gift_wrap: Option<bool>,\n}\n"],
    ["src/order.ts:1", "const body = z.object({ item: z.string(), note: z.string(), gift_wrap: z.boolean() });\n"],
    [
      "Shop/NewOrder.cs:4",
      "class NewOrder\n{\n    public string Item { get; set; }\n    public bool GiftWrap { get; set; }\n}\n",
    ],
  ])("is blamed on the spec when %s has it", async (place, code) => {
    expect(await auditOf(`${page}\n\n${page}`, { files: { [place.replace(/:.*/, "")]: code } })).toEqual({
      findings: [],
      leads: [`The spec lacks the field gift_wrap of NewOrder, which the code has at ${place}`],
    });
  });

  test.each([
    ["a test", { "server/types_test.go": GO }],
    ["an example", { "examples/types.go": GO }],
    ["a comment", { "server/types.go": GO.replace("\tWrap", "\t// Wrap") }],
    ["another type", { "shop/models.py": "class Parcel:\n    weight: int\n    note: str\n    gift_wrap: bool\n" }],
  ])("is still the page's fault when only %s has it", async (_, files) => {
    expect((await auditOf(page, { files })).findings).toEqual(["There is no field gift_wrap in NewOrder"]);
  });
});

test("a value is blamed on the spec when the code lists it beside the others", async () => {
  const page = fence("curl 'https://api.shop.test/orders?state=held'");
  const listing = (value) => ({
    "shop/state.py": `class State(Enum):\n    OPEN = "open"\n    PAID = "paid"\n    HELD = "${value}"\n`,
  });
  expect((await auditOf(page, { files: listing("held") })).leads).toEqual([expect.stringContaining("shop/state.py:4")]);
  expect((await auditOf(page, { files: listing("on_hold") })).findings).toHaveLength(1);
});

test.each([
  [{ "server/routes.go": 'r.POST("/orders/:id/refund", refund)' }, 0],
  [{ "shop/orders.py": 'router = APIRouter(prefix="/orders")\n\n@router.post("/{id}/refund")\ndef refund(): ...' }, 0],
  [{ "app/routes/orders.$id.refund.ts": "" }, 0],
  [{ "server/routes.go": 'r.GET("/orders/:id/refund", refund)' }, 1],
  [{ "server/routes.go": 'r.POST("/parcels/:id/refund", refund)' }, 1],
])("an operation, with the code %j, gives %i findings", async (files, amount) => {
  const { findings, leads } = await auditOf(send({}, "/orders/7/refund"), { files });
  expect([findings.length, leads.length]).toEqual([amount, 1 - amount]);
});
