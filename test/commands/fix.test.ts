import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { docdrift, git, repository, write } from "../support/cli.js";
import { apiWith, ORDERS_PAGE, renameNote, requireCurrency, shopFiles } from "../support/shop.js";

describe("fix", () => {
  const drifted = () => {
    const dir = repository(shopFiles());
    write(dir, apiWith(renameNote));
    return [dir, () => readFileSync(join(dir, "docs/orders.md"), "utf8")];
  };

  test("repairs the working tree, and a second time changes nothing", async () => {
    const [dir, page] = drifted();
    expect((await docdrift(dir, ["fix"])).stdout).toContain("Changed 2 files.");
    expect(page()).toBe(ORDERS_PAGE.replace('"note"', '"packing_note"').replace("`note`", "`packing_note`"));
    const diff = git(dir, "diff");
    expect((await docdrift(dir, ["fix"])).stdout).toBe("No drift; nothing to fix.\n");
    expect([git(dir, "diff"), git(dir, "diff", "--cached")]).toEqual([diff, ""]);
  });

  test("--dry-run prints the patch and writes nothing", async () => {
    const [dir, page] = drifted();
    expect((await docdrift(dir, ["fix", "--dry-run"])).stdout).toContain("+The `packing_note` is optional.");
    expect([page(), git(dir, "diff", "--name-only")]).toEqual([ORDERS_PAGE, "src/api.json"]);
  });

  test.each([
    ["s\nwhat\na\n", [false, true]],
    ["a\nq\n", [true, false]],
    ["", [false, false]],
  ])("--interactive takes the answers %j", async (input, applied) => {
    const [dir, page] = drifted();
    await docdrift(dir, ["fix", "--interactive"], { input });
    expect([page().includes('"packing_note"'), page().includes("`packing_note`")]).toEqual(applied);
    expect((await docdrift(dir, ["detect", "--format", "json"])).json().findings).toHaveLength(
      applied.filter((one) => !one).length,
    );
  });

  test("--print-prompt gives the task and changes nothing", async () => {
    const dir = repository(shopFiles());
    write(dir, apiWith(requireCurrency));
    const { stdout } = await docdrift(dir, ["fix", "--print-prompt"]);
    expect(stdout).toMatch(/smallest edit[\s\S]*after: \{"type":"string","example":"EUR"\}[\s\S]*docs\/orders.md:8/);
    expect(git(dir, "diff", "--name-only")).toBe("src/api.json");
  });
});
