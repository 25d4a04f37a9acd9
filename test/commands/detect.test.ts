import { expect, test } from "vitest";
import { commit, docdrift, git, repository, write } from "../support/cli.js";
import { addPath, apiWith, publishedWith, renameNote, shopFiles } from "../support/shop.js";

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

test("guides left behind open the gate; a published change that no page mentions does not", async () => {
  const dir = repository(shopFiles({ openapi: { published: "docs/openapi.json" } }));
  commit(dir, publishedWith(addPath("/new")));
  expect((await docdrift(dir, ["detect"])).code).toBe(0);
  commit(dir, publishedWith(addPath("/new"), renameNote));
  const { code, json } = await docdrift(dir, ["detect", "--format", "json"]);
  expect([code, json().drift, json().findings.map(({ line }) => line)]).toEqual([1, true, [8, 11]]);
});
