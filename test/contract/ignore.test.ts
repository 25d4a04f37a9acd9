import { expect, test } from "vitest";
import { commit, docdrift, git, repository } from "../support/cli.js";
import { addPath, apiWith, renameNote, shopFiles } from "../support/shop.js";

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
