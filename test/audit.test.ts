import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { BASE_ENV, BIN, builtDocdrift, commit, docdrift, folder, git, ROOT, repository, write } from "./support/cli.js";
import { apiWith, ORDERS_PAGE, publishedWith, removeReceipt, renameNote, shopFiles, shopSpec } from "./support/shop.js";

const audit = async (dir, ...args) => {
  const result = await docdrift(dir, ["audit", "--format", "json", ...args]);
  return {
    ...result,
    ...result.json(),
    lines: result.json().findings.map(({ file, line, code }) => `${file}:${line} ${code}`),
  };
};

const WRONG = `# Wrong

Call \`POST https://api.shop.test/refunds\`.

\`\`\`sh
curl https://api.shop.test/orders -d '{"item": "tea", "gift": true}'
curl https://api.shop.test/orders -d '{"quantity": "two"}'
curl https://api.stripe.com/v1/orders -d '{"gift": true}'
curl localhost:9200/_search
npm run docs && npm run gone
\`\`\`

See [this](orders.md), [that](./missing.md), [a route](../docs/receipts) and [a site](https://example.com/x.md).
It is in \`src/api.json\`, not in \`src/gone.ts\`; the export is \`build/openapi.json\`.
`;

const SERVER = {
  "package.json": { scripts: { docs: "x" }, dependencies: { express: "5" } },
  "src/auth.js": "export const auth = () => {};\n",
  "src/server.js": `import express from "express";\nimport { auth } from "./auth.js";\nconst app = express();\napp.get("/health", () => {});\napp.post("/orders", auth, () => {});\napp.get("/orders/:orderId/receipt", () => {});\n`,
};

