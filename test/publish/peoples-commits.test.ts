import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commit, git } from "../support/cli.js";
import { addPath, apiWith, ORDERS_PAGE, RECEIPTS_PAGE, renameNote, shopConfig } from "../support/shop.js";
import { withOpenPull, world } from "../support/world.js";

describe("people's commits", () => {
  test("new drift is added on top, again and again", async () => {
    const w = await withOpenPull();
    const mine = w.commitOnBranch({ "docs/receipts.md": `${RECEIPTS_PAGE}\nKeep it safe.\n` });
    for (const path of ["/a", "/b"]) {
      w.push(apiWith(renameNote, addPath(path)));
      expect((await w.run()).output.outcome).toBe("PR_UPDATED");
    }
    expect(git(w.origin, "rev-list", "docdrift")).toContain(mine);
    expect(w.show("docs/receipts.md")).toContain("Keep it safe.");
    expect(Object.keys(JSON.parse(w.show("docs/openapi.json")).paths).slice(2)).toEqual(["/b"]);
  });

  test.each([false, true])(
    "on a clash the branch is left alone, and that is said once (amended: %s)",
    async (amend) => {
      const w = await withOpenPull();
      const mine = w.commitOnBranch(
        { "docs/orders.md": ORDERS_PAGE.replace(/The `note`.*/, "Any `packing_note` is read.") },
        amend,
      );
      w.push({ ...apiWith(renameNote, addPath("/a")), "docs/orders.md": ORDERS_PAGE.replace("optional", "free") });
      expect((await w.run()).output.outcome).toBe("BLOCKED");
      expect((await w.run()).code).toBe(0);
      w.push(apiWith(renameNote, addPath("/b")));
      await w.run();
      expect([w.tip(), (await w.hub.comments(1)).length]).toEqual([mine, 1]);
    },
  );

  test("one pushed between the bot's look and its push survives: the push has a lease", async () => {
    const w = await withOpenPull();
    w.push(apiWith(renameNote, addPath("/a")));
    const [dir, old] = [w.clone(), w.tip()];
    const mine = w.commitOnBranch({ "docs/extra.md": "Mine\n" });
    git(w.origin, "update-ref", "refs/heads/docdrift", old);
    const wrapper = join(w.area, "receive-pack");
    writeFileSync(
      wrapper,
      `#!/bin/sh\ngit -C "$1" update-ref refs/heads/docdrift ${mine} ${old} 2>/dev/null\nexec git receive-pack "$1"\n`,
    );
    chmodSync(wrapper, 0o755);
    git(dir, "config", "remote.origin.receivepack", wrapper);
    expect((await w.run({ dir })).output.outcome).toBe("PR_UPDATED");
    expect(git(w.origin, "rev-list", "docdrift")).toContain(mine);
  });

  test("after a squash merge the next pull request starts clean", async () => {
    const w = await withOpenPull();
    w.commitOnBranch({ "docs/extra.md": "Mine\n" });
    await w.merge({ squash: true });
    w.push({ ...apiWith(renameNote, addPath("/a")), "docs/extra.md": "Changed since\n" });
    expect((await w.run()).output.outcome).toBe("PR_OPENED");
    expect(git(w.origin, "rev-list", "--count", "main..docdrift")).toBe("1");
  });

  test("someone's own branch of that name is never written to", async () => {
    const w = await world();
    const dir = w.clone();
    const mine = commit(dir, { "idea.txt": "Mine" });
    git(dir, "push", "--quiet", "origin", "HEAD:docdrift");
    w.push(apiWith(renameNote));
    expect([(await w.run()).code, w.tip(), await w.hub.pulls()]).toEqual([1, mine, []]);
    expect((await w.hub.openIssues())[0].body).toContain("Merge, rename or delete that branch");
  });

  test("the default branch is never pushed to, and another branch's work is never proposed", async () => {
    const w = await world({ config: { branchPrefix: "trunk" }, branch: "trunk" });
    const head = w.push(apiWith(renameNote));
    expect([(await w.run()).code, w.tip("trunk")]).toEqual([2, head]);
    const dir = w.clone();
    git(dir, "checkout", "--quiet", "-b", "feature");
    commit(dir, { "docdrift.yaml": shopConfig() });
    expect((await w.run({ dir })).stderr).toContain("is not on trunk");
    expect(w.tip()).toBe("");
  });
});
