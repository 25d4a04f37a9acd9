import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commit, git } from "./support/cli.js";
import { GOOD_TURNS, OPENAI_AGENT, startModel } from "./support/model.js";
import {
  addPath,
  apiWith,
  ORDERS_PAGE,
  publishedWith,
  RECEIPTS_PAGE,
  removeReceipt,
  renameIn,
  renameNote,
  requireCurrency,
  shopConfig,
} from "./support/shop.js";
import { world } from "./support/world.js";

const MANY = { prCaps: { maxPrsPerDay: 9 } };
const states = async (list) => (await list).map(({ state }) => state);

async function withOpenPull(options = {}, change = apiWith(renameNote)) {
  const w = await world({ config: { policy: MANY }, ...options });
  w.push(change);
  expect((await w.run()).output.outcome).toBe("PR_OPENED");
  return w;
}

describe("one pull request", () => {
  test("new drift updates it", async () => {
    const w = await withOpenPull();
    w.push(apiWith(renameNote, addPath("/new")));
    expect((await w.run()).output).toMatchObject({ outcome: "PR_UPDATED", decision: { action: "UPDATE_EXISTING_PR" } });
    const pulls = await w.hub.pulls();
    expect([pulls.length, git(w.origin, "rev-list", "--count", "main..docdrift")]).toEqual([1, "1"]);
    expect(pulls[0].body).toContain("GET /new is added");
  });

  test("the same drift again starts no session, and pushes and writes nothing", async () => {
    const w = await world({ config: { agent: OPENAI_AGENT } });
    const model = await startModel(GOOD_TURNS);
    w.push(apiWith(requireCurrency));
    await w.run({ env: model.env });
    const before = [w.tip(), w.hub.writes().length];
    await w.run({ env: model.env });
    w.push({ "README.md": "Unrelated" });
    expect((await w.run({ env: model.env })).output).toMatchObject({
      outcome: "NO_CHANGE",
      decision: { action: "NOOP" },
    });
    expect([w.tip(), w.hub.writes().length, model.sessions()]).toEqual([...before, 1]);
  });

  test("it is rebuilt when it no longer merges cleanly", async () => {
    const w = await withOpenPull();
    w.push({ "docs/orders.md": ORDERS_PAGE.replace("is optional", "may be left out") });
    expect((await w.run()).output.outcome).toBe("PR_UPDATED");
    expect(w.show("docs/orders.md")).toContain("`packing_note` may be left out");
  });

  test("it closes itself when the drift is gone, says why, and may come back", async () => {
    const w = await withOpenPull();
    w.push(apiWith());
    await w.run();
    await w.run();
    expect(await states(w.hub.pulls())).toEqual(["closed"]);
    expect((await w.hub.comments(1)).map(({ body }) => body)).toEqual([
      expect.stringContaining("the docs match the contract"),
    ]);
    w.push(apiWith(renameNote));
    await w.run();
    expect(await states(w.hub.pulls())).toEqual(["open", "closed"]);
  });

  test("unrelated pushes neither close nor forget guides left behind", async () => {
    const w = await withOpenPull({}, publishedWith(renameNote));
    for (const n of [1, 2]) {
      w.push({ "README.md": `${n}` });
      await w.run();
    }
    expect(await states(w.hub.pulls())).toEqual(["open"]);
    w.push(publishedWith(renameNote, removeReceipt));
    await w.run();
    expect((await w.hub.pulls())[0].body).toMatch(/receipt is removed[\s\S]*renamed to packing_note/);
  });

  test("one that was closed unmerged waits for a new change", async () => {
    const w = await withOpenPull({}, apiWith(renameNote, addPath("/a")));
    await w.close();
    w.push(apiWith(renameNote));
    expect((await w.run()).output.summary).toContain("closed unmerged");
    w.push(apiWith(renameNote, addPath("/b")));
    await w.run();
    expect(await states(w.hub.pulls())).toEqual(["open", "closed"]);
  });

  test("the daily cap is counted from GitHub, and deferred drift comes back", async () => {
    const w = await withOpenPull({ config: {} }, apiWith(addPath("/a")));
    await w.merge({ deleteBranch: true });
    w.push(publishedWith(addPath("/a"), renameNote));
    expect((await w.run()).output.summary).toContain("cap of 1 new pull request a day");
    w.push({ "README.md": "Unrelated" });
    await w.hub.passDays(1);
    expect((await w.run()).output.outcome).toBe("PR_OPENED");
    expect(w.show("docs/orders.md")).toContain("packing_note");
  });

  test("pages that a merged pull request moved on are held against the next published change", async () => {
    const w = await withOpenPull({ config: {} });
    await w.merge();
    const again = (spec) =>
      ["NewOrder", "Order"].map((name) => renameIn(spec.components.schemas[name].properties, "note", "packer_note"));
    w.push(publishedWith(again));
    w.push({ "README.md": "Unrelated" });
    await w.hub.passDays(1);
    await w.run();
    expect(w.show("docs/orders.md")).toContain("`packer_note`");
  });

  test("an older run neither overwrites nor closes a newer one's work", async () => {
    const w = await world();
    const [clean, older] = [w.push(), w.push(apiWith(addPath("/a")))];
    w.push(apiWith(addPath("/a"), renameNote));
    await w.run();
    const before = [w.tip(), w.hub.writes().length];
    for (const head of [older, clean])
      expect((await w.run({ args: ["--head", head] })).output.summary).toContain("later commit");
    expect([w.tip(), w.hub.writes().length]).toEqual(before);
  });

  test("a damaged marker is recovered from the branch", async () => {
    const w = await withOpenPull({}, publishedWith(renameNote));
    const [tip, [pull]] = [w.tip(), await w.hub.pulls()];
    await w.hub.asPerson("PATCH", "/pulls/1", { body: pull.body.replace('"since":"', '"since') });
    w.push({ "README.md": "Unrelated" });
    await w.run();
    const [after] = await w.hub.pulls();
    expect([after.state, w.tip(), after.body.match(/<!-- docdrift/g).length]).toEqual(["open", tip, 1]);
    expect(after.body).toContain(/"since":"\w+"/.exec(pull.body)[0]);
  });

  test("a marker on a fork's pull request or a stranger's issue is not trusted", async () => {
    const w = await withOpenPull({ config: { policy: MANY, requireHumanReview: ["docs/orders.md"] } });
    const [[pull], [issue]] = [await w.hub.pulls(), await w.hub.issues()];
    w.push(apiWith());
    await w.run();
    await w.hub.forkPull({ title: pull.title, body: pull.body, head: "docdrift" });
    const forged = await w.hub.asPerson("POST", "/issues", {
      title: issue.title,
      body: issue.body,
      labels: ["docdrift"],
    });
    w.push(apiWith(renameNote));
    expect((await w.run()).output.outcome).toBe("PR_OPENED");
    const open = await w.hub.openIssues();
    expect([open.length, open.find(({ number }) => number === forged.number).body]).toEqual([2, issue.body]);
  });
});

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

