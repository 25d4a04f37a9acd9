// What the release is made to do on GitHub. `keep` stores the forge and the branches under a name.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { commit, git } from "../../support/cli.js";
import {
  addPath,
  apiWith,
  ORDERS_PAGE,
  publishedWith,
  removeReceipt,
  renameNote,
  requireCurrency,
} from "../../support/shop.js";
import { world } from "../../support/world.js";
import { shapeOf } from "../shape.js";

const policy = { reviewers: ["reviewer"], slaLabel: "docs", slaDays: 3 };
const DRIFT = apiWith(renameNote, removeReceipt);
const MORE_DRIFT = apiWith(renameNote, removeReceipt, addPath("/health"));

const AGENT = `import { existsSync, writeFileSync } from "node:fs";
if (existsSync("agent-is-down")) process.exit(1);
writeFileSync("docs/receipts.md", "# Receipts\\n\\nEvery order is paid at once.\\n\\nReceipts are no longer served.\\n");
`;

export async function recordStories(cli, keep) {
  const call = async (w, command, env = {}) =>
    (await cli(w.clone(), [command, "--format", "json"], { env: { ...w.env, ...env } })).json();
  const run = async (w, outcome, env = {}) => {
    const result = await call(w, "run", env);
    expect(result.outcome, result.summary).toBe(outcome);
    return result;
  };
  const opened = async () => {
    const w = await world({ config: { policy } });
    w.push(DRIFT);
    await run(w, "PR_OPENED");
    return w;
  };

  let w = await world({ config: { policy } });
  w.push(DRIFT);
  const file = join(w.area, "outputs.txt");
  const shapes = { run: shapeOf(await run(w, "PR_OPENED", { GITHUB_OUTPUT: file })) };
  const outputs = readFileSync(file, "utf8").match(/^[\w-]+(?==|<<)/gm);
  await keep(w, "open");
  await w.hub.passDays(4);
  shapes["sla-check"] = shapeOf(await call(w, "sla-check"));
  await keep(w, "reminded");
  await w.close();
  await keep(w, "declined");

  w = await opened();
  w.push(apiWith());
  await run(w, "NO_CHANGE");
  await keep(w, "resolved");

  w = await opened();
  w.commitOnBranch({ "docs/orders.md": ORDERS_PAGE.replace(/The `note`.*/, "Any `packing_note` is read.") });
  w.push({ ...MORE_DRIFT, "docs/orders.md": ORDERS_PAGE.replace("optional", "free") });
  await run(w, "BLOCKED");
  await keep(w, "clash");

  w = await world({
    config: {
      openapi: { published: "docs/openapi.json" },
      agent: { provider: "command", command: "node agent.mjs", maxRounds: 1 },
    },
    files: { "agent.mjs": AGENT },
  });
  w.push(publishedWith(removeReceipt));
  await run(w, "PR_OPENED");
  w.push({ ...publishedWith(removeReceipt, requireCurrency), "agent-is-down": "" });
  await run(w, "ISSUE_OPENED");
  shapes.status = shapeOf(await call(w, "status"));
  await keep(w, "agent-failed");

  w = await world({ config: { policy: { verification: { commands: ["false"] } } } });
  w.push(DRIFT);
  await run(w, "BLOCKED");
  await keep(w, "blocked");

  w = await world();
  git(w.dev, "switch", "--quiet", "--create", "feature");
  commit(w.dev, DRIFT);
  git(w.dev, "push", "--quiet", "origin", "feature");
  await w.hub.asPerson("POST", "/pulls", { title: "Rename a field", body: "Mine.", head: "feature", base: "main" });
  const env = { ...w.env, GITHUB_REF: "refs/pull/1/merge" };
  await cli(w.clone("--branch=feature"), ["detect", "--comment"], { env });
  expect(await w.hub.comments(1)).toHaveLength(1);
  await keep(w, "commented");

  return { shapes, outputs, commits: { drift: DRIFT, moreDrift: MORE_DRIFT } };
}
