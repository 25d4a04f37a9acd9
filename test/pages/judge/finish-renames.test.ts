import { expect, test } from "vitest";
import { check } from "../../support/pages.js";
import { renameIn, shopSpec } from "../../support/shop.js";

const fence = (language, ...lines) => `´´´${language}\n${lines.join("\n")}\n´´´\n`;
const withField = (name, more = (_) => {}) =>
  shopSpec((spec) => {
    spec.components.schemas.Order.properties[name] = { type: "boolean", description: "Wrapped as a present." };
    more(spec);
  });
const renamed = { old: withField("gift_wrap"), now: withField("gift_wrapped") };

test.each([
  "!Choose ´gift_wrap´ for a present.",
  "!Filter with ´gift_wrap == true && paid´.",
  "!## Using gift_wrap",
  fence("json", '!  "gift_wrap": true,'),
  fence("json", "{", '!  "id": "o1" // no gift_wrap here', "}"),
  fence("mermaid", "graph LR", "!  A -->|order.gift_wrap| B"),
  fence("sh", "!# gift_wrap is off by default", "ls"),
  fence("python", "!# set gift_wrap first", "run()"),
  fence("python", '!sample = {"id": "o1", "gift_wrap": True}'),
  fence("python", '!client.export(columns=["gift_wrap"])'),
  fence("python", "!print(order.gift_wrap)"),
  fence("python", '!client.orders.list(filters={"AND": [{"gift_wrap": True}]})'),
  fence("java", '!String body = "{\\"gift_wrap\\": true}";'),
])("a name that left the contract is renamed in %s", async (page) => {
  expect(await check(undefined, page, renamed)).toBe(page.replace(/^!/gm, "").replace("gift_wrap", "gift_wrapped"));
});

test.each([
  "We count ´analytics.gift_wrap´.",
  "It was formerly ´gift_wrap´.",
  "See [presents](./presents.md#gift_wrap) and [more](gift_wrap).",
  "Pass ´--gift_wrap´, or run ´till set gift_wrap on´.",
  fence("sql", "SELECT gift_wrap FROM orders;"),
  fence("toml", "gift_wrap = true"),
  fence("text", "metrics.gift_wrap 12"),
  fence("sh", "gift_wrap=1", "echo $gift_wrap"),
  fence("sh", "curl https://api.stripe.com/v1/things -d '{\"gift_wrap\": true}'"),
  fence("json", '{ "theme": "dark", "font": "serif", "gift_wrap": true }'),
  fence("python", "gift_wrap = True", "if gift_wrap: pack()"),
  fence("python", 'options = {"gift_wrap": True}', "plot(options)"),
  fence("python", 'prefs = {"gift_wrap": True}', 'print(prefs["gift_wrap"])'),
  fence("js", "function wrap({ gift_wrap }) { return gift_wrap; }"),
  fence("python", "order = stripe.Order.retrieve(id)", "print(order.gift_wrap)"),
  fence("python", 'client.export(metadata={"gift_wrap": True})'),
  fence("python", "client = ShopClient(gift_wrap=True)"),
  fence("python", "from robots.tools.shop import buy", "buy(gift_wrap=True)"),
  fence("python", 'options = {"gift_wrap": True}') + fence("python", "plot(options)"),
])("and left alone in %s", (page) => check(undefined, page, renamed));

test("a comment and the prose beside a sample follow the sample's spelling", async () => {
  const page = `!Read ´giftWrap´:\n\n${fence("ts", "const [o] = await client.orders.list();", "!log(o.giftWrap); // giftWrap")}`;
  expect((await check(undefined, page, renamed)).match(/gift\w+/g)).toEqual(Array(3).fill("giftWrapped"));
});

test.each(["!It is {gift_wrap} now.", fence("json", '!{ "metadata": { "gift_wrap": true } }')])(
  "it is reported and not edited in %s",
  async (page) => {
    expect(await check(undefined, page, renamed)).toBe(page.replace("!", ""));
  },
);

test("a page about telemetry has keys of its own, but no parameters", () =>
  check(undefined, "# Telemetry\n\n?We count ´gift_wrap´.\n\n!It is 1 when the gift_wrap parameter is sent.", renamed));

test("a name that the contract still has elsewhere needs its owner shown", () => {
  const onReceipt = (spec) => Object.assign(spec.components.schemas.Receipt.properties, { gift_wrap: {} });
  const [old, now] = [withField("gift_wrap", onReceipt), withField("gift_wrapped", onReceipt)];
  return check(undefined, fence("python", "# set gift_wrap first"), { old, now });
});

test("a name that is only respelled may still be an SDK's", async () => {
  const respell = (spec) => renameIn(spec.components.schemas.Order.properties, "placed_at", "placedAt");
  await check(
    respell,
    fence("python", "# sort by placed_at", "client.export(placed_at=1)", 'client.export({"placed_at": 1})'),
  );
});
