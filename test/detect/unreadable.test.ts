import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, docdrift, folder, read, repository } from "../support/cli.js";
import { apiWith, renameNote, shopFiles, shopSpec } from "../support/shop.js";
import { sending, string } from "../support/specs.js";

const PUBLISHED_ONLY = { openapi: { published: "docs/openapi.json" } };
const ROOT = JSON.stringify({ ...shopSpec(), components: undefined }).replaceAll('"#/', '"parts.json#/');

test.each([
  ["a missing file", {}, "docs/parts.json, which does not exist"],
  ["a place that its file lacks", { "docs/parts.json": {} }, "which is not defined"],
])("a $ref to %s is exit 2, although nothing changed", async (_, files, cause) => {
  const dir = repository(shopFiles(PUBLISHED_ONLY, { "docs/openapi.json": ROOT, ...files }));
  for (const args of [["detect"], ["validate"], ["diff", "docs/openapi.json", "docs/openapi.json"]])
    expect(await docdrift(dir, args)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
});

test("a description that cannot be read counts, and a $ref in an example does not", async () => {
  const dir = folder({
    text: sending({ ...string, description: { $ref: "gone.md" } }),
    data: sending({ ...string, example: { $ref: "gone.json" } }),
  });
  expect((await docdrift(dir, ["diff", "text", "text"])).code).toBe(2);
  expect((await docdrift(dir, ["diff", "data", "data"])).code).toBe(0);
});

test("an export that lost a schema that it still refers to is exit 2", async () => {
  const dir = repository(
    shopFiles(
      {},
      apiWith((spec) => delete spec.components.schemas.NewOrder),
    ),
  );
  expect(await docdrift(dir, ["fix"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not defined any more"),
  });
});

test.each([
  ["followed through history", PUBLISHED_ONLY, { "api/parts.json": shopSpec(renameNote) }],
  ["synced", {}, apiWith(renameNote)],
])("a linked spec whose $refs start beside its target is %s", async (_, config, change) => {
  const dir = repository(
    shopFiles(config, { "docs/openapi.json": null, "api/root.json": ROOT, "api/parts.json": shopSpec() }),
  );
  symlinkSync("../api/root.json", join(dir, "docs/openapi.json"));
  commit(dir);
  commit(dir, change);
  await docdrift(dir, ["fix"]);
  for (const file of ["docs/orders.md", "api/parts.json"]) expect(read(dir, file)).toContain("packing_note");
});
