// The other folders run commands in process. Here each goes once through the built CLI; `mcp` has a file of its own.
import { expect, test } from "vitest";
import { builtDocdrift, git, repository, write } from "../support/cli.js";
import { apiWith, renameNote, shopFiles } from "../support/shop.js";
import { drifted } from "../support/world.js";

test.each([
  [["--version"], 0, /^\d+\.\d+\.\d+/],
  [["diff", "docs/openapi.json", "src/api.json", "--docs=docs", "--format=html"], 1, /<style>[\s\S]*packing_note/],
  [["detect"], 1, /fix: packing_note/],
  [["validate"], 0, /is a valid spec/],
  [["fix"], 0, /Changed 2 files/],
  [["audit", "--format=json"], 1, /"code":"dead"/],
  [["explain", "docs/orders.md"], 0, /Read +yes/],
  [["init", "--yes"], 0, /First check/],
  [["detect", "--nope"], 2, /^$/],
  [["diff", "docs/openapi.json", "absent.json"], 2, /^$/],
])("%j exits with %i", async (args, code, stdout) => {
  const dir = repository(shopFiles());
  write(dir, apiWith(renameNote));
  expect(await builtDocdrift(dir, args)).toMatchObject({ code, stdout: expect.stringMatching(stdout) });
});

test("run opens a pull request, which status lists and sla-check reminds of", async () => {
  const w = await drifted();
  const dir = w.clone("--depth=1");
  const said = async (command) => {
    const { code, stdout } = await w.cli([command], { dir, isBuilt: true });
    expect(code).toBe(0);
    return stdout;
  };
  expect(await said("run")).toContain("Opened the docs pull request");
  expect([w.leftovers(), git(dir, "status", "--porcelain")]).toEqual([[], ""]);
  await w.hub.passDays(8);
  expect(await said("status")).toContain("#1 open");
  expect(await said("sla-check")).toContain("opened a reminder");
});
