import { describe, expect, test } from "vitest";
import { diff } from "../../../src/index.js";
import { folder } from "../../support/cli.js";
import { check, readings } from "../../support/pages.js";
import { removeReceipt, renameIn, renameNote, requireCurrency, shopSpec } from "../../support/shop.js";

const fence = (language, ...lines) => `´´´${language}\n${lines.join("\n")}\n´´´\n`;
const CURL = fence("sh", 'curl https://api.shop.test/orders -d \'{"item": "tea"}\'');
const post = (spec) => spec.paths["/orders"].post;
const between = (before, after) => ({ old: shopSpec(before), now: shopSpec((spec) => [before(spec), after(spec)]) });

describe("a renamed field follows in each language's spelling", () => {
  // biome-ignore format: a table
  test.each([
    ["python", 'client.orders.create(item="tea", note="x")', "packing_note="],
    ["python", '    order = await client.create_order(\n        item=...,\n        ...\n!        note=<YOUR NOTE>,\n    )', "packing_note="],
    ["python", 'client.orders.create(\n  item="tea",\n  // as in JavaScript, if you like\n!  note="x",\n)', "packing_note="],
    ["ts", 'await shop.orders.create({ item: "tea", note: "x" });', "packingNote:"],
    ["ts", "await client.orders.create({ item, note });", "packingNote: note }"],
    ["ts", 'import { createOrder } from "@shop/sdk";\n!createOrder({ body: { note: "x" } });', "packingNote:"],
    ["js", 'const o = await client.orders.create({ item: "tea" });\nlog(o.placed_at);\n!log(o.note);', "o.packing_note"],
    ["go", 'client.Orders.Create(ctx, &shop.OrderParams{Item: "tea", Note: shop.String("x")})', "PackingNote:"],
    ["ruby", 'client.orders.create(item: "tea", note: "x")', "packing_note:"],
    ["go", 'client.Orders.New(ctx, shop.OrderNewParams{Note: shop.F("x")})', "PackingNote:"],
    ["ruby", 'client.orders.create item: "tea", note: "x"', "packing_note:"],
    ["java", 'NewOrder o = new NewOrder();\n!o.setNote("x");\napi.createOrder(o);', "setPackingNote("],
    ["php", "$client->orders->create(['item' => 'tea', 'note' => 'x']);", "'packing_note' =>"],
    ["java", 'client.orders().create(NewOrder.builder().item("tea").note("x").build());', ".packingNote("],
    ["java", 'Order order = client.orders().create(request);\n!print(order.getNote());', "getPackingNote()"],
    ["csharp", 'await client.Orders.CreateAsync(new NewOrder { Item = "tea", Note = "x" });', "PackingNote ="],
    ["rust", 'client.orders().create().with_item("tea").with_note("x").execute().await?;', "with_packing_note("],
    ["swift", 'try await client.orders.create(item: "tea", note: "x")', "packingNote:"],
    ["kotlin", 'client.orders.create(NewOrder(item = "tea", note = "x"))', "packingNote ="],
    ["dart", "await client.orders.create(item: 'tea', note: 'x');", "packingNote:"],
  ])("%s: %s", async (language, code, expected) => {
    expect(await check(renameNote, fence(language, code.includes("\n!") ? code : `!${code}`))).toContain(expected);
  });
});

test("a body is followed through a variable, and a result through loops and later blocks", async () => {
  const page = [
    fence("python", '!body = {"item": "tea", "note": "x"}', "client.orders.create(**body)"),
    fence("python", 'more = dict(item="tea")', '!more["note"] = "x"', "client.orders.create(more)"),
    fence("python", "found = client.orders.list()"),
    fence("python", "for one in found:", '!    print(f"{one.note}", one.item)', '![o.get("note") for o in found]'),
    fence("python", 'found = client.get_receipt("r1")', "print(found.note)"),
    fence("ts", "const all = await client.orders.list();", "!all.map((o) => o.note);", "!const { note } = all[0];"),
    fence("go", "all, err := client.Orders.List(ctx)", "for _, o := range all {", "!\tfmt.Println(o.Note)", "}"),
  ].join("\n");
  expect(await check(renameNote, page)).toContain("const { packingNote: note } = all[0]");
});

test("one key in another casing does not respell the rest", async () => {
  const add = (spec) => Object.assign(spec.components.schemas.NewOrder.properties, { giftWrap: {} });
  const page = fence("ts", '!client.orders.create({ gift_wrap: true, note: "x" });');
  expect(await check(undefined, page, between(add, renameNote))).toContain("packingNote:");
});

