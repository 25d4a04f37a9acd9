import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, docdrift, git, record, repository, write } from "../support/cli.js";
import { OPENAI_AGENT } from "../support/model.js";
import { addPath, apiWith, renameNote, requireCurrency, shopFiles } from "../support/shop.js";

test.each([false, true])("the checkout is untouched (dirty: %s)", async (isDirty) => {
  const dir = repository(shopFiles());
  commit(dir, apiWith(renameNote));
  if (isDirty) {
    write(dir, { "docs/orders.md": "staged", "notes.txt": "untracked", ...apiWith(addPath("/unsaved")) });
    git(dir, "add", "docs/orders.md");
  }
  const state = () => [
    git(dir, "status", "--porcelain"),
    git(dir, "diff", "HEAD"),
    git(dir, "rev-parse", "--symbolic-full-name", "HEAD"),
    git(dir, "worktree", "list"),
    git(dir, "ls-files", "--stage"),
  ];
  const before = state();
  const { code, stdout } = await docdrift(dir, ["run", "--base", "HEAD^", "--head", "HEAD"]);
  expect([code, state(), existsSync(join(dir, "build"))]).toEqual([0, before, false]);
  expect(stdout).toContain("local branch docdrift");
  expect(git(dir, "show", "docdrift:docs/orders.md")).toContain("packing_note");
  expect(git(dir, "show", "docdrift:docs/openapi.json")).not.toContain("/unsaved");
  expect(record(dir, "pull-request.md")).toContain("Order.note is renamed to packing_note");
});

test.each([
  [{}, "No agent is configured"],
  [{ agent: OPENAI_AGENT }, "OPENAI_API_KEY is not set"],
])("the run completes without an agent, and says what is left", async (config, note) => {
  const dir = repository(shopFiles(config));
  commit(dir, apiWith(requireCurrency));
  expect((await docdrift(dir, ["run"])).code).toBe(0);
  expect(record(dir, "pull-request.md")).toContain(note);
  expect(record(dir, "pull-request.md")).toMatch(
    /- \[ \] `docs\/orders.md:8`: NewOrder.currency is added and is required, and this request lacks it/,
  );
});

test("a commit on the local branch survives the next run, and a checked-out branch is not moved", async () => {
  const dir = repository(shopFiles());
  commit(dir, apiWith(renameNote));
  await docdrift(dir, ["run"]);
  git(dir, "checkout", "--quiet", "docdrift");
  const mine = commit(dir, { "docs/extra.md": "Mine\n" });
  git(dir, "checkout", "--quiet", "main");
  commit(dir, apiWith(renameNote, addPath("/new")));
  git(dir, "checkout", "--quiet", "docdrift");
  expect([(await docdrift(dir, ["run", "--head", "main"])).code, git(dir, "rev-parse", "docdrift")]).toEqual([1, mine]);
  git(dir, "checkout", "--quiet", "main");
  expect((await docdrift(dir, ["run"])).code).toBe(0);
  expect(git(dir, "rev-list", "docdrift")).toContain(mine);
  expect(git(dir, "show", "docdrift:docs/openapi.json")).toContain("/new");
});
