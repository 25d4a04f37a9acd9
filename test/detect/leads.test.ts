import { expect, test } from "vitest";
import { commit, docdrift, repository } from "../support/cli.js";
import { apiWith, renameNote, shopFiles } from "../support/shop.js";

test("a page's `covers:` gives a lead, in any language", async () => {
  const dir = repository(shopFiles({}, { "docs/receipts.md": "---\ncovers:\n  - ../billing/*.py\n---\n" }));
  commit(dir, { ...apiWith(renameNote), "billing/tax.py": "" });
  expect((await docdrift(dir, ["detect", "--format", "json"])).json().leads).toEqual([
    { file: "docs/receipts.md", line: 1, reason: "billing/tax.py changed, and this page covers that" },
  ]);
});
