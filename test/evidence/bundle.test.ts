import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, docdrift, git, record, repository } from "../support/cli.js";
import { apiWith, renameNote, shopFiles } from "../support/shop.js";

test("writes the evidence, with path impacts and without secrets", async () => {
  const dir = repository(shopFiles({ pathMappings: [{ match: "src/auth/**", impacts: ["docs/receipts.md"] }] }));
  const secrets = {
    "src/auth/key.js": `const a = "planted-secret-value"; const b = "ghp_${"x1".repeat(18)}";`,
    "src/auth/.env.local": "A=hunter2hunter2",
  };
  commit(dir, { ...apiWith(renameNote), ...secrets }, "Use planted-secret-value");
  const { json } = await docdrift(dir, ["detect", "--format", "json"], { env: { MY_TOKEN: "planted-secret-value" } });
  expect(json().leads).toMatchObject([{ file: "docs/receipts.md", line: 1 }]);
  const [item] = JSON.parse(record(dir, "drift_report.json")).items;
  expect(item.signals.map(({ kind, tier }) => [kind, tier])).toEqual([
    ["openapi_diff", 1],
    ["heuristic_path_impact", 2],
  ]);
  const bundle = item.signals[0].evidence[0];
  const files = readdirSync(join(dir, bundle), { recursive: true }).filter((name) => name.includes("."));
  expect(files.sort()).toEqual([
    "changes.json",
    "code.diff",
    "commits.json",
    "findings.json",
    "gaps.json",
    "handlers.json",
    "leads.json",
    "logs/1.log",
    "manifest.json",
  ]);
  const everything = files.map((name) => readFileSync(join(dir, bundle, name), "utf8")).join();
  expect(everything).toContain('const a = "[redacted]"; const b = "[redacted]"');
  expect(everything).not.toMatch(/planted-secret|hunter2/);
  expect([existsSync(join(dir, `${bundle}.tar.gz`)), git(dir, "status", "--porcelain")]).toEqual([true, ""]);
});