test("the answer to a plain request keeps the contract's spelling", async () => {
  const code = ['const res = await fetch("https://api.shop.test/orders");', "const all = await res.json();"];
  expect(await check(renameNote, fence("js", ...code, "!log(all[0].note);"))).toContain("all[0].packing_note");
});

test.each([
  'plot(item="tea", note="x")',
  'db.orders.create(item="tea", note="x")',
  'stripe.orders.create(item="tea", note="x")',
  'from bakery import Client\nclient = Client()\nclient.orders.create(item="tea", note="x")',
  'client = BakeryClient()\nclient.orders.create(item="tea", note="x")',
  'def create_order(item, note): ...\ncreate_order(item="tea", note="x")',
  'client.diary.write(note="x")',
  'client.chat.completions.create(item="tea", quantity=1, note="x")',
  'client.get_all(item="tea", quantity=1, note="x")',
  'note = "x"\nclient.orders.create(item=note)',
])("another's code stays quiet: %s", (code) =>
  check(
    undefined,
    fence("python", code),
    between((spec) => Object.assign(spec.info, { title: "Teashop" }), renameNote),
  ),
);

test("a client that nothing shows to be the API's gives a lead", () =>
  check(renameNote, fence("python", '?bakery.orders.create(item="tea", note="x")')));

test("a method of any name is tied by the request in the tab beside it", () =>
  check(renameNote, `<Tabs>\n\n${fence("python", '!client.buy(note="x")')}\n</Tab>\n<Tab>\n\n${CURL}\n</Tabs>`));

test("or by arguments that only one schema has", () =>
  check(renameNote, fence("python", '!client.buy(item="tea", quantity=1, note="x")')));

test("or by the page that includes its snippet", async () => {
  const files = {
    old: shopSpec(),
    now: shopSpec(renameNote),
    "docs/buy.mdx": '---\nopenapi: post /orders\n---\nimport Buy from "/snippets/buy.mdx";\n\n<Buy />\n',
    "docs/snippets/buy.mdx": '```python\nclient.buy(note="x")\n```\n',
    "docs/snippets/unused.mdx": '```python\nclient.buy(note="x")\n```\n',
  };
  const { findings } = await diff("old", "now", { cwd: folder(files), docs: ["docs"] });
  expect(findings.map(({ file }) => file)).toEqual(["docs/snippets/buy.mdx"]);
});

test("a tied call says what the text around it is about, and why", async () => {
  const page = `${fence("python", 'client.get_receipt("r1")')}\nThe ´note´ is short.`;
  expect(await readings(page)).toMatchObject([
    { owners: ["field of Receipt"], why: "in a section about GET /orders/{id}/receipt" },
  ]);
});

test("a field that is only respelled is still right where the language respells it", () =>
  check(
    (spec) => renameIn(spec.components.schemas.Order.properties, "placed_at", "placedAt"),
    ["python", "go"]
      .map((one) => fence(one, "o = client.orders.create(x)", one === "go" ? "o.PlacedAt" : "o.placed_at"))
      .join("\n"),
  ));

test("a renamed placeholder is followed only where the SDK is generated", async () => {
  const receipt = (spec) => spec.paths["/orders/{id}/receipt"].get;
  const rename = (spec) => {
    receipt(spec).parameters[0].name = "order_id";
    renameIn(spec.paths, "/orders/{id}/receipt", "/orders/{order_id}/receipt");
  };
  const generated = (spec) => Object.assign(receipt(spec), { "x-fern-sdk-method-name": "getReceipt" });
  const call = (mark) => fence("swift", `${mark}client.getReceipt(id: 1)`);
  await check(rename, call(""));
  await check((spec) => Object.assign(receipt(spec).parameters[0], { name: "order_id" }), call("?"));
  expect(await check(undefined, call("!"), between(generated, rename))).toContain("(orderId: 1)");
});

test("an imported type is renamed with its uses", async () => {
  const old = shopSpec();
  const now = JSON.parse(JSON.stringify(old).replaceAll("NewOrder", "OrderDraft"));
  now.components.schemas.OrderDraft.properties.gift = { type: "boolean" };
  const page = fence("python", "!from shop.types import NewOrder", '!draft = NewOrder(item="tea")');
  const theirs = fence("ts", 'import { NewOrder } from "stripe";', "new NewOrder();");
  expect(await check(undefined, `${page}\n${theirs}`, { old, now })).toContain('draft = OrderDraft(item="tea")');
});

