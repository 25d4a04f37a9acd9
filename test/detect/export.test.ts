import { expect, test } from "vitest";
import { commit, docdrift, git, repository, write } from "../support/cli.js";
import { apiWith, EXPORT_SCRIPT, FAILING, renameNote, shopConfig, shopFiles } from "../support/shop.js";

test("an export that writes over the published spec is still drift", async () => {
  const openapi = { export: "node export.mjs", generated: "docs/openapi.json", published: "docs/openapi.json" };
  const dir = repository(
    shopFiles({ openapi }, { "export.mjs": EXPORT_SCRIPT.replace("build/openapi", "docs/openapi") }),
  );
  commit(dir, apiWith(renameNote));
  await docdrift(dir, ["run"]);
  expect(git(dir, "show", "docdrift:docs/openapi.json")).toContain("packing_note");
});

test.each([
  ["fails", { export: FAILING }, /exited with code 3[\s\S]*\| broken link on line 7/],
  [
    "hangs",
    { export: `node -e "console.log('waiting'); setInterval(() => {}, 99)"` },
    /timed out after 2 s[\s\S]*\| waiting/,
  ],
  ["leaves an old file", { export: "node -e 0" }, /left the old build\/openapi.json in place/],
  [
    "writes nonsense",
    { export: `node -e "require('fs').writeFileSync('build/openapi.json', '{}')"` },
    /build\/openapi.json is not an OpenAPI/,
  ],
])("an export that %s is exit 2", async (_, spec, message) => {
  const dir = repository(shopFiles({ openapi: { ...shopConfig().openapi, ...spec }, timeoutSeconds: 2 }));
  write(dir, { "build/openapi.json": shopFiles()["src/api.json"] });
  const { code, stdout, stderr } = await docdrift(dir, ["detect"]);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});

test("detect puts back a published spec that the export writes over", async () => {
  const openapi = { export: "node export.mjs", generated: "docs/openapi.json", published: "docs/openapi.json" };
  const script = EXPORT_SCRIPT.replace("build/openapi.json", "docs/openapi.json");
  const cwd = repository({ ...shopFiles({ openapi }, { "export.mjs": script }), ...apiWith(renameNote) });
  for (const _ of ["first", "again"]) expect((await docdrift(cwd, ["detect"])).code).toBe(1);
  expect(git(cwd, "status", "--porcelain")).toBe("");
});

test("an export that was cut short is exit 2, not a spec without endpoints", async () => {
  const dir = repository(shopFiles());
  commit(
    dir,
    apiWith((spec) => delete spec.paths),
  );
  const { code, stderr } = await docdrift(dir, ["run"]);
  expect([code, git(dir, "branch", "--list", "docdrift")]).toEqual([2, ""]);
  expect(stderr).toContain("build/openapi.json has no `paths`");
});
