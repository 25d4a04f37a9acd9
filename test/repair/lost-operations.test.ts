import { expect, test } from "vitest";
import { commit, docdrift, git, read, repository } from "../support/cli.js";
import { apiWith, removeReceipt, shopFiles } from "../support/shop.js";

const emptied = apiWith((spec) => {
  spec.paths = {};
});
const QUESTION = /lost 3 of the 3 operations[\s\S]*--accept-removals/;

test("an export that lost most of its operations changes nothing until a person says so", async () => {
  const dir = repository(shopFiles());
  commit(dir, emptied);
  for (const [args, code] of [
    [["detect"], 1],
    [["run"], 1],
    [["fix"], 1],
    [["fix", "--print-prompt"], 2],
  ]) {
    const result = await docdrift(dir, args);
    expect([result.code, result.stdout + result.stderr]).toEqual([code, expect.stringMatching(QUESTION)]);
  }
  expect([git(dir, "status", "--porcelain"), git(dir, "branch", "--list", "docdrift")]).toEqual(["", ""]);
  await docdrift(dir, ["run", "--accept-removals"]);
  expect(git(dir, "show", "docdrift:docs/openapi.json")).not.toContain("/orders");
  await docdrift(dir, ["fix", "--accept-removals"]);
  expect(read(dir, "docs/openapi.json")).not.toContain("/orders");
});

const moved = apiWith((spec) => {
  spec.paths = { "/v2/orders": spec.paths["/orders"] };
});
const graphql = { openapi: undefined, graphql: { generated: "new.graphql", published: "old.graphql" } };
const schemas = {
  "old.graphql": "type Query { order: Int } type Mutation { place: Int pay: Int cancel: Int }",
  "new.graphql": "type Query { order: Int }",
};

test.each([
  ["a few", {}, apiWith(removeReceipt), false],
  ["moved ones", {}, moved, false],
  ["ignored ones", { ignore: [{ code: "operation-removed", pointer: "/paths/~1orders" }] }, emptied, false],
  ["GraphQL's", graphql, schemas, true],
])("losing %s", async (_, config, files, isAsked) => {
  const { code, stderr } = await docdrift(repository(shopFiles(config, files)), ["detect"]);
  expect([code, stderr.includes("--accept-removals")]).toEqual([1, isAsked]);
});
