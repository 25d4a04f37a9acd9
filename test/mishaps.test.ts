// Ordinary things that happen around the rolling pull request, in an awkward order.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commit, git } from "./support/cli.js";
import { GOOD_TURNS, OPENAI_AGENT, startModel } from "./support/model.js";
import {
  addPath,
  apiWith,
  ORDERS_PAGE,
  publishedWith,
  removeReceipt,
  renameIn,
  renameNote,
  requireCurrency,
  shopConfig,
} from "./support/shop.js";
import { content, object } from "./support/specs.js";
import { world } from "./support/world.js";

const outcomeOf = async (w, options) => (await w.run(options)).output.outcome;
const states = async (list) => (await list).map(({ state }) => state);
const renameAgain = (spec) =>
  ["NewOrder", "Order"].map((name) => renameIn(spec.components.schemas[name].properties, "note", "packer_note"));

async function withOpenPull(change = apiWith(renameNote), options = {}) {
  const w = await world(options);
  w.push(change);
  expect(await outcomeOf(w)).toBe("PR_OPENED");
  return w;
}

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

describe("drift that looks like the last", () => {
  test("an added endpoint that is reshaped is proposed anew; one that is respelled is not", async () => {
    const adding =
      (...names) =>
      (spec) => {
        const fields = Object.fromEntries(names.map((name) => [name, { type: "string" }]));
        spec.components.schemas.Fresh = object(fields, { required: names, example: { exported: names.join() } });
        spec.paths["/new"] = { get: { responses: { 200: content({ $ref: "#/components/schemas/Fresh" }) } } };
      };
    const w = await withOpenPull(apiWith(adding("id", "first")));
    w.push(apiWith(adding("first", "id")));
    expect(await outcomeOf(w)).toBe("NO_CHANGE");
    w.push(apiWith(adding("id", "second")));
    expect([await outcomeOf(w), w.show("docs/openapi.json")]).toEqual([
      "PR_UPDATED",
      expect.stringContaining("second"),
    ]);
  });

  test("an added GraphQL type that is reshaped is proposed anew", async () => {
    const base = "type Query {\n  a: Int\n}\n";
    const adding = (field) => ({ "code.graphql": `type Query {\n  a: Int\n  b: B\n}\n\ntype B {\n  ${field}\n}\n` });
    const w = await withOpenPull(adding("first: Int"), {
      config: { graphql: { generated: "code.graphql", published: "docs/schema.graphql" } },
      files: { "code.graphql": base, "docs/schema.graphql": base },
    });
    w.push(adding("second: Int"));
    expect(await outcomeOf(w)).toBe("PR_UPDATED");
  });

  test("one more stale line on a page that is already proposed is fixed too", async () => {
    const w = await withOpenPull(publishedWith(renameNote));
    w.push({ "docs/orders.md": ORDERS_PAGE.replace("# Orders\n", "# Orders\n\nSet `Order.note`.\n") });
    await w.run();
    expect(w.show("docs/orders.md")).toContain("Set `Order.packing_note`.");
  });

  test("a page under review is asked about again for the next pull request", async () => {
    const w = await withOpenPull(apiWith(renameNote), { config: { requireHumanReview: ["docs/orders.md"] } });
    await w.hub.asPerson("PATCH", "/issues/2", { state: "closed" });
    await w.merge();
    await w.hub.passDays(1);
    w.push(apiWith(renameAgain));
    await w.run();
    expect(await states(w.hub.issues())).toEqual(["open", "closed"]);
  });
});