describe("audit", () => {
  test("tells dead, phantom and drifted apart, checks references, and leaves others' APIs alone", async () => {
    const dir = repository(
      shopFiles(
        {},
        {
          ...SERVER,
          "docs/wrong.md": WRONG,
          "docs/plan.md": `---\nstatus: aspirational\n---\n${WRONG}`,
          "docs/rfcs/1.md": WRONG,
        },
      ),
    );
    commit(dir, publishedWith(renameNote, removeReceipt));
    git(dir, "mv", "docs/openapi.json", "docs/api.json");
    commit(dir, { "docdrift.yaml": { openapi: { published: "docs/api.json" }, docsite: "docs" } });
    const { code, lines } = await audit(dir);
    expect([code, lines]).toEqual([
      1,
      [
        ...["docs/orders.md:8 dead", "docs/orders.md:11 dead", "docs/receipts.md:5 dead"],
        ...[
          "3 phantom",
          "6 phantom",
          "7 drifted",
          "7 drifted",
          "10 missing-script",
          "13 broken-link",
          "14 missing-path",
        ].map((one) => `docs/wrong.md:${one}`),
        "src/server.js:6 undocumented-route",
      ],
    ]);
    for (const format of ["text", "markdown", "github", "sarif", "html"])
      expect((await docdrift(dir, ["audit", "--format", format])).stdout).toContain(
        "There is no field gift in NewOrder",
      );
  });

  test("--fix applies the exact fixes, and a baseline accepts old debt only", async () => {
    const dir = repository(shopFiles({}, { "docs/wrong.md": WRONG }));
    commit(dir, publishedWith(renameNote));
    expect((await audit(dir, "--fix")).lines.filter((line) => line.includes("orders.md"))).toEqual([]);
    expect(readFileSync(join(dir, "docs/orders.md"), "utf8")).toBe(
      ORDERS_PAGE.replace(/(?<=["`])note/g, "packing_note"),
    );
    expect((await audit(dir, "--update-baseline")).code).toBe(0);
    write(dir, { "docs/wrong.md": `\n\n${WRONG}\nAlso \`POST https://api.shop.test/refunds\`.\n` });
    expect(await audit(dir)).toMatchObject({ code: 1, lines: ["docs/wrong.md:18 phantom"], audit: { baselined: 6 } });
    write(dir, { "docdrift-baseline.json": "{" });
    expect((await docdrift(dir, ["audit"])).code).toBe(2);
  });

  test("--fix makes links follow a reworded heading, on the pages it may edit", async () => {
    const link = "See [it](./orders.md#the-note-field).\n";
    const files = {
      "docs/orders.md": `${ORDERS_PAGE}\n## The \`note\` field\n`,
      "docs/faq.md": link,
      "docs/legal.md": link,
    };
    const dir = repository(shopFiles({ policy: { allowlist: ["docs/orders.md", "docs/faq.md"] } }, files));
    commit(dir, publishedWith(renameNote));
    await audit(dir, "--fix");
    expect(["faq", "legal"].map((name) => readFileSync(join(dir, `docs/${name}.md`), "utf8"))).toEqual([
      link.replace("note", "packing_note"),
      link,
    ]);
  });

  test("pages that show errors, placeholders or the reader's own project are right; a table's types are checked", async () => {
    const fence = (code, language = "sh") => `\`\`\`${language}\n${code}\n\`\`\``;
    const right = [
      "Without an item, the request fails:",
      fence("curl https://api.shop.test/orders -d quantity=1"),
      "## Limits",
      fence("curl 'https://api.shop.test/orders?limit=900'"),
      fence("HTTP/1.1 400 Bad Request", "http"),
      "There is no `DELETE /orders`. `GET /orders` gives:",
      fence('{ "id": "string", "quantity": "integer", "state": "open | paid" }', "json"),
      fence("npx create-next-app store\ncd store\nnpm run dev"),
      fence("{ user { __typename name } }", "graphql"),
      fence('{ "data": { "user": { "__typename": "User", "name": "Ada" } } }', "json"),
    ];
    const files = {
      "package.json": { scripts: {} },
      "schema.graphql": "type Query { user: User }\ntype User { name: String }\n",
      "docs/right.md": right.join("\n\n"),
      "docs/defaults.md": "`POST /orders`\n\n| Field | Default |\n|---|---|\n| `item` | `list` |\n| `quantity` | 1 |\n",
      "docs/if.md": "If the order does not exist yet, call `PUT /orders`.\n",
      "docs/table.md": "`POST /orders`\n\n| Field | Type |\n|---|---|\n| `item` | boolean |\n| `quantity` | number |\n",
    };
    const dir = repository(shopFiles({ graphql: { published: "schema.graphql" } }, files));
    expect((await audit(dir)).lines).toEqual(["docs/if.md:1 phantom", "docs/table.md:5 drifted"]);
  });

  test("two services with the same path are told apart by host, folder or fields; else it is a lead", async () => {
    const service = (name, change) => ({ ...shopSpec(change), servers: [{ url: `https://${name}.acme.test` }] });
    const gifts = service("gifts", ({ components }) => {
      components.schemas.NewOrder.properties.ribbon = { type: "string" };
    });
    const call = (host, more = "") => `\`\`\`sh\ncurl ${host}/orders -d item=a -d note=b${more}\n\`\`\`\n`;
    const dir = repository({
      "docdrift.yaml": { openapi: [{ published: "tea/api.json" }, { published: "gifts/api.json" }], docsite: "docs" },
      "tea/api.json": service("tea"),
      "gifts/api.json": gifts,
      "docs/a.md": call("https://tea.acme.test"),
      "docs/b.md": call("https://gifts.acme.test"),
      "docs/c.md": call("localhost", " -d ribbon=red"),
      "docs/d.md": call("localhost"),
      "docs/gifts/a.md": call("localhost"),
      "docs/tea/a.md": call("localhost"),
    });
    expect((await audit(dir)).lines).toEqual([]);
    commit(dir, { "tea/api.json": service("tea", renameNote) });
    const { findings, leads } = (await docdrift(dir, ["detect", "--format=json"])).json();
    expect([findings, leads].map((all) => all.map(({ file }) => file))).toEqual([
      ["docs/a.md", "docs/tea/a.md"],
      ["docs/d.md"],
    ]);
  });

  test("coverage is no finding, and pages are ranked by commits times days", async () => {
    const dir = folder(shopFiles({}, { ...SERVER, "docs/receipts.md": "---\ncovers: [src/**]\n---\n" }));
    git(dir, "init", "--quiet");
    commit(dir);
    const env = { ...BASE_ENV, GIT_COMMITTER_DATE: new Date(Date.now() - 10.5 * 86_400_000).toISOString() };
    execFileSync(
      "git",
      ["-c", "user.name=Person", "-c", "user.email=person@example.com", "commit", "--amend", "--no-edit"],
      { cwd: dir, env },
    );
    commit(dir, { "src/auth.js": "export const auth = () => 1;\n" });
    commit(dir, { "src/other.txt": "x" });
    const { code, audit: found } = await audit(dir);
    expect([code, found.coverage]).toEqual([
      0,
      { total: 3, covered: 1, percent: 33.3, uncovered: ["GET /orders", "GET /orders/{id}/receipt"] },
    ]);
    expect(found.risks).toEqual([
      { file: "docs/receipts.md", commits: 2, days: 10, score: 20 },
      { file: "docs/orders.md", commits: 1, days: 10, score: 10 },
    ]);
    expect([
      (await audit(dir, "--require-coverage", "33")).code,
      (await audit(dir, "--require-coverage", "34")).code,
    ]).toEqual([0, 1]);
  });
});

describe("the demo", () => {
  function demoCopy() {
    const dir = folder();
    for (const path of [
      "demo-api/src",
      "docs-site/docs",
      "docs-site/openapi",
      "docs-site/graphql",
      "package.json",
      ".gitignore",
    ])
      cpSync(join(ROOT, path), join(dir, path), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(dir, "node_modules"));
    git(dir, "init", "--quiet");
    commit(dir, { "docdrift.yaml": { ...parse(readFileSync(join(ROOT, "docdrift.yaml"), "utf8")), pathMappings: [] } });
    return dir;
  }

  test("has no drift, and audit is quiet on it", async () => {
    const dir = demoCopy();
    expect((await docdrift(dir, ["detect"])).stdout).toBe("No drift.\n");
    expect(await audit(dir)).toMatchObject({ code: 0, findings: [], leads: [] });
  });

  test("changing the auth middleware with its contract makes the auth guide a lead, with no mapping", async () => {
    const dir = demoCopy();
    const changed = (path, from, to) => ({ [path]: readFileSync(join(dir, path), "utf8").replace(from, to) });
    commit(dir, {
      ...changed("demo-api/src/auth/middleware.ts", "Bearer", "Token"),
      ...changed("demo-api/src/users/routes.ts", "oldest first", "newest first"),
    });
    const { leads } = (await docdrift(dir, ["detect", "--head", "HEAD", "--format", "json"])).json();
    expect(leads).toContainEqual({
      file: "docs-site/docs/guides/auth.md",
      line: 1,
      reason: "demo-api/src/auth/middleware.ts changed, and the handler of GET /v1/users uses that",
    });
    const [bundle] = readdirSync(join(dir, ".docdrift/evidence"));
    const handlers = JSON.parse(readFileSync(join(dir, ".docdrift/evidence", bundle, "handlers.json"), "utf8"));
    expect(handlers).toMatchObject([
      {
        operation: "GET /v1/users",
        file: "demo-api/src/users/routes.ts",
        diff: expect.stringContaining("newest first"),
      },
    ]);
  });
});

test("a page's `covers:` gives a lead, in any language", async () => {
  const dir = repository(shopFiles({}, { "docs/receipts.md": "---\ncovers:\n  - ../billing/*.py\n---\n" }));
  commit(dir, { ...apiWith(renameNote), "billing/tax.py": "" });
  expect((await docdrift(dir, ["detect", "--format", "json"])).json().leads).toEqual([
    { file: "docs/receipts.md", line: 1, reason: "billing/tax.py changed, and this page covers that" },
  ]);
});

test("detect with a closed gate loads neither ts-morph nor a network client", async () => {
  const dir = repository(shopFiles({ agent: { model: "any" } }, SERVER));
  const hooks = `import { appendFileSync } from "node:fs"; export const resolve = (name, context, next) => { appendFileSync(process.env.LOADED, name + "\\n"); return next(name, context); };`;
  const spy = folder({
    "hooks.mjs": hooks,
    "register.mjs": `import { register } from "node:module"; register("./hooks.mjs", import.meta.url);`,
  });
  const loadedBy = async (changes) => {
    commit(dir, changes);
    write(spy, { log: "" });
    await builtDocdrift(dir, ["detect"], {
      node: ["--import", join(spy, "register.mjs")],
      env: { LOADED: join(spy, "log"), GITHUB_TOKEN: "a", OPENAI_API_KEY: "b" },
    });
    return readFileSync(join(spy, "log"), "utf8").match(
      /^(ts-morph|openai|@octokit|@modelcontextprotocol|undici|node:https?$)/gm,
    );
  };
  expect(await loadedBy({ "src/auth.js": "export const auth = 1;" })).toBeNull();
  expect(new Set(await loadedBy({ "src/auth.js": "export const auth = 2;", ...apiWith(renameNote) }))).toEqual(
    new Set(["ts-morph"]),
  );
});

test.each([
  [
    "docs/orders.md",
    /Read +yes[\s\S]*Editable +yes[\s\S]*must approve[\s\S]*POST \/orders[\s\S]*src\/auth.js: the handler of POST \/orders/,
  ],
  ["docs/CHANGELOG.md", /Read +no: it is history/],
  ["docs/private/a.md", /Read +no: it is excluded/],
  ["docs/new.md", /does not exist[\s\S]*allowNewFiles is off/],
  ["docs/openapi.json", /only the spec sync may change it/],
  ["src/auth.js", /outside policy.allowlist[\s\S]*Impacts +docs\/orders.md/],
])("explain %s", async (path, said) => {
  const dir = repository(
    shopFiles(
      { exclude: ["**/private/**"], requireHumanReview: ["docs/orders.md"] },
      { ...SERVER, "docs/CHANGELOG.md": "", "docs/private/a.md": "" },
    ),
  );
  expect((await docdrift(dir, ["explain", path])).stdout).toMatch(said);
});

test("the official MCP client calls every tool", async () => {
  const dir = repository(shopFiles({}, { ...SERVER, ".env": "SECRET=1" }));
  write(dir, apiWith(renameNote));
  const client = new Client({ name: "test", version: "1" });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [BIN, "mcp", "--cwd", dir],
      env: BASE_ENV,
      stderr: "ignore",
    }),
  );
  onTestFinished(() => client.close());
  const call = async (name, input) => {
    const { content, isError } = await client.callTool({ name, arguments: input });
    return isError ? content[0].text : JSON.parse(content[0].text);
  };
  const { tools } = await client.listTools();
  expect(tools.map(({ name, annotations }) => [name, annotations.readOnlyHint])).toEqual(
    ["what_drifted", "check_page", "describe_operation", "pages_mentioning"].map((name) => [name, true]),
  );
  expect(await call("what_drifted", {})).toMatchObject({ drift: true, findings: [{ line: 8 }, { line: 11 }] });
  expect((await call("check_page", { path: "docs/orders.md" })).findings).toMatchObject([
    { code: "dead" },
    { code: "dead" },
  ]);
  expect(
    (await call("check_page", { path: "docs/draft.md", text: "Try `GET /orders?sort=up`." })).findings,
  ).toMatchObject([{ code: "phantom" }]);
  const described = await call("describe_operation", { operation: "createOrder" });
  expect([described.handler, JSON.stringify(described.definition).includes("packing_note")]).toEqual([
    "src/server.js:5",
    true,
  ]);
  expect(await call("pages_mentioning", { operation: "get /orders/:x/receipt" })).toEqual({
    operation: "GET /orders/{id}/receipt",
    pages: [{ file: "docs/receipts.md", line: 5 }],
  });
  expect([
    await call("check_page", { path: ".env" }),
    await call("describe_operation", { operation: "POST /order" }),
  ]).toEqual([expect.stringContaining("cannot be checked"), expect.stringContaining("nearest is POST /orders")]);
  expect(git(dir, "status", "--porcelain")).toBe(" M src/api.json");
});
