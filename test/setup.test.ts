import { execFile } from "node:child_process";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { validateAction, validateWorkflow } from "@action-validator/core";
import { Ajv } from "ajv";
import { buildSchema, graphqlSync } from "graphql";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { configJsonSchema } from "../src/config/schema.js";
import { BASE_ENV, commit, docdrift, git, ROOT, repository, write } from "./support/cli.js";
import { serve } from "./support/http.js";
import {
  apiWith,
  EXPORT_SCRIPT,
  ORDERS_PAGE,
  publishedWith,
  renameNote,
  shopConfig,
  shopFiles,
  shopSpec,
} from "./support/shop.js";
import { api } from "./support/specs.js";
import { world } from "./support/world.js";

const read = (...path) => readFileSync(join(...path), "utf8");
const IGNORED = { ".gitignore": "build/\nnode_modules/\n" };

describe("init", () => {
  async function initThenChange(all, change) {
    const w = await world({ all });
    const { code, stdout } = await docdrift(w.dev, ["init", "--yes"]);
    expect([
      code,
      stdout.includes("First check: No drift."),
      stdout.includes("Allow GitHub Actions to create"),
    ]).toEqual([0, true, true]);
    expect((await docdrift(w.dev, ["validate"])).stderr).toBe("");
    w.push();
    w.push(change);
    await w.run();
    expect(await w.hub.pulls()).toHaveLength(1);
    return { w, config: parse(read(w.dev, "docdrift.yaml")) };
  }

  test("Docusaurus with an export", async () => {
    const site = {
      scripts: {
        build: "node -e 0 docusaurus build",
        "gen-api": "node -e 0 gen-api-docs all",
        "clean-api": "node -e 0 clean-api-docs all",
      },
    };
    const scripts = {
      "openapi:export": "node export.mjs",
      "openapi:lint": "exit 1",
      "schema:push": "exit 1",
      "generate:graphql-types": "exit 1",
    };
    const files = {
      ...IGNORED,
      "package.json": { scripts },
      "export.mjs": EXPORT_SCRIPT,
      "src/api.json": JSON.stringify(shopSpec()).replace("openapi", "\\u006fpenapi"),
    };
    const docs = {
      "website/package.json": site,
      "website/docusaurus.config.js": "",
      "website/static/api.json": shopSpec(),
      "website/docs/orders.md": ORDERS_PAGE,
      "test/fixtures/other.json": api({}),
    };
    const exporting = {
      "export.mjs": `${EXPORT_SCRIPT}import("node:fs").then((fs) => fs.writeFileSync("build/openapi.json", JSON.stringify(JSON.parse(fs.readFileSync("src/api.json")))));`,
    };
    const { w, config } = await initThenChange({ ...files, ...docs, ...exporting }, apiWith(renameNote));
    expect(config).toEqual({
      version: 1,
      openapi: {
        export: "npm run openapi:export",
        generated: "build/openapi.json",
        published: "website/static/api.json",
      },
      docsite: "website/docs",
      regenerate: ["cd website && npm run clean-api", "cd website && npm run gen-api"],
      policy: { verification: { commands: ["cd website && npm run build"] } },
    });
    expect(w.touched()).toEqual(["website/docs/orders.md", "website/static/api.json"]);
  });

  test("a spec-first MkDocs site", async () => {
    const files = {
      "mkdocs.yml": "site_name: Shop\ndocs_dir: manual\n",
      "manual/orders.md": ORDERS_PAGE,
      "api/openapi.yaml": stringify(shopSpec()),
    };
    const { w, config } = await initThenChange(files, { "api/openapi.yaml": stringify(shopSpec(renameNote)) });
    expect(config).toMatchObject({ openapi: { published: "api/openapi.yaml" }, docsite: "manual" });
    expect(read(w.dev, "docdrift.yaml")).toContain("mkdocs build --config-file mkdocs.yml");
    expect(w.touched()).toEqual(["manual/orders.md"]);
  });

  test("a monorepo with two REST specs and a GraphQL one", async () => {
    const service = (name, script, file, content) => ({
      [`services/${name}/package.json`]: { scripts: { [script]: "node write.cjs" } },
      [`services/${name}/write.cjs`]: `const fs = require("fs"); fs.mkdirSync("build", { recursive: true }); fs.writeFileSync("build/${file}", ${JSON.stringify(content)});`,
    });
    const stock = (path) =>
      JSON.stringify(api({ [path]: { get: { operationId: "stock", responses: { 200: { description: "Fine" } } } } }));
    const services = (spec, path, field) => ({
      ...service("orders", "openapi", "openapi.json", JSON.stringify(spec)),
      ...service("stock", "export:spec", "openapi.json", stock(path)),
      ...service(
        "graph",
        "schema:print",
        "schema.graphql",
        `type Query { user: User }\ntype User { ${field}: String }\n`,
      ),
    });
    const pages = {
      "docs/orders.md": ORDERS_PAGE,
      "docs/stock.md": "Call `GET /stock/levels`.\n",
      "docs/graph.md": "```graphql\n{ user { name } }\n```\n",
    };
    const published = { "docs/specs/orders.json": shopSpec(), "docs/specs/stock.json": stock("/stock/levels") };
    const { w, config } = await initThenChange(
      { ...IGNORED, ...services(shopSpec(), "/stock/levels", "name"), ...pages, ...published },
      services(shopSpec(renameNote), "/inventory", "fullName"),
    );
    expect([config.openapi.map(({ published: path }) => path), config.graphql.published]).toEqual([
      Object.keys(published),
      "docs/schema.graphql",
    ]);
    expect(w.touched()).toEqual([...Object.keys(pages), ...Object.keys(published), "docs/schema.graphql"].sort());
  });

  test.each([
    [{ "site/.vitepress/config.mts": "", "site/a.md": "" }, "VitePress site: site"],
    [{ "astro.config.mjs": "", "src/content/docs/a.mdx": "" }, "Starlight site: src/content/docs"],
    [{ "web/docs.json": { navigation: [] }, "web/a.mdx": "" }, "Mintlify site: web"],
    [{ "doc/source/conf.py": "", "doc/source/index.rst": "" }, "Sphinx site: doc/source"],
    [
      { "README.md": "", "package.json": { dependencies: { fastify: "5" } } },
      /docs: README.md\nThis project uses Fastify.*exports.md/,
    ],
  ])("finds %j", async (files, said) => {
    expect((await docdrift(repository({ "openapi.json": shopSpec(), ...files }), ["init", "--yes"])).stdout).toMatch(
      said,
    );
  });

  test("never overwrites, is safe to repeat, and writes valid workflows that run no stranger's package", async () => {
    const dir = repository(shopFiles({}, { ".github/workflows/docdrift-sla.yml": "Mine" }), "trunk");
    await docdrift(dir, ["init", "--yes"]);
    expect(git(dir, "status", "--porcelain").split("\n")).toEqual([
      "?? .github/docdrift.tgz",
      "?? .github/workflows/docdrift-check.yml",
      "?? .github/workflows/docdrift.yml",
    ]);
    write(dir, { ".github/workflows/docdrift-sla.yml": null });
    await docdrift(dir, ["init", "--yes"]);
    commit(dir);
    expect([(await docdrift(dir, ["init", "--yes"])).code, git(dir, "status", "--porcelain")]).toEqual([0, ""]);
    for (const name of readdirSync(join(dir, ".github/workflows"))) {
      expect(validateWorkflow(read(dir, ".github/workflows", name)).errors).toEqual([]);
      expect(read(dir, ".github/workflows", name)).not.toMatch(/npx|__[A-Z]+__/);
    }
    expect(parse(read(dir, ".github/workflows/docdrift.yml")).on.push.branches).toEqual(["trunk"]);
  });

  test.each([
    [["init"], { "openapi.json": shopSpec() }, /not a terminal[\s\S]*--yes/],
    [["init", "--yes"], { "requirements.txt": "fastapi" }, /Found no OpenAPI[\s\S]*uses FastAPI.*exports.md/],
  ])("%j with %j is exit 2, and writes nothing", async (args, files, message) => {
    const dir = repository(files);
    expect(await docdrift(dir, args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
    expect(git(dir, "status", "--porcelain")).toBe("");
  });

  test.each([
    "#!/bin/sh\ncat > hook-ran\nexit 0\n",
    `#!/usr/bin/env node\nrequire("fs").writeFileSync("hook-ran", require("fs").readFileSync(0))\n`,
  ])("--hook adds a check beside %j", async (hook) => {
    const w = await world();
    write(w.dev, { ".git/hooks/pre-push": hook, ".git/info/exclude": "hook-ran\n" });
    chmodSync(join(w.dev, ".git/hooks/pre-push"), 0o755);
    for (const _ of [1, 2]) await docdrift(w.dev, ["init", "--yes", "--hook"]);
    w.push();
    expect([read(w.dev, "hook-ran"), read(w.dev, ".git/hooks/pre-push").match(/detect/g).length]).toEqual([
      expect.stringContaining("refs/heads/main"),
      1,
    ]);
    expect(() => w.push(apiWith(renameNote))).toThrow(/failed to push/);
  });
});

describe("configs of @devinnn/docdrift", () => {
  const POLICY = {
    prCaps: { maxPrsPerDay: 1, maxFilesTouched: 12 },
    confidence: { autopatchThreshold: 0.8 },
    allowlist: ["docs/**"],
    verification: { commands: ["node -e 0"] },
  };

  test("docAreas and devin", async () => {
    const openapi = {
      exportCmd: "node export.mjs",
      generatedPath: "build/openapi.json",
      publishedPath: "docs/openapi.json",
    };
    const docAreas = [
      {
        name: "reference",
        mode: "autogen",
        owners: { reviewers: ["reviewer"] },
        detect: { openapi },
        patch: { targets: ["docs/openapi.json"] },
      },
      {
        name: "guides",
        mode: "conceptual",
        owners: { reviewers: ["reviewer"] },
        detect: { paths: [{ match: "src/**", impacts: ["docs/receipts.md"] }] },
        patch: { targets: ["docs/orders.md"] },
      },
    ];
    const devin = {
      apiVersion: "v1",
      unlisted: true,
      maxAcuLimit: 2,
      tags: ["docs"],
      customInstructionContent: "Be brief.",
      prStrategy: "single",
    };
    const w = await world({
      files: {
        "docdrift.yaml": {
          version: 1,
          devin,
          policy: POLICY,
          docAreas,
          mode: "strict",
          branchStrategy: "single",
          lastKnownBaseline: "abc",
        },
      },
    });
    w.push(apiWith(renameNote));
    const { stderr } = await w.run();
    const [pull] = await w.hub.pulls();
    expect(stderr.match(/`\S+` has no effect/g)).toHaveLength(4);
    expect([w.touched(), pull.requested_reviewers.length]).toEqual([["docs/openapi.json", "docs/orders.md"], 1]);
    expect(pull.body).toMatch(/DEVIN_API_KEY is not set[\s\S]*orders.md.*approval[\s\S]*receipts.md.*mapped to src/);
    expect((await w.cli(["fix", "--print-prompt"])).stdout).toContain("Be brief.");
  });

  test("version 2 with specProviders", async () => {
    const url = await serve(({ body }) => [
      200,
      body
        ? graphqlSync({ schema: buildSchema("type Query { a: Int, b: Int }"), source: body.query })
        : shopSpec(renameNote),
    ]);
    const specProviders = [
      {
        format: "openapi3",
        current: { type: "url", url: `${url}/spec` },
        published: "docs/openapi.json",
        validation: { enabled: true },
      },
      { format: "swagger2", current: { type: "local", path: "src/api.json" }, published: "docs/second.json" },
      {
        format: "openapi3",
        current: { type: "export", command: "node export.mjs", outputPath: "build/openapi.json" },
        published: "docs/third.json",
      },
      { format: "graphql", current: { type: "url", url: `${url}/graphql` }, published: "docs/schema.graphql" },
    ];
    const files = {
      "docs/second.json": shopSpec(),
      "docs/third.json": shopSpec(),
      "docs/schema.graphql": "type Query { a: Int }",
    };
    const dir = repository(shopFiles({}, { ...files, "docdrift.yaml": { version: 2, specProviders, policy: POLICY } }));
    const { json, stderr } = await docdrift(dir, ["detect", "--format", "json"]);
    expect([json().changes.map(({ code }) => code), stderr.includes("validation` has no effect")]).toEqual([
      ["property-renamed", "property-renamed", "field-added"],
      true,
    ]);
  });

  test.each([
    [
      { specProviders: [{ format: "postman", current: { type: "local", path: "a" }, published: "b" }] },
      /format postman is not supported[\s\S]*Export it as OpenAPI/,
    ],
    [{ devin: { maxAcu: 2 } }, /docdrift.yaml:\d+: unknown key `devin.maxAcu`. The nearest known key is `maxAcuLimit`/],
  ])("%j is a clear error", async (config, message) => {
    expect(await docdrift(repository(shopFiles(config)), ["validate"])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test("the shipped JSON Schema is the zod schema's (npm run schema), and accepts real configs", () => {
  const shipped = JSON.parse(read(ROOT, "config/docdrift.schema.json"));
  const isValid = new Ajv({ strict: false, validateFormats: false }).compile(shipped);
  expect(shipped).toEqual(configJsonSchema());
  expect(
    [parse(read(ROOT, "docdrift.yaml")), shopConfig(), shopConfig({ docsit: "a" })].map((config) => isValid(config)),
  ).toEqual([true, true, false]);
});

describe("the Action and the workflows", () => {
  test("are valid, with least permissions and no persisted credentials", () => {
    expect(validateAction(read(ROOT, "action.yml")).errors).toEqual([]);
    expect(validateWorkflow("on: push\njobs:\n  a:\n    step: []").errors).not.toEqual([]);
    for (const name of readdirSync(join(ROOT, ".github/workflows"))) {
      const text = read(ROOT, ".github/workflows", name);
      expect(validateWorkflow(text).errors).toEqual([]);
      expect([text.includes("\npermissions:"), text.includes("concurrency:")]).toEqual([true, true]);
      expect(text.match(/persist-credentials: false/g)).toHaveLength(text.match(/actions\/checkout/g).length);
    }
  });

  /** Runs action.yml's own steps, as a runner would. */
  async function runAction(w, eventName, event, given = {}) {
    const action = parse(read(ROOT, "action.yml"));
    const context = { "github.token": w.env.GITHUB_TOKEN, "github.repository": "acme/shop" };
    const filled = (text) => String(text).replace(/\$\{\{ ([\w.-]+) \}\}/g, (_, name) => context[name]);
    for (const [name, input] of Object.entries(action.inputs))
      context[`inputs.${name}`] = given[name] ?? filled(input.default);
    write(w.area, { "event.json": event, output: "", summary: "" });
    const cwd = w.clone("--depth=1");
    const files = {
      GITHUB_EVENT_PATH: join(w.area, "event.json"),
      GITHUB_OUTPUT: join(w.area, "output"),
      GITHUB_STEP_SUMMARY: join(w.area, "summary"),
    };
    const runner = {
      ...BASE_ENV,
      ...w.env,
      GITHUB_TOKEN: "",
      ...files,
      GITHUB_EVENT_NAME: eventName,
      GITHUB_ACTION_PATH: ROOT,
      GITHUB_WORKSPACE: cwd,
    };
    let last = {};
    for (const step of action.runs.steps) {
      const env = {
        ...runner,
        ...Object.fromEntries(Object.entries(step.env ?? {}).map(([name, value]) => [name, filled(value)])),
      };
      last = await new Promise((done) =>
        execFile("bash", ["-eo", "pipefail", "-c", step.run], { cwd, env }, (error, stdout, stderr) =>
          done({ code: error?.code ?? 0, stdout, stderr }),
        ),
      );
    }
    const outputs = Object.fromEntries(
      read(files.GITHUB_OUTPUT)
        .trim()
        .split("\n")
        .map((line) => line.split("=")),
    );
    return { ...last, outputs, summary: read(files.GITHUB_STEP_SUMMARY) };
  }

  test("a push opens the pull request, from the event's base", async () => {
    const w = await world();
    const before = w.tip("main");
    commit(w.dev, publishedWith(renameNote));
    w.push({ "README.md": "Later in the same push" });
    const { code, outputs, summary } = await runAction(w, "push", { before });
    expect([code, outputs]).toEqual([
      0,
      {
        drift: "true",
        breaking: "false",
        findings: "2",
        outcome: "PR_OPENED",
        "pr-url": (await w.hub.pulls())[0].html_url,
        "issue-url": "",
      },
    ]);
    expect(Object.keys(outputs)).toEqual(Object.keys(parse(read(ROOT, "action.yml")).outputs));
    expect(summary).toContain("Opened the docs pull request");
  });

  test("a pull request gets annotations and one comment, which follows it", async () => {
    const w = await world();
    const { number } = await w.hub.asPerson("POST", "/pulls", { title: "Feature", head: "feature", base: "main" });
    const event = { pull_request: { number, base: { sha: w.tip("main") } } };
    expect([(await runAction(w, "pull_request", event)).code, await w.hub.comments(number)]).toEqual([0, []]);
    w.push(apiWith(renameNote));
    const { code, stdout } = await runAction(w, "pull_request", event);
    expect([code, stdout.split("\n")[0]]).toEqual([
      1,
      "::error file=docs/orders.md,line=8,col=64,title=docdrift stale-field::NewOrder.note is renamed to packing_note",
    ]);
    expect((await w.hub.comments(number)).map(({ body }) => body)).toEqual([
      expect.stringMatching(/renamed to packing_note[\s\S]*orders.md\?plain=1#L8/),
    ]);
    w.push(apiWith());
    await runAction(w, "pull_request", event);
    expect((await w.hub.comments(number)).map(({ body }) => body)).toEqual([expect.stringContaining("No drift.")]);
  });

  test("with a fork's read-only token, the report goes to the job summary", async () => {
    const w = await world();
    const { number } = await w.hub.asPerson("POST", "/pulls", { title: "Feature", head: "feature", base: "main" });
    const event = { pull_request: { number, base: { sha: w.tip("main") } } };
    w.hub.intercept = ({ method }, perform) =>
      method === "GET" ? perform() : [403, { message: "Resource not accessible by integration" }];
    w.push(apiWith(renameNote));
    const { code, stderr, summary } = await runAction(w, "pull_request", event, { "fail-on": "breaking" });
    expect([code, stderr.includes("job summary"), summary.includes("docs/orders.md:8")]).toEqual([0, true, true]);
  });
});

test("init --config writes workflows that name that config", async () => {
  const { "docdrift.yaml": _, ...files } = shopFiles();
  const cwd = repository(files);
  expect((await docdrift(cwd, ["init", "--yes", "--config", ".github/docs bot.yaml"])).code).toBe(0);
  const { jobs } = parse(read(cwd, ".github/workflows/docdrift.yml"));
  expect(jobs.run.steps.map(({ run }) => run)).toContain('docdrift run --config ".github/docs bot.yaml"');
});

test("init takes a service's README beside its spec for docs", async () => {
  const cwd = repository({ "shop/openapi.json": shopSpec(), "shop/README.md": ORDERS_PAGE, "docs/a.md": "# A\n" });
  await docdrift(cwd, ["init", "--yes"]);
  expect(parse(read(cwd, "docdrift.yaml")).docsite).toEqual(["docs", "shop/README.md"]);
});
