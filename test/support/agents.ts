import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { commit, docdrift, git, repository } from "./cli.js";
import { ADD_CURRENCY, edit, finish } from "./model.js";
import { apiWith, removeReceipt, renameNote, requireCurrency, requireKey, shopFiles } from "./shop.js";
import { world } from "./world.js";

export const WORDS = [
  ADD_CURRENCY,
  edit("docs/orders.md", "curl -X POST", 'curl -H "X-Key: $KEY" -X POST'),
  edit("docs/receipts.md", "\nCall `GET /orders/{id}/receipt` for a receipt.\n", ""),
];

export const BOTH_PAGES = finish(["docs/orders.md", "docs/receipts.md"], {
  questions: [{ file: "docs/orders.md", question: "Where do users get a key, @octocat?" }],
});

export async function takesWordsToPull(agent, env, files = {}) {
  const w = await world({ config: { agent }, files });
  w.push(apiWith(requireCurrency, removeReceipt, requireKey));
  const result = await w.run({ env });
  expect(w.show("docs/orders.md")).toMatch(/X-Key.*"currency": "EUR"/);
  expect(w.show("docs/receipts.md")).toBe("# Receipts\n\nEvery order is paid at once.");
  expect((await w.hub.pulls())[0].body).toContain("`docs/receipts.md` (by the agent, re-checked): Brought in line");
  expect((await w.hub.issues())[0].body).toContain("Where do users get a key, @\u200boctocat?");
  return result;
}

/** A local run on a drift that needs one exact fix and one edit by the agent. */
export async function repairWith(
  agent,
  env,
  { config = {}, files = {}, changes = [requireCurrency, renameNote] } = {},
) {
  const dir = repository(shopFiles({ agent, ...config }, files));
  commit(dir, apiWith(...changes));
  const result = await docdrift(dir, ["run"], { env });
  return {
    ...result,
    dir,
    page: git(dir, "show", "docdrift:docs/orders.md"),
    text: readFileSync(join(dir, ".docdrift/pull-request.md"), "utf8"),
  };
}
