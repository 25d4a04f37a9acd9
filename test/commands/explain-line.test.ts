import { expect, test } from "vitest";
import { builtDocdrift, commit, docdrift, repository } from "../support/cli.js";
import { publishedWith, renameNote, shopFiles } from "../support/shop.js";

test("explain PATH:LINE says what each name means, and why", async () => {
  const dir = repository(shopFiles());
  const { code, stdout } = await builtDocdrift(dir, ["explain", "docs/orders.md:11"]);
  expect([code, stdout]).toEqual([
    0,
    "docs/orders.md:11  The `note` is optional.\n  6: note is field of NewOrder (0.85)\n      a request or example in its section has it\n",
  ]);
  commit(dir, publishedWith(renameNote));
  const names = async (...more) =>
    (await docdrift(dir, ["explain", "docs/orders.md:11:6", "--format", "json", ...more])).json().names;
  expect(await names()).toMatchObject([{ text: "note", owners: [], why: expect.stringContaining("common word") }]);
  expect(await names("--base", "HEAD^")).toMatchObject([{ text: "note", owners: ["field of NewOrder"] }]);
});

test.each([
  [["docs/orders.md:99"], "no line 99"],
  [["docs/gone.md:1"], "There is no page at docs/gone.md"],
  [["docs/orders.md:1", "--base", "nope"], "nope is not a commit"],
])("explain %j is exit 2", async (args, message) => {
  const { code, stderr } = await docdrift(repository(shopFiles()), ["explain", ...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
