import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, docdrift, git, record, repository } from "../support/cli.js";
import { apiWith, renameNote, shopFiles, shopSpec } from "../support/shop.js";

const PERSONAL = `[diff]
noprefix = true
context = 0
external = false
orderFile = absent
[color]
ui = always
[core]
ignoreStat = true
[i18n]
logOutputEncoding = UTF-16
`;

test("personal git settings change neither the branch nor the patch", async () => {
  const dir = repository(shopFiles());
  commit(dir, apiWith(renameNote));
  await docdrift(dir, ["run", "--dry-run"]);
  const usual = record(dir, "pull-request.diff");
  appendFileSync(join(dir, ".git/config"), PERSONAL);
  await docdrift(dir, ["run"], { env: { GIT_DIFF_OPTS: "-u0" } });
  expect(record(dir, "pull-request.diff")).toBe(usual);
  expect(git(dir, "cat-file", "blob", "docdrift:docs/orders.md")).toContain("packing_note");
});

function withSubmodule(config, files) {
  const dir = repository(shopFiles(config, files));
  const inner = repository({ "README.md": "Hello\n", "openapi.json": shopSpec() });
  git(dir, "-c", "protocol.file.allow=always", "submodule", "add", "--quiet", inner, "sdk");
  commit(dir);
  return dir;
}

test("a link into a submodule is reported only when its file is known to be missing", async () => {
  const dir = withSubmodule({}, { "docs/links.md": "[a](../sdk/README.md)\n\n[b](../sdk/GONE.md)\n" });
  const lines = async () =>
    (await docdrift(dir, ["audit", "--format", "json"])).json().findings.map(({ line }) => line);
  expect(await lines()).toEqual([3]);
  git(dir, "submodule", "deinit", "--force", "sdk");
  expect(await lines()).toEqual([]);
});

test("a spec in a submodule is followed from commit to commit", async () => {
  const dir = withSubmodule({ openapi: { published: "sdk/openapi.json" } }, {});
  commit(join(dir, "sdk"), { "openapi.json": shopSpec(renameNote) });
  commit(dir);
  await docdrift(dir, ["run"]);
  expect(git(dir, "diff", "--name-only", "main", "docdrift")).toBe("docs/orders.md");
});