test("a removed schema is gone from the SDK's types, but a class of its name may stay", () =>
  check(
    (spec) => [removeReceipt(spec), delete spec.components.schemas.Receipt],
    fence("python", "!from shop.types import Receipt") +
      fence("ts", 'import { Receipt } from "shop";', "Receipt.print();"),
  ));

test("a call that lacks a newly required field is wrong, unless it is a sketch", () =>
  check(
    requireCurrency,
    fence(
      "python",
      '!client.orders.create(item="tea")',
      'client.orders.create(item="tea", currency="EUR")',
      'client.orders.create(item="tea", ...)',
      'client.orders.create(item="tea", **rest)',
    ),
  ));

describe("a method", () => {
  const calls = (mark) =>
    fence("python", `${mark}client.orders.place_one(item="tea")`) + fence("ts", `${mark}client.orders.placeOne({});`);

  test.each([
    ["x-fern-sdk-method-name", { "x-fern-sdk-group-name": ["orders"] }, ""],
    ["x-speakeasy-name-override", { tags: ["Orders"] }, ""],
    ["x-stainless-method", {}, "orders."],
  ])("follows %s", async (key, more, group) => {
    const named = (name) => (spec) => Object.assign(post(spec), more, { [key]: group + name });
    const fixed = await check(undefined, calls("!"), between(named("place_one"), named("submit_one")));
    expect(fixed).toMatch(/orders\.submit_one\(.*orders\.submitOne\(/s);
  });

  test("is followed in prose and in a fence with no language, but not in history", async () => {
    const named = (name) => (spec) => Object.assign(post(spec), { "x-stainless-method": `orders.${name}` });
    const prose = "!Call ´client.orders.placeOne()´.\n\nIt was formerly ´client.orders.place_one()´.\n\n";
    const page = prose + fence("", '!client.orders.place_one(item="tea")');
    const fixed = await check(undefined, page, between(named("place_one"), named("submit_one")));
    expect(fixed.match(/\w+(?=\()/g)).toEqual(["submitOne", "place_one", "submit_one"]);
  });

  test("keeps its name when only the id changes", () => {
    const id = (operationId) => (spec) => Object.assign(post(spec), { operationId });
    return check(undefined, calls(""), between(id("orders_place_one"), id("submit")));
  });

  test("is found by the start of an id that FastAPI made", () => {
    const id = (spec) => Object.assign(post(spec), { operationId: "buy_now_orders_post" });
    return check(undefined, fence("python", '!client.buy_now(note="x")'), between(id, renameNote));
  });

  test("follows the path that it spells, unless an id holds it", async () => {
    const move = (spec) => renameIn(spec.paths, "/orders/{id}/receipt", "/orders/{id}/receipt-copy");
    const noId = (spec) =>
      Object.assign(spec.paths["/orders/{id}/receipt"].get, {
        operationId: undefined,
        summary: "Get the receipt of an order",
      });
    await check(move, fence("python", 'client.orders.receipt("o1")'));
    const fixed = await check(undefined, fence("python", '!client.orders.receipt("o1")'), between(noId, move));
    expect(fixed).toContain("client.orders.receipt_copy(");
  });

  test("of something that the SDK exports is not the client's", () =>
    check(
      removeReceipt,
      fence("ts", 'import { printer, orders } from "shop";', "printer.receipt(id);", "!orders.receipt(id);"),
    ));

  test("is of the version that its client is", () => {
    const addVersions = (spec) => {
      for (const version of ["v1", "v2"])
        spec.paths[`/${version}/quote`] = { post: { responses: { 200: { description: version } } } };
    };
    const page = fence("python", "client = shop.ClientV2()", "client.quote()", "!client.v1.quote()");
    return check(
      undefined,
      page,
      between(addVersions, (spec) => delete spec.paths["/v1/quote"]),
    );
  });

  test("is wrong once its operation is removed", () =>
    check(removeReceipt, fence("ts", "!await client.orders.getReceipt(id);", "await printer.receipt(id);")));
});

test("what a removed operation gave is wrong where the one that is new beside it lacks it", () => {
  const replace = (spec) => {
    removeReceipt(spec);
    const schema = { properties: { total: {}, lines: {} } };
    spec.paths["/orders/invoices"] = {
      get: { responses: { 200: { description: "", content: { "application/json": { schema } } } } },
    };
  };
  return check(replace, fence("python", '!r = client.get_receipt("o1")', "print(r.total)", "!print(r.note)"));
});
