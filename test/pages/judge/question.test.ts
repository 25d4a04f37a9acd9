import { expect, test } from "vitest";
import { AskedWords } from "../../../src/pages/judge/asked-words.js";
import { readClaims } from "../../../src/pages/read/claims.js";
import { fence } from "../../support/audit.js";

const about = (...words) => new AskedWords(new Set(words));
const page = (...blocks) => readClaims("docs/page.md", blocks.join("\n\n"));

test("a name is asked about when one of its words is", () => {
  const names = ["paid", "order.paid", "unpaid", "paid_at"];
  expect(names.filter((name) => about("paid").has(name))).toEqual(["paid", "order.paid"]);
});

test("only the examples that have a word as a key or a value are kept", () => {
  const examples = ['{"orders": [{"paid": true}]}', '{"state": "paid"}', '{"note": "paid in full"}'];
  const claims = page(...examples.map((one) => fence(one, "json")));
  const kept = about("paid").examplesIn(claims);
  expect(kept.map(({ json }) => claims.text.slice(json.start, json.end))).toEqual(examples.slice(0, 2));
});

test("samples are read when they have a word in any spelling", () => {
  const claims = page(
    "The `quantity` is optional.",
    fence('{"quantity": 2}', "json"),
    fence("client.receipt.get({ giftWrap: true });", "ts"),
  );
  const words = ["gift_wrap", "receipts", "quantity"];
  expect(words.filter((word) => about(word).touchesSamples(claims))).toEqual(["gift_wrap", "receipts"]);
});
