import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { git } from "../support/cli.js";
import { apiWith, renameNote } from "../support/shop.js";
import { outcomeOf, world } from "../support/world.js";

test.each([
  ["GIT_LFS_SKIP_SMUDGE", ".git/lfs"],
  ["GIT_LFS_SKIP_DOWNLOAD_ERRORS", ".git/lfs/objects"],
])("Git LFS needs no credentials: %s", async (variable, store) => {
  const w = await world({ files: { ".gitattributes": "*.png filter=lfs\n", "docs/a.png": "A pointer\n" } });
  w.push(apiWith(renameNote));
  const dir = w.clone();
  mkdirSync(join(dir, store), { recursive: true });
  const filter = { required: "true", clean: "cat", smudge: `test "$${variable}" = 1 && cat` };
  for (const [key, value] of Object.entries(filter)) git(dir, "config", `filter.lfs.${key}`, value);
  expect([await outcomeOf(w, { dir }), w.touched()]).toEqual(["PR_OPENED", ["docs/openapi.json", "docs/orders.md"]]);
});
