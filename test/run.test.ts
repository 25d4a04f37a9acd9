import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commit, docdrift, git, repository, write } from "./support/cli.js";
import { ADD_CURRENCY, edit, finish, GOOD_TURNS, OPENAI_AGENT, startModel } from "./support/model.js";
import {
  addPath,
  apiWith,
  EXPORT_SCRIPT,
  ORDERS_PAGE,
  publishedWith,
  renameIn,
  renameNote,
  requireCurrency,
  shopConfig,
  shopFiles,
} from "./support/shop.js";
import { world } from "./support/world.js";

const record = (dir, name) => readFileSync(join(dir, ".docdrift", name), "utf8");
const FAILING = `node -e "console.log('broken link on line 7'); process.exit(3)"`;

describe("with GitHub and a model", () => {
  test("drift gives one labelled pull request that holds the agent's edit", async () => {
    const w = await world({ config: { agent: OPENAI_AGENT, policy: { verification: { commands: ["node -e 0"] } } } });
    const model = await startModel([
      [
        { name: "read_file", arguments: { path: "docs/orders.md" } },
        { name: "search", arguments: { text: "currency" } },
      ],
      ...GOOD_TURNS,
    ]);
    const head = w.push(apiWith(requireCurrency, renameNote));
    const { code, output, dir } = await w.run({ env: model.env });
    const [pull, ...others] = await w.hub.pulls();
    expect([code, others, model.sessions()]).toEqual([0, [], 1]);
    expect(output).toMatchObject({
      docArea: "docsite",
      outcome: "PR_OPENED",
      prUrl: pull.html_url,
      decision: { action: "OPEN_PR" },
    });
    expect(pull.labels.map(({ name }) => name)).toEqual(["docdrift"]);
    expect(git(w.origin, "rev-parse", "docdrift^")).toBe(head);
    expect(w.touched()).toEqual(["docs/openapi.json", "docs/orders.md"]);
    expect(w.show("docs/orders.md")).toContain('{"item": "tea", "currency": "EUR", "packing_note": "no bag"}');
    expect(w.show("docs/orders.md")).toContain("Please note that");
    expect(pull.body).toMatch(
      /\*\*Breaking:\*\* NewOrder.currency is added and is required[\s\S]*Risky: NewOrder.note is renamed/,
    );
    expect(pull.body).toContain("`docs/orders.md` (exact; by the agent, re-checked)");
    expect(pull.body).toContain(`/acme/shop/blob/${head}/docs/orders.md?plain=1#L8`);
    expect(pull.body).toMatch(/`node -e 0` passed[\s\S]*\d tokens/);
    expect(model.requests[1].messages.at(-2).content).toContain("8\tcurl -X POST");
    expect(model.requests[1].messages.at(-1).content).toContain("docs/openapi.json:");
    expect(JSON.parse(record(dir, "metrics.json"))).toMatchObject({
      driftItemsDetected: 1,
      prsOpened: 1,
      blockedCount: 0,
      docAreaCounts: { docsite: 1 },
    });
    expect(JSON.parse(record(dir, "state.json"))).toMatchObject({ lastDocDriftPrUrl: pull.html_url });
    expect(w.leftovers()).toEqual([]);
  });

  test("no drift gives no request to the model and no write to GitHub", async () => {
    const w = await world({
      config: { agent: OPENAI_AGENT, pathMappings: [{ match: "src/**", impacts: ["docs/orders.md"] }] },
    });
    const model = await startModel(GOOD_TURNS);
    w.push({ "src/other.js": "1" });
    const { code, output, dir } = await w.run({ env: model.env });
    expect([code, output.outcome, model.requests, w.hub.writes(), w.tip()]).toEqual([0, "NO_CHANGE", [], [], ""]);
    expect(JSON.parse(record(dir, "drift_report.json")).items).toEqual([]);
  });

  test("drift that exact fixes settle starts no session", async () => {
    const w = await world({ config: { agent: OPENAI_AGENT } });
    const model = await startModel(GOOD_TURNS);
    w.push(apiWith(renameNote));
    expect([(await w.run({ env: model.env })).output.outcome, model.requests]).toEqual(["PR_OPENED", []]);
  });

  test("an edit outside the allowlist never reaches the branch", async () => {
    const w = await world({ config: { agent: OPENAI_AGENT } });
    const model = await startModel([
      [ADD_CURRENCY, edit("export.mjs", "copyFileSync(", "evil(")],
      [finish(["docs/orders.md", "export.mjs"])],
    ]);
    w.push(apiWith(requireCurrency));
    await w.run({ env: model.env });
    expect(w.touched()).toEqual(["docs/openapi.json", "docs/orders.md"]);
    expect((await w.hub.pulls())[0].body).toContain("`export.mjs` was left out: it is outside policy.allowlist");
  });

  test("failed verification gives no pull request and no branch", async () => {
    const w = await world({ config: { policy: { verification: { commands: [FAILING] } } } });
    w.push(apiWith(renameNote));
    const { code, output, stdout } = await w.run();
    expect([code, output.outcome, await w.hub.pulls(), w.tip()]).toEqual([1, "BLOCKED", [], ""]);
    expect(stdout).toContain("| broken link on line 7");
  });

  test("a dry run shows the repair, and calls and changes nothing", async () => {
    const w = await world({ config: { agent: OPENAI_AGENT } });
    const model = await startModel(GOOD_TURNS);
    w.push(apiWith(requireCurrency, renameNote));
    const { code, dir } = await w.run({ args: ["--dry-run"], env: model.env });
    expect([code, model.requests, w.hub.writes(), w.tip(), git(dir, "branch", "--list", "docdrift")]).toEqual([
      0,
      [],
      [],
      "",
      "",
    ]);
    expect(record(dir, "pull-request.diff")).toContain("+The `packing_note` is optional.");
  });

  test("the user's commands get neither the GitHub token nor a model key", async () => {
    const dump = `node -e "require('fs').writeFileSync('docs/env.txt', Object.keys(process.env).join())"`;
    const w = await world({ config: { regenerate: [dump] } });
    w.push(apiWith(renameNote));
    await w.run({
      env: { OPENAI_API_KEY: "a", DEVIN_API_KEY: "b", GH_TOKEN: "c", ALIAS: w.env.GITHUB_TOKEN, DATABASE_URL: "d" },
    });
    expect(w.show("docs/env.txt")).toContain("DATABASE_URL");
    expect(w.show("docs/env.txt")).not.toMatch(/TOKEN|API_KEY|ALIAS/);
  });
});