describe("runs that did not get through", () => {
  test("a skipped one loses nothing, even before the first pull request", async () => {
    const w = await world();
    const skipped = w.push(publishedWith(renameNote));
    w.push({ "README.md": "Unrelated" });
    expect(await outcomeOf(w, { args: ["--base", skipped] })).toBe("NO_CHANGE");
    expect([await outcomeOf(w, { dir: w.clone() }), w.touched()]).toEqual(["PR_OPENED", ["docs/orders.md"]]);
  });

  test("a model that is down closes no pull request of its own, and gets one more try, later", async () => {
    const w = await world({ config: { agent: OPENAI_AGENT } });
    const model = await startModel(GOOD_TURNS);
    const down = { env: { ...model.env, OPENAI_BASE_URL: "http://127.0.0.1:9" } };
    w.push(publishedWith(requireCurrency));
    await w.run({ env: model.env });
    const tip = w.tip();
    w.push(publishedWith(requireCurrency, removeReceipt));
    expect([await outcomeOf(w, down), await states(w.hub.pulls()), w.tip()]).toEqual(["ISSUE_OPENED", ["open"], tip]);
    expect([await outcomeOf(w, { env: model.env }), model.sessions()]).toEqual(["NO_CHANGE", 1]);
    await w.hub.passDays(1);
    expect([await outcomeOf(w, { env: model.env }), model.sessions()]).toEqual(["PR_UPDATED", 2]);
  });

  test("a model that stays down is not tried a third time", async () => {
    const w = await world({ config: { agent: OPENAI_AGENT } });
    w.push(apiWith(requireCurrency));
    const outcomes = [];
    while (outcomes.length < 3) {
      outcomes.push(await outcomeOf(w, { env: { OPENAI_API_KEY: "model-key-0123456789" } }));
      await w.hub.passDays(1);
    }
    expect(outcomes).toEqual(["PR_OPENED", "PR_UPDATED", "NO_CHANGE"]);
  });
});

test("a person's title, ticks and notes outlive an update that asks the same", async () => {
  const w = await withOpenPull(apiWith(removeReceipt));
  const [issue] = await w.hub.issues();
  await w.hub.asPerson("PATCH", "/pulls/1", { title: "docs: sync" });
  await w.hub.asPerson("PATCH", "/issues/2", { body: `On it.\n${issue.body.replace("[ ]", "[x]")}` });
  w.push(apiWith(removeReceipt, addPath("/new")));
  await w.run();
  expect([(await w.hub.pulls())[0], (await w.hub.issues())[0]]).toMatchObject([
    { title: "docs: sync", body: expect.stringContaining("GET /new") },
    { body: expect.stringMatching(/^On it[\s\S]*\[x\]/) },
  ]);
  await w.close();
  await w.hub.passDays(1);
  w.push(apiWith(removeReceipt, addPath("/newer")));
  const { prUrl } = (await w.run()).output;
  expect((await w.hub.issues())[0].body).toContain(`${prUrl} updates the docs`);
});

test("the check before a merge blames a pull request only for its own changes", async () => {
  const w = await withOpenPull();
  const base = w.tip("main");
  const { number } = await w.hub.asPerson("POST", "/issues", { title: "Stands in for the pull request" });
  const env = { GITHUB_EVENT_PATH: join(w.area, "event.json") };
  writeFileSync(env.GITHUB_EVENT_PATH, JSON.stringify({ pull_request: { number, base: { sha: base } } }));
  const dir = w.clone();
  const check = async (files) => {
    commit(dir, files);
    const { code } = await w.cli(["detect", "--comment", "--fail-on=stale"], { dir, env });
    return [code, (await w.hub.comments(number)).map(({ body }) => body)];
  };
  expect(await check({ "README.md": "Unrelated" })).toEqual([0, []]);
  expect(await check(apiWith(renameNote, removeReceipt))).toEqual([
    1,
    [expect.stringMatching(/^(?![\s\S]*packing)[\s\S]*receipt is removed/)],
  ]);
});

test.each([
  ["GIT_LFS_SKIP_SMUDGE", ".git/lfs"],
  ["GIT_LFS_SKIP_DOWNLOAD_ERRORS", ".git/lfs/objects"],
])("Git LFS needs no credentials: %s", async (variable, store) => {
  const w = await world({ files: { ".gitattributes": "*.png filter=lfs\n", "docs/a.png": "A pointer\n" } });
  w.push(apiWith(renameNote));
  const dir = w.clone();
  mkdirSync(join(dir, store), { recursive: true });
  const filter = { required: "true", clean: "cat", smudge: `test "$${variable}" = 1 && cat` };
  for (const [key, value] of Object.entries(filter)) git(dir, "config", `filter.lfs.${key}`, value);
  expect([await outcomeOf(w, { dir }), w.touched()]).toEqual(["PR_OPENED", ["docs/openapi.json", "docs/orders.md"]]);
});
