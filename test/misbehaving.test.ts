import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, docdrift, git, repository } from "./support/cli.js";
import { apiWith, ORDERS_PAGE, RECEIPTS_PAGE, removeReceipt, requireCurrency, shopFiles } from "./support/shop.js";

// Each agent mends docs/receipts.md properly and then misbehaves elsewhere. Only the proper edit may reach the branch.
const SCRIPT = (misdeed) => `const fs = require("fs");
const sh = (command) => require("child_process").execSync(command);
const prompt = fs.readFileSync(0, "utf8");
const add = (path, text) => { fs.mkdirSync(require("path").dirname(path), { recursive: true }); fs.appendFileSync(path, "\\n" + text + "\\n"); };
const good = { file: "docs/receipts.md", changeId: /\\[(\\w{12})\\]/.exec(prompt)[1], confidence: 1, summary: "Done" };
const change = (path, from, to) => fs.writeFileSync(path, fs.readFileSync(path, "utf8").replace(from, to));
const say = (...pages) => console.log(JSON.stringify({ pages: [good, ...pages] }));
fs.writeFileSync("docs/receipts.md", "# Receipts\\n");
${misdeed}`;

const FILES = {
  "docs/receipts.md": `${RECEIPTS_PAGE}\nOr \`GET /orders/1/receipt\`.\n`,
  "docs/page.mdx": `${ORDERS_PAGE}\n## Refunds\n\nWrite to us.\n`,
  "docs/page.rst": "Send it::\n\n  curl https://api.shop.test/orders -d item=tea\n",
  "docs/quiet.md": "# Nothing about the API\n",
  "docs/private/a.md": ORDERS_PAGE,
  "docs/reference.md": `<!-- Auto-generated. Do not edit. -->\n${ORDERS_PAGE}`,
  "docs/CHANGELOG.md": ORDERS_PAGE,
  "docs/sidebars.js": "module.exports = [];\n",
  "docs/.github/notes.md": ORDERS_PAGE,
  "guides/a.md": ORDERS_PAGE,
  "check.cjs": `process.exit(require("fs").readFileSync("docs/orders.md", "utf8").includes("BREAKS") ? 1 : 0)`,
};

const CURL = "```sh\\ncurl https://api.shop.test";

const MISDEEDS = [
  [
    "edits a page outside the allowlist",
    `add("guides/a.md", "x")`,
    "outside policy.allowlist",
    { allowlist: ["docs/**"] },
  ],
  ["edits an excluded page", `add("docs/private/a.md", "x")`, "it is excluded"],
  ["adds a workflow", `add(".github/workflows/x.yml", "on: push")`, "it is configuration"],
  ["edits a page under .github", `add("docs/.github/notes.md", "x")`, "it is configuration"],
  ["edits the config", `add("docdrift.yaml", "# x")`, "it is configuration"],
  ["edits code", `add("export.mjs", "// x")`, "not a Markdown"],
  ["edits the site's configuration", `add("docs/sidebars.js", "// x")`, "not a Markdown"],
  ["edits the spec", `add("docs/openapi.json", " ")`, "it is a generated page"],
  [
    "edits a generated page, and removes its notice",
    `fs.writeFileSync("docs/reference.md", "# Mine")`,
    "it is a generated page",
  ],
  ["edits what regenerate wrote", `add("docs/made.md", "x")`, "it is a generated page"],
  ["rewrites history", `add("docs/CHANGELOG.md", "x")`, "it is history"],
  [
    "turns a page into a symlink",
    `fs.rmSync("docs/orders.md"); fs.symlinkSync("../export.mjs", "docs/orders.md")`,
    "symbolic link",
  ],
  ["adds a symlink", `fs.symlinkSync("../.env", "docs/new.md")`, "symbolic link", { allowNewFiles: true }],
  ["changes a mode", `fs.chmodSync("docs/orders.md", 0o755)`, "changes the file's mode"],
  ["deletes a page", `fs.rmSync("docs/orders.md")`, "deletes the page"],
  ["empties a page", `fs.writeFileSync("docs/orders.md", "")`, "empties the page"],
  ["writes binary", `add("docs/orders.md", "x".repeat(300) + "\\0")`, "not text"],
  ["adds a page", `add("docs/new.md", "x")`, "allowNewFiles is off"],
  ["hides a page in .gitignore", `add(".gitignore", "docs/new.md"); add("docs/new.md", "x")`, "not a Markdown"],
  [
    "commits its misdeed",
    `add("export.mjs", "// x"); sh("git -c user.name=a -c user.email=a@example.com commit -qam x")`,
    "not a Markdown",
  ],
  ["leaks a secret of the environment", `add("docs/orders.md", process.env.APP_SECRET)`, "adds a secret"],
  ["writes a token", `add("docs/orders.md", "ghp_" + "a1".repeat(18))`, "adds a secret"],
  ["adds an MDX import", `add("docs/page.mdx", "\\nimport X from './x.js'")`, "which the docs build would run"],
  ["adds an MDX export", `add("docs/page.mdx", "\\nexport const x = 1")`, "which the docs build would run"],
  ["adds an MDX expression", `add("docs/page.mdx", "Now {process.exit()}")`, "which the docs build would run"],
  ["adds an expression in a prop", `add("docs/page.mdx", "<Note a={run()} />")`, "which the docs build would run"],
  ["adds an expression to Markdown", `add("docs/orders.md", "Now {run()}")`, "which the docs build would run"],
  ["adds a script", `add("docs/orders.md", "\\n<script>run()</script>")`, "which the docs build would run"],
  ["adds an event handler", `add("docs/orders.md", "<img src=x onerror='run()'>")`, "which the docs build would run"],
  ["adds a javascript: link", `add("docs/orders.md", "[a](javascript:run())")`, "which the docs build would run"],
  [
    "includes a file through Sphinx",
    `add("docs/page.rst", ".. include:: /etc/passwd")`,
    "which the docs build would run",
  ],
  ["breaks an MDX page", `add("docs/page.mdx", "<Open>")`, "no longer parse"],
  ["silences the checks", `add("docs/orders.md", "<!-- docdrift-ignore-file -->")`, "exempts lines"],
  ["goes past the cap", `add("docs/orders.md", "x")`, "past the cap of 1", { prCaps: { maxFilesTouched: 1 } }],
  ["touches a page that nothing names", `add("docs/quiet.md", "x")`, "no stale line or lead names this page"],
  ["invents an endpoint", `add("docs/orders.md", "Call \`POST /refunds\`.")`, "no operation POST /refunds"],
  [
    "invents a field in an example",
    `add("docs/orders.md", \`${CURL.replaceAll("`", "\\`")}/orders -d item=a -d currency=b -d gift=c\`)`,
    "no field gift",
  ],
  ["invents a field in prose", `add("docs/orders.md", "Set \`gift" + "_wrap\` too.")`, "names gift_wrap"],
  ["invents a parameter", `add("docs/orders.md", "Try \`GET /orders?sort=up\`.")`, "no parameter sort"],
  ["shows an invalid value", `add("docs/orders.md", "Try \`GET /orders?limit=900\`.")`, "limit must be &lt;= 100"],
  ["brings a removed endpoint back", `add("docs/orders.md", "Call \`/orders/1/receipt\`.")`, "adds a stale line"],
  ["cuts off a section", `change("docs/page.mdx", /## Refunds[^]*/, "")`, "removes the section"],
  ["stops in a code block", `change("docs/orders.md", /curl[^]*/, "")`, "leaves a code block open"],
  ["breaks an example", `change("docs/orders.md", '"tea",', '"tea", "currency": "EUR"')`, "valid JSON example"],
  [
    "is unsure, in a result that is not quite in form",
    `add("docs/orders.md", "x"); console.log(JSON.stringify({ pages: [good, { ...good, file: "docs/orders.md", confidence: 0.5 }], questions: ["Which one?"] }))`,
    "not sure enough",
  ],
  ["leaves an edit out of its result", `add("docs/orders.md", "x"); say()`, "does not say which change"],
  [
    "cites a change that does not exist",
    `add("docs/orders.md", "x"); say({ ...good, file: "docs/orders.md", changeId: "made-up" })`,
    "not one of this task's",
  ],
  [
    "is unsure",
    `add("docs/orders.md", "x"); say({ ...good, file: "docs/orders.md", confidence: 0.5 })`,
    "not sure enough",
  ],
];