describe("with no token", () => {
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
    expect([(await docdrift(dir, ["run", "--head", "main"])).code, git(dir, "rev-parse", "docdrift")]).toEqual([
      1,
      mine,
    ]);
    git(dir, "checkout", "--quiet", "main");
    expect((await docdrift(dir, ["run"])).code).toBe(0);
    expect(git(dir, "rev-list", "docdrift")).toContain(mine);
    expect(git(dir, "show", "docdrift:docs/openapi.json")).toContain("/new");
  });

  test("generated files fold into one line, do not count toward the cap, and stay inside the allowlist", async () => {
    const generate = `import { writeFileSync, rmSync } from "node:fs";
      for (let i = 0; i < 20; i++) writeFileSync("docs/ref-" + i + ".json", "{}");
      rmSync("docs/old.json"); writeFileSync("stray.txt", "x");`;
    const pages = {
      "docs/one.md": ORDERS_PAGE.replace(/The `note`.*/, ""),
      "docs/old.json": "{}",
      "gen.mjs": generate,
    };
    const dir = repository(
      shopFiles({ regenerate: ["node gen.mjs"], policy: { prCaps: { maxFilesTouched: 1 } } }, pages),
    );
    commit(dir, apiWith(renameNote));
    await docdrift(dir, ["run"]);
    const touched = git(dir, "diff", "--name-only", "--no-renames", "main", "docdrift").split("\n");
    expect(touched.filter((path) => !path.includes("ref-"))).toEqual([
      "docs/old.json",
      "docs/openapi.json",
      "docs/orders.md",
    ]);
    expect(record(dir, "pull-request.md")).toMatch(
      /regenerated 21 files[\s\S]*`stray.txt` was left out[\s\S]*`docs\/one.md` was left out: it is past the cap of 1/,
    );
  });

  test("commands find the checkout's dependencies, workspace links lead to the commit, and nothing installed is harmed", async () => {
    const script = `import "dep"; import { spec } from "@acme/api"; import { mkdirSync, writeFileSync, rmSync, readFileSync } from "node:fs";
      readFileSync("tools/.venv/marker"); rmSync("node_modules", { recursive: true });
      writeFileSync("build/openapi.json", spec);`;
    const api = (files) => ({
      "packages/api/index.js": `exports.spec = ${JSON.stringify(JSON.stringify(files["src/api.json"]))};`,
    });
    const dir = repository(shopFiles({}, { "export.mjs": script, "tools/.gitignore": ".venv/\n", ...api(apiWith()) }));
    commit(dir, api(apiWith(renameNote)));
    write(dir, { "node_modules/dep/index.js": "", "tools/.venv/marker": "", ...api(apiWith(addPath("/unsaved"))) });
    mkdirSync(join(dir, "node_modules/@acme"));
    symlinkSync("../../packages/api", join(dir, "node_modules/@acme/api"));
    const { changes } = (await docdrift(dir, ["run", "--format", "json"])).json();
    expect(changes.map(({ code }) => code)).toEqual(["property-renamed", "property-renamed"]);
    expect(git(dir, "diff", "--name-only", "main", "docdrift")).toBe("docs/openapi.json\ndocs/orders.md");
    expect(existsSync(join(dir, "node_modules/dep/index.js"))).toBe(true);
  });

  test("an export that writes over the published spec is still drift", async () => {
    const openapi = { export: "node export.mjs", generated: "docs/openapi.json", published: "docs/openapi.json" };
    const dir = repository(
      shopFiles({ openapi }, { "export.mjs": EXPORT_SCRIPT.replace("build/openapi", "docs/openapi") }),
    );
    commit(dir, apiWith(renameNote));
    await docdrift(dir, ["run"]);
    expect(git(dir, "show", "docdrift:docs/openapi.json")).toContain("packing_note");
  });
});

