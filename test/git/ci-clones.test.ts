import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commit, git } from "../support/cli.js";
import { addPath, apiWith, ORDERS_PAGE, publishedWith, renameNote, shopFiles } from "../support/shop.js";
import { drifted, world } from "../support/world.js";

describe("git as CI has it", () => {
  test("a shallow, detached clone reaches a base many commits back", async () => {
    const w = await world();
    const base = w.tip("main");
    commit(w.dev, publishedWith(renameNote));
    for (let i = 0; i < 55; i++) commit(w.dev);
    w.push();
    const dir = w.clone("--depth=1");
    git(dir, "checkout", "--quiet", "--detach");
    expect((await w.run({ dir, args: ["--base", base, "--head", w.tip("main")] })).output.outcome).toBe("PR_OPENED");
    expect([w.touched(), git(w.origin, "log", "-1", "--format=%an %cn", "docdrift")]).toEqual([
      ["docs/orders.md"],
      "docdrift docdrift",
    ]);
  });

  test.each([
    ["all zeros", "0".repeat(40), /^(?!.*warning)/s],
    ["lost to a force push", "1".repeat(40), /base 1111111 is gone/],
    ["empty", "", /^(?!.*warning)/s],
  ])("a base that is %s falls back to the head's parent", async (_, base, stderr) => {
    const w = await drifted(publishedWith(renameNote));
    const result = await w.run({ args: ["--base", base] });
    expect(result.output.outcome).toBe("PR_OPENED");
    expect(result.stderr).toMatch(stderr);
  });

  test("a force push under an open pull request", async () => {
    const w = await drifted();
    await w.run();
    git(w.dev, "reset", "--quiet", "--hard", "HEAD^");
    commit(w.dev, apiWith(addPath("/other")));
    git(w.dev, "push", "--quiet", "--force", "origin", "main");
    expect((await w.run()).output.outcome).toBe("PR_UPDATED");
    expect(w.touched()).toEqual(["docs/openapi.json"]);
  });

  test.each([[[]], [["--base", "HEAD^"]]])("a first commit (%j)", async (args) => {
    const w = await world({ files: apiWith(renameNote) });
    expect((await w.run({ args })).output.outcome).toBe("PR_OPENED");
  });

  test.each([
    ["--cwd", "my service"],
    ["--config", "my service/docdrift.yaml"],
  ])("a config in a subfolder (%s), odd paths, a branch called trunk", async (...args) => {
    const inside = (files) =>
      Object.fromEntries(Object.entries(files).map(([path, content]) => [`my service/${path}`, content]));
    const w = await world({ all: inside(shopFiles({}, { "docs/café (new).md": ORDERS_PAGE })), branch: "trunk" });
    w.push(inside(apiWith(renameNote)));
    const { findings } = (await w.run({ args: [...args, "--format", "json"] })).json();
    expect(findings[0].file).toBe(`${args[0] === "--cwd" ? "" : "my service/"}docs/café (new).md`);
    expect(w.touched()).toEqual([
      "my service/docs/café (new).md",
      "my service/docs/openapi.json",
      "my service/docs/orders.md",
    ]);
    const [pull] = await w.hub.pulls();
    expect(pull.base.ref).toBe("trunk");
    expect(pull.body).toContain("/my%20service/docs/caf%C3%A9%20%28new%29.md?plain=1#L8");
  });

  test("a refused push names the rule", async () => {
    const w = await drifted();
    mkdirSync(join(w.origin, "hooks"), { recursive: true });
    writeFileSync(
      join(w.origin, "hooks/pre-receive"),
      "#!/bin/sh\necho GH013: Repository rule violations found\nexit 1\n",
    );
    chmodSync(join(w.origin, "hooks/pre-receive"), 0o755);
    const dir = w.clone();
    git(dir, "config", "remote.origin.receivepack", "git -c core.hooksPath=hooks receive-pack");
    const { code, stderr } = await w.run({ dir });
    expect([code, await w.hub.pulls()]).toEqual([2, []]);
    expect(stderr).toContain("A branch rule refuses the push");
  });
});
