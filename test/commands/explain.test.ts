import { expect, test } from "vitest";
import { docdrift, repository } from "../support/cli.js";
import { SERVER, shopFiles } from "../support/shop.js";

test.each([
  [
    "docs/orders.md",
    /Read +yes[\s\S]*Editable +yes[\s\S]*must approve[\s\S]*POST \/orders[\s\S]*src\/auth.js: the handler of POST \/orders/,
  ],
  ["docs/CHANGELOG.md", /Read +no: it is history/],
  ["docs/private/a.md", /Read +no: it is excluded/],
  ["docs/new.md", /does not exist[\s\S]*allowNewFiles is off/],
  ["docs/openapi.json", /only the spec sync may change it/],
  ["src/auth.js", /outside policy.allowlist[\s\S]*Impacts +docs\/orders.md/],
])("explain %s", async (path, said) => {
  const dir = repository(
    shopFiles(
      { exclude: ["**/private/**"], requireHumanReview: ["docs/orders.md"] },
      { ...SERVER, "docs/CHANGELOG.md": "", "docs/private/a.md": "" },
    ),
  );
  expect((await docdrift(dir, ["explain", path])).stdout).toMatch(said);
});