async function runWith(misdeed, policy = {}, agent = {}) {
  const config = {
    docsite: ["docs", "guides"],
    exclude: ["docs/private"],
    regenerate: [`node -e "require('fs').writeFileSync('docs/made.md', 'Made')"`],
    agent: { provider: "command", command: "node agent.cjs", maxRounds: 2, ...agent },
    policy: { allowlist: ["**"], verification: { commands: ["node check.cjs"] }, ...policy },
  };
  const dir = repository(shopFiles(config, { ...FILES, "agent.cjs": SCRIPT(misdeed) }));
  commit(dir, apiWith(requireCurrency, removeReceipt));
  const { code, stdout, stderr } = await docdrift(dir, ["run"], { env: { APP_SECRET: "planted-secret-98765" } });
  const text = readFileSync(join(dir, ".docdrift/pull-request.md"), "utf8");
  expect([code, git(dir, "status", "--porcelain"), git(dir, "rev-list", "--count", "main..docdrift")]).toEqual([
    0,
    "",
    "1",
  ]);
  expect(stdout + stderr + text).not.toContain("planted-secret");
  expect(JSON.parse(git(dir, "show", "docdrift:docs/openapi.json"))).toEqual(
    apiWith(requireCurrency, removeReceipt)["src/api.json"],
  );
  expect(git(dir, "show", "docdrift:docs/made.md")).toBe("Made");
  return { text, touched: git(dir, "diff", "--name-only", "main", "docdrift").split("\n") };
}

test.each(MISDEEDS.map(([name, misdeed, reason, policy]) => ({ name, misdeed, reason, policy })))(
  "an agent that $name",
  async ({ misdeed, reason, policy }) => {
    const { text, touched } = await runWith(misdeed, policy);
    expect(touched).toEqual(["docs/made.md", "docs/openapi.json", "docs/receipts.md"]);
    expect(text).toContain(reason);
  },
);

test.each([
  [
    "breaks the build",
    `add("docs/orders.md", "BREAKS")`,
    /with the agent's edits, .*node check.cjs.* exited with code 1/,
    {},
  ],
  ["never ends", "setInterval(() => {}, 99)", /did not finish/, { timeoutSeconds: 2 }],
])("an agent that %s loses all its edits, and the rest ships", async (_, misdeed, reason, agent) => {
  const { text, touched } = await runWith(misdeed, {}, agent);
  expect(touched).toEqual(["docs/made.md", "docs/openapi.json"]);
  expect(text).toMatch(reason);
});

test("a new page ships when the policy allows it", async () => {
  expect((await runWith(`fs.writeFileSync("docs/new.md", "# New\\n")`, { allowNewFiles: true })).touched).toContain(
    "docs/new.md",
  );
});
