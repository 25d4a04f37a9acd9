import { expect, test } from "vitest";
import { folder } from "../support/cli.js";
import { addPath, shopSpec } from "../support/shop.js";

test("the package's exports give the same report", async () => {
  const library = await import("../../dist/index.js");
  const cwd = folder({
    "old.json": shopSpec(),
    "new.json": shopSpec(addPath("/a")),
    "docs/a.md": "",
    "docdrift.yaml": "docsite: docs\nopenapi: {published: old.json, generated: new.json}",
  });
  expect(Object.keys(library).sort()).toEqual(["detect", "diff"]);
  expect(await library.diff("old.json", "new.json", { cwd })).toEqual(await library.detect({ cwd }));
  await expect(library.diff("old.json", "none.json", { cwd })).rejects.toThrow("There is no spec at none.json");
});
