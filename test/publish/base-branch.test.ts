import { describe, expect, test } from "vitest";
import { commit, git } from "../support/cli.js";
import { apiWith, publishedWith, renameAgain, renameNote, shopConfig } from "../support/shop.js";
import { outcomeOf, states, withOpenPull, world } from "../support/world.js";

describe("the base branch moves", () => {
  function updateBranch(w, how) {
    const dir = w.clone("--branch=docdrift");
    git(dir, how, "--quiet", "origin/main");
    git(dir, "push", "--quiet", "--force", "origin", "docdrift");
    return git(dir, "rev-parse", "HEAD");
  }

  test.each(["merge", "rebase"])("what Update branch brought in by a %s is no person's edit", async (how) => {
    const w = await withOpenPull(apiWith(renameNote), { files: { "version.txt": "1\n" } });
    w.push({ "src/mistake.js": "oops\n", "version.txt": "2\n" });
    const updated = updateBranch(w, how);
    w.push({ "src/mistake.js": null, "version.txt": "3\n", ...apiWith(renameAgain) });
    expect([await outcomeOf(w), w.touched()]).toEqual(["PR_UPDATED", ["docs/openapi.json", "docs/orders.md"]]);
    expect(w.show("docs/orders.md")).toContain("`packer_note`");
    expect(git(w.origin, "rev-list", "docdrift")).toContain(updated);
  });

  test("an amendment to the bot's commit is not taken for a rebase", async () => {
    const w = await withOpenPull();
    w.commitOnBranch({ "docs/extra.md": "Mine\n" }, true);
    w.push({ "docs/faq.md": "Set `Order.note`.\n" });
    expect([await outcomeOf(w), w.show("docs/extra.md")]).toEqual(["PR_UPDATED", "Mine"]);
  });

  test("a person's commit under a copy of the bot's is kept", async () => {
    const w = await withOpenPull();
    const dir = w.clone();
    commit(dir, { "docs/extra.md": "Mine\n" });
    git(dir, "cherry-pick", "origin/docdrift");
    git(dir, "push", "--quiet", "--force", "origin", "HEAD:docdrift");
    w.push({ "docs/faq.md": "Set `Order.note`.\n" });
    expect([await outcomeOf(w), w.show("docs/extra.md")]).toEqual(["PR_UPDATED", "Mine"]);
  });

  test("a commit that was force-pushed away leaves the pull request too", async () => {
    const w = await world();
    const kept = w.push(apiWith(renameNote));
    const dropped = w.push({ "leak.txt": "x" });
    await w.run();
    git(w.dev, "push", "--quiet", "--force", "origin", `${kept}:main`);
    expect([await outcomeOf(w), await outcomeOf(w)]).toEqual(["PR_UPDATED", "NO_CHANGE"]);
    expect(git(w.origin, "rev-list", "docdrift")).not.toContain(dropped);
  });

  test.each([apiWith, publishedWith])("a run that started before the merge opens nothing again (%#)", async (how) => {
    const w = await withOpenPull(how(renameNote));
    await w.hub.passDays(2);
    w.push({ "README.md": "Unrelated" });
    const dir = w.clone();
    await w.merge({ squash: true, deleteBranch: true });
    expect([await outcomeOf(w, { dir }), await states(w.hub.pulls()), await w.hub.issues()]).toEqual([
      "NO_CHANGE",
      ["closed"],
      [],
    ]);
  });

  test("moving the published spec does not pass for mending the guides", async () => {
    const w = await withOpenPull(publishedWith(renameNote));
    const { openapi } = shopConfig();
    w.push({
      "docs/openapi.json": null,
      "docs/api/openapi.json": apiWith(renameNote)["src/api.json"],
      "docdrift.yaml": shopConfig({ openapi: { ...openapi, published: "docs/api/openapi.json" } }),
    });
    await w.run();
    expect(await states(w.hub.pulls())).toEqual(["open"]);
  });
});
