import { expect, test } from "vitest";
import { docdrift, repository } from "../support/cli.js";
import { shopFiles } from "../support/shop.js";

test("a wrong flag or ref is exit 2, never 1", async () => {
  const dir = repository(shopFiles());
  for (const args of [
    ["detect", "--nope"],
    ["nope"],
    ["detect", "--base", "nope"],
    ["run", "--head", "--upload-pack=x"],
    ["detect", "--format", "xml"],
  ]) {
    expect((await docdrift(dir, args)).code).toBe(2);
  }
});
