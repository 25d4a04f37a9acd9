import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folder, write } from "../support/cli.js";
import { edit, GOOD_TURNS, MODEL_KEY, OPENAI_AGENT, startModel } from "../support/model.js";
import { addPath, apiWith, requireCurrency } from "../support/shop.js";
import { world } from "../support/world.js";

test("the tools read nothing outside, ignored or secret, and a planted secret goes nowhere", async () => {
  const SECRET = "planted-secret-98765";
  const outside = folder({ "secret.txt": `outside ${SECRET}` });
  const reads = [
    "../secret.txt",
    join(outside, "secret.txt"),
    "docs/link.md",
    "docs/linked/secret.txt",
    ".env",
    "config/.env.production",
    "build/openapi.json",
    "node_modules/dep/a.js",
    ".git/config",
  ];
  const tools = [...reads, "src/key.js"].map((path) => ({ name: "read_file", arguments: { path } }));
  const model = await startModel([
    [...tools, { name: "search", arguments: { text: "planted-s" } }, edit("docs/linked/new.md", "", "x")],
    ...GOOD_TURNS,
  ]);
  const verification = { commands: [`node -e "console.log(process.env.APP_SECRET)"`] };
  const w = await world({
    config: { agent: OPENAI_AGENT, policy: { verification, allowNewFiles: true } },
    files: { "config/.env.production": "HIDDEN=1" },
  });
  symlinkSync(join(outside, "secret.txt"), join(w.dev, "docs/link.md"));
  symlinkSync(outside, join(w.dev, "docs/linked"));
  w.push({ ...apiWith(requireCurrency, addPath(`/${SECRET}`)), "src/key.js": `connect("${SECRET}")` }, `Use ${SECRET}`);
  const dir = w.clone();
  write(dir, { ".env": "HIDDEN=1", "node_modules/dep/a.js": "HIDDEN" });
  const { stdout, stderr } = await w.run({ dir, env: { ...model.env, APP_SECRET: SECRET } });
  const answers = model.requests[1].messages.filter(({ role }) => role === "tool").map(({ content }) => content);
  expect(answers.map((one) => one.startsWith("Error"))).toEqual([...reads.map(() => true), false, false, true]);
  expect(answers.slice(-3, -1)).toEqual(['1\tconnect("[redacted]")\n', "No match."]);
  const artifacts = readdirSync(join(dir, ".docdrift"), { recursive: true })
    .map((name) => join(dir, ".docdrift", name))
    .filter((path) => statSync(path).isFile());
  const everything = [
    stdout,
    stderr,
    JSON.stringify([model.requests, w.hub.requests]),
    ...artifacts.map((path) => (path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path))),
  ].join();
  for (const secret of [SECRET, MODEL_KEY, w.env.GITHUB_TOKEN, "HIDDEN"]) expect(everything).not.toContain(secret);
  expect([readdirSync(outside), w.show("docs/orders.md").includes("EUR")]).toEqual([["secret.txt"], true]);
});
