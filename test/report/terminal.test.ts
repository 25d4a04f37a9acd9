import { expect, test } from "vitest";
import { docdrift, folder } from "../support/cli.js";
import { addPath, shopSpec } from "../support/shop.js";

test("a spec's text cannot steer the terminal or the CI runner", async () => {
  const dir = folder({ "old.json": shopSpec(), "new.json": shopSpec(addPath("/a\u001b[2J\n::error::x ##[error]")) });
  expect((await docdrift(dir, ["diff", "old.json", "new.json"])).stdout).not.toMatch(/\p{Cc}\[2J|^\s*::|##\[/mu);
});