describe("issues and comments", () => {
  test("one review issue asks about touched review pages and unfixed lines, follows them, and closes", async () => {
    const config = { requireHumanReview: ["docs/*.md"], policy: { ...MANY, reviewers: ["@reviewer"] } };
    const w = await withOpenPull({ config });
    expect((await w.hub.issues())[0].body).toMatch(
      /^(?![\s\S]*receipts.md)[\s\S]*docs\/orders.md.*needs a person's approval/,
    );
    expect((await w.hub.pulls())[0].requested_reviewers.map(({ login }) => login)).toEqual(["reviewer"]);
    w.push(apiWith(renameNote, removeReceipt));
    await w.run();
    await w.merge();
    await w.run();
    const issues = await w.hub.issues();
    expect([issues.length, issues[0].state, await states(w.hub.pulls())]).toEqual([1, "open", ["closed"]]);
    expect(issues[0].body).toMatch(
      /^(?![\s\S]*approval)[\s\S]*receipts.md:5.*receipt is removed. What should this line say now\?/,
    );
    w.push({ "docs/receipts.md": "# Receipts\n" });
    await w.run();
    expect(await states(w.hub.issues())).toEqual(["closed"]);
  });

  test("stale lines with nothing to commit give an issue, once; closed by a person, it stays closed", async () => {
    const w = await world();
    const base = w.tip("main");
    w.push(publishedWith(removeReceipt));
    expect((await w.run()).output).toMatchObject({ outcome: "ISSUE_OPENED", decision: { action: "OPEN_ISSUE" } });
    w.push({ "README.md": "Unrelated" });
    await w.run();
    expect([await states(w.hub.issues()), await w.hub.pulls()]).toEqual([["open"], []]);
    await w.hub.asPerson("PATCH", "/issues/1", { state: "closed" });
    await w.run({ args: ["--base", base] });
    expect(await states(w.hub.issues())).toEqual(["closed"]);
  });

  test("a blocked run keeps one issue with the log's tail, pays for no session, and closes it once through", async () => {
    const files = { "check.mjs": `console.log("bad link @everyone, fixes #1"); process.exit(1)` };
    const w = await world({
      files,
      config: { agent: OPENAI_AGENT, policy: { verification: { commands: ["node check.mjs"] } } },
    });
    const model = await startModel(GOOD_TURNS);
    w.push(publishedWith(requireCurrency, renameNote));
    expect((await w.run({ env: model.env })).code).toBe(1);
    expect((await w.run({ env: model.env })).code).toBe(1);
    w.push({ "README.md": "Unrelated" });
    await w.hub.asPerson("PATCH", "/issues/1", { body: "The marker is gone" });
    w.push({ "README.md": "Unrelated too" });
    await w.run({ env: model.env, args: ["--base", "HEAD~3"] });
    const issues = await w.hub.issues();
    expect([issues.length, model.sessions()]).toEqual([1, 1]);
    expect(issues[0].body).toMatch(/```text\nbad link @everyone, fixes #\u200b1\n```/);
    w.push({ "check.mjs": "" });
    expect((await w.run({ env: model.env })).output.outcome).toBe("PR_OPENED");
    expect(await states(w.hub.issues())).toEqual(["closed"]);
  });

  test("a policy that allows nothing is a blocked run", async () => {
    const w = await world({ config: { policy: { allowlist: ["elsewhere/**"] } } });
    w.push(apiWith(renameNote));
    expect([(await w.run()).code, await w.hub.pulls()]).toEqual([1, []]);
    expect((await w.hub.issues())[0].body).toContain("the policy allows none of the changes");
  });

  test("one commit comment gives the outcome", async () => {
    const w = await withOpenPull();
    await w.run();
    expect(w.hub.commitComments).toMatchObject([
      { sha: w.tip("main"), body: expect.stringContaining((await w.hub.pulls())[0].html_url) },
    ]);
  });
});

