import { expect, test } from "vitest";
import { LostWords } from "../../src/pages/audit/open-words.js";
import { audit, fence, published } from "../support/audit.js";
import { commit, docdrift, repository } from "../support/cli.js";
import { addPath, ORDERS_PAGE, renameNote, shopSpec } from "../support/shop.js";

test("an earlier spec is wanted for a word that it had more of, and only once", () => {
  const lost = new LostWords("state:\nitem:\ntotal:");
  const pages = { gift_wrap: "word", packer: "word", state: "name", item: "fault", total: "name" };
  const open = Object.entries(pages).map((entry) => [entry[0], new Map([entry])]);
  const wantedBefore = (patch) => {
    lost.stepBack(patch);
    return open.filter(([, words]) => lost.claim(words).length > 0).map(([word]) => word);
  };
  expect(wantedBefore("+ state:\n+ state:\n+ item:\n+ item:\n- description: for the packer alone")).toEqual([]);
  expect(wantedBefore("- gift_wrap:\n- state:\n- item:\n- total:")).toEqual(["gift_wrap", "item", "total"]);
  expect(wantedBefore("- gift_wrap:\n- item:\n- total:")).toEqual([]);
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
