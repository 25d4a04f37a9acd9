import { expect, test } from "vitest";
import { LostWords } from "../../src/pages/audit/open-words.js";
import { audit, fence, published } from "../support/audit.js";
import { commit, docdrift, repository } from "../support/cli.js";
import { addPath, ORDERS_PAGE, renameNote, shopSpec } from "../support/shop.js";

test("an earlier spec is wanted only for a word that it had more of", () => {
  const lost = new LostWords();
  const asks = (wanted) => ["gift_wrap", "state", "item", "packer"].filter((word) => wanted(new Map([[word, false]])));
  expect(asks(lost.stepBack("+  state:\n+  state:\n-  item:\n+  item:\n-  description: for the packer alone"))).toEqual(
    [],
  );
  const older = lost.stepBack("-  gift_wrap:\n-  state:");
  expect([asks(older), older(new Map([["state", true]]))]).toEqual([["gift_wrap"], true]);
});

test("a name that went several versions ago is dead, in a request and in prose", async () => {
  const dir = repository(published({ "docs/orders.md": ORDERS_PAGE }));
  const changes = [renameNote, addPath("/a"), addPath("/b")];
  for (const i of changes.keys())
    commit(dir, { "openapi.json": shopSpec((spec) => changes.slice(0, i + 1).map((change) => change(spec))) });
  expect((await audit(dir)).lines).toEqual(["docs/orders.md:8 dead", "docs/orders.md:11 dead"]);
});

test("a value that is a list already is not asked to become one", async () => {
  const gift = { type: "object", properties: { to: { type: "string" } } };
  const withGift = (schema) =>
    shopSpec((spec) => Object.assign(spec.components.schemas.NewOrder.properties, { gift: schema }));
  const page = fence(`curl https://api.shop.test/orders -d '{"item": "tea", "gift": [{"to": "Ada"}]}'`);
  const dir = repository(published({ "docs/gifts.md": page }, withGift(gift)));
  commit(dir, { "openapi.json": withGift({ type: "array", items: gift }) });
  expect((await audit(dir)).lines).toEqual([]);
  expect((await docdrift(dir, ["detect", "--format", "json"])).json().findings).toEqual([]);
});
