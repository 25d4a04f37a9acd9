import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, docdrift, git, repository, write } from "../support/cli.js";
import { addPath, apiWith, renameNote, shopConfig, shopFiles } from "../support/shop.js";

test("commands find the checkout's dependencies, workspace links lead to the commit, and nothing installed is harmed", async () => {
  const script = `import "dep"; import { spec } from "@acme/api"; import { mkdirSync, writeFileSync, rmSync, readFileSync } from "node:fs";
      readFileSync("tools/.venv/marker"); rmSync("node_modules", { recursive: true });
      writeFileSync("build/openapi.json", spec);`;
  const api = (files) => ({
    "packages/api/index.js": `exports.spec = ${JSON.stringify(JSON.stringify(files["src/api.json"]))};`,
  });
  const openapi = { ...shopConfig().openapi, export: "node export.mjs" };
  const dir = repository(
    shopFiles({ openapi }, { "export.mjs": script, "tools/.gitignore": ".venv/\n", ...api(apiWith()) }),
  );
  commit(dir, api(apiWith(renameNote)));
  write(dir, { "node_modules/dep/index.js": "", "tools/.venv/marker": "", ...api(apiWith(addPath("/unsaved"))) });
  mkdirSync(join(dir, "node_modules/@acme"));
  symlinkSync("../../packages/api", join(dir, "node_modules/@acme/api"));
  const { changes } = (await docdrift(dir, ["run", "--format", "json"])).json();
  expect(changes.map(({ code }) => code)).toEqual(["property-renamed", "property-renamed"]);
  expect(git(dir, "diff", "--name-only", "main", "docdrift")).toBe("docs/openapi.json\ndocs/orders.md");
  expect(existsSync(join(dir, "node_modules/dep/index.js"))).toBe(true);
});