describe("sla-check and status", () => {
  const actions = async (w) =>
    (await w.cli(["sla-check", "--format", "json"])).json().reminders.map(({ action }) => action);

  test("one reminder, refreshed once a period, closed when the pull request ends", async () => {
    const w = await withOpenPull({ config: { policy: { reviewers: ["reviewer"] } } });
    await w.hub.asPerson("POST", "/pulls", { title: "Unlabelled", head: "other", base: "main" });
    const after = async (days) => {
      await w.hub.passDays(days);
      return actions(w);
    };
    expect([await after(6), await after(1), await after(3), await after(4), await after(1)]).toEqual([
      [],
      ["opened"],
      ["kept"],
      ["refreshed"],
      ["kept"],
    ]);
    const [issue, ...others] = await w.hub.issues();
    expect([others, (await w.hub.comments(issue.number)).length]).toEqual([[], 1]);
    expect(issue.body).toMatch(/open for 14 days[\s\S]*@reviewer/);
    await w.hub.asPerson("PATCH", "/pulls/1", { state: "closed" });
    expect([await actions(w), await states(w.hub.issues())]).toEqual([["closed"], ["closed"]]);
  });

  test("slaDays 0 turns it off", async () => {
    const w = await withOpenPull({ config: { policy: { slaDays: 0 } } });
    await w.hub.passDays(99);
    expect([await actions(w), await w.hub.issues()]).toEqual([[], []]);
  });

  test("with issues switched off, the reminder is one comment", async () => {
    const w = await withOpenPull();
    w.hub.issuesEnabled = false;
    await w.hub.passDays(8);
    await actions(w);
    await actions(w);
    expect(await w.hub.comments(1)).toHaveLength(1);
  });

  test("status lists what is open or recent", async () => {
    const w = await withOpenPull({}, apiWith(removeReceipt));
    await w.merge();
    await w.hub.passDays(3);
    const { dir } = await w.run();
    const status = async (since) => (await w.cli(["status", "--since", since, "--format", "json"], { dir })).json();
    expect(await status("24h")).toMatchObject({
      pullRequests: [],
      issues: [{ state: "open" }],
      runs: [{ outcome: "NO_CHANGE" }],
    });
    expect((await status("7d")).pullRequests).toMatchObject([{ number: 1, state: "merged" }]);
    expect((await w.cli(["status", "--since", "7d"], { dir })).stdout).toContain("#1 merged");
    expect((await w.cli(["status", "--since", "soon"], { dir })).code).toBe(2);
  });
});