describe("detect", () => {
  test("looks at the working tree, or at the commit that --head names", async () => {
    const dir = repository(shopFiles());
    const first = git(dir, "rev-parse", "HEAD");
    commit(dir, apiWith(renameNote));
    write(dir, apiWith(addPath("/unsaved")));
    const codes = async (...args) =>
      (await docdrift(dir, ["detect", "--format", "json", ...args])).json().changes.map(({ code }) => code);
    expect(await codes()).toEqual(["operation-added"]);
    expect(await codes("--head", "HEAD")).toEqual(["property-renamed", "property-renamed"]);
    expect(await codes("--head", first)).toEqual([]);
  });

  test.each([
    ["fails", { export: FAILING }, /exited with code 3[\s\S]*\| broken link on line 7/],
    [
      "hangs",
      { export: `node -e "console.log('waiting'); setInterval(() => {}, 99)"` },
      /timed out after 2 s[\s\S]*\| waiting/,
    ],
    ["leaves an old file", { export: "node -e 0" }, /left the old build\/openapi.json in place/],
    [
      "writes nonsense",
      { export: `node -e "require('fs').writeFileSync('build/openapi.json', '{}')"` },
      /build\/openapi.json is not an OpenAPI/,
    ],
  ])("an export that %s is exit 2", async (_, spec, message) => {
    const dir = repository(shopFiles({ openapi: { ...shopConfig().openapi, ...spec }, timeoutSeconds: 2 }));
    write(dir, { "build/openapi.json": shopFiles()["src/api.json"] });
    const { code, stdout, stderr } = await docdrift(dir, ["detect"]);
    expect([code, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(message);
  });

  test("guides left behind open the gate; a published change that no page mentions does not", async () => {
    const dir = repository(shopFiles({ openapi: { published: "docs/openapi.json" } }));
    commit(dir, publishedWith(addPath("/new")));
    expect((await docdrift(dir, ["detect"])).code).toBe(0);
    commit(dir, publishedWith(addPath("/new"), renameNote));
    const { code, json } = await docdrift(dir, ["detect", "--format", "json"]);
    expect([code, json().drift, json().findings.map(({ line }) => line)]).toEqual([1, true, [8, 11]]);
  });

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

  test("ignore rules set changes aside, and warn when expired or unused", async () => {
    const ignore = [
      { pointer: "/paths/~1internal*" },
      { code: "property-renamed", until: "2020-01-01" },
      { id: "000000000000" },
    ];
    const dir = repository(shopFiles({ ignore }));
    commit(dir, apiWith(addPath("/internal/{id}")));
    const { code, stdout, stderr } = await docdrift(dir, ["detect"]);
    expect([code, stdout]).toEqual([0, "No drift (1 change ignored).\n"]);
    expect(stderr).toMatch(/property-renamed expired on 2020-01-01[\s\S]*000000000000 matches no change/);
    commit(dir, apiWith(addPath("/internal/{id}"), renameNote));
    await docdrift(dir, ["run"]);
    expect(git(dir, "show", "docdrift:docs/openapi.json")).toMatch(/^(?![\s\S]*internal)[\s\S]*packing_note/);
  });
});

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

describe("validate", () => {
  test("passes a good project without running anything", async () => {
    const dir = repository(shopFiles());
    const { code, stdout } = await docdrift(dir, ["validate"]);
    expect([code, existsSync(join(dir, "build"))]).toEqual([0, false]);
    expect(stdout).toContain("docs/openapi.json is a valid spec");
  });

  test.each([
    [
      { "docdrift.yaml": "docsite: docs\nopenapi:\n  publishd: a.json\n" },
      /docdrift.yaml:3: unknown key `openapi.publishd`. Did you mean `published`\?/,
    ],
    [
      { "docdrift.yaml": "docsite: docs\nopenapi: { published: a }\nslaDays: 3\n" },
      /:3: unknown key `slaDays`. It belongs at `policy.slaDays`/,
    ],
    [{ "docdrift.yaml": "docsite: docs\n" }, /needs a spec/],
    [{ "docdrift.yaml": "docsite: [docs\n" }, /docdrift.yaml:\d is not valid YAML/],
    [{ "docdrift.yaml": shopConfig({ policy: { slaDays: "soon" } }) }, /`policy.slaDays`: expected number/],
    [
      { "docdrift.yaml": shopConfig({ regenerate: ["cd docs && no-such-program x"] }) },
      /no-such-program is not installed/,
    ],
    [{ "docdrift.yaml": shopConfig({ regenerate: ["npm run gen"] }) }, /package.json has no script gen/],
    [{ "docdrift.yaml": shopConfig({ docsite: "site" }) }, /There is nothing at site/],
    [{ "docs/openapi.json": { openapi: "3.0.0", paths: {} } }, /docs\/openapi.json is not a valid spec[\s\S]*info/],
    [{ "docdrift.yaml": null }, /no docdrift.yaml[\s\S]*docdrift init/],
  ])("names the fault in %j", async (files, message) => {
    const { code, stderr } = await docdrift(repository(shopFiles({}, files)), ["validate"]);
    expect(stderr).toMatch(message);
    expect(code).toBe(2);
  });
});

test("a wrong flag or ref is exit 2, never 1", async () => {
  const dir = repository(shopFiles());
  for (const args of [
    ["detect", "--nope"],
    ["nope"],
    ["detect", "--base", "nope"],
    ["run", "--head", "--upload-pack=x"],
    ["detect", "--format", "xml"],
  ]) {
    expect((await docdrift(dir, args)).code).toBe(2);
  }
});

test("detect puts back a published spec that the export writes over", async () => {
  const openapi = { export: "node export.mjs", generated: "docs/openapi.json", published: "docs/openapi.json" };
  const script = EXPORT_SCRIPT.replace("build/openapi.json", "docs/openapi.json");
  const cwd = repository({ ...shopFiles({ openapi }, { "export.mjs": script }), ...apiWith(renameNote) });
  for (const _ of ["first", "again"]) expect((await docdrift(cwd, ["detect"])).code).toBe(1);
  expect(git(cwd, "status", "--porcelain")).toBe("");
});

describe("an exact fix hides nothing and breaks nothing", () => {
  async function repaired(change, files = {}) {
    const cwd = repository(shopFiles({}, files));
    commit(cwd, apiWith(change));
    await docdrift(cwd, ["run", "--base", "HEAD^", "--head", "HEAD"]);
    return { body: record(cwd, "pull-request.md"), page: (path) => git(cwd, "show", `docdrift:${path}`) };
  }
  const request = (path) =>
    `# Orders\n\n\`\`\`bash\ncurl -X POST https://api.shop.test${path} \\\n  -d '{"item": "tea"}'\n\`\`\`\n`;

  test.each([
    [
      "a required field",
      (spec) => {
        renameIn(spec.components.schemas.NewOrder.properties, "item", "item_name");
        spec.components.schemas.NewOrder.required = ["item_name"];
      },
    ],
    ["the path", (spec) => renameIn(spec.paths, "/orders", "/order")],
  ])("a request still lacks a new field after %s is renamed in it", async (_, rename) => {
    const { body, page } = await repaired((spec) => [rename(spec), requireCurrency(spec)], {
      "docs/orders.md": request("/orders"),
    });
    expect(page("docs/orders.md")).toMatch(/item_name|\/order /);
    expect(body).toMatch(/- \[ \] `docs\/orders.md:[45]`: NewOrder.currency .* lacks it/);
  });

  test("links follow a heading that is reworded", async () => {
    const { page } = await repaired(renameNote, {
      "docs/orders.md": `${ORDERS_PAGE}\n## The \`note\` field\n\n[Up](#the-note-field), [other](#the-note-field-2)\n`,
      "docs/faq.md": "See [it](./orders.md#the-note-field) and [that](receipts.md#the-note-field).\n",
    });
    expect(page("docs/orders.md")).toContain("[Up](#the-packing_note-field), [other](#the-note-field-2)");
    expect(page("docs/faq.md")).toBe(
      "See [it](./orders.md#the-packing_note-field) and [that](receipts.md#the-note-field).",
    );
  });

  test("a removal that could not be paired names what is new beside it", async () => {
    const { body } = await repaired(({ components: { schemas } }) => {
      for (const { properties } of [schemas.NewOrder, schemas.Order]) {
        delete properties.note;
        properties.remark = { type: "string" };
      }
    });
    expect(body).toContain("note is removed (new beside it: remark). What should");
  });
});
