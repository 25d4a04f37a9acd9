import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { audit } from "../../support/audit.js";
import { BASE_ENV, commit, folder, git } from "../../support/cli.js";
import { SERVER, shopFiles } from "../../support/shop.js";

test("coverage is no finding, and pages are ranked by commits times days", async () => {
  const dir = folder(shopFiles({}, { ...SERVER, "docs/receipts.md": "---\ncovers: [src/**]\n---\n" }));
  git(dir, "init", "--quiet");
  commit(dir);
  const env = { ...BASE_ENV, GIT_COMMITTER_DATE: new Date(Date.now() - 10.5 * 86_400_000).toISOString() };
  execFileSync(
    "git",
    ["-c", "user.name=Person", "-c", "user.email=person@example.com", "commit", "--amend", "--no-edit"],
    { cwd: dir, env },
  );
  commit(dir, { "src/auth.js": "export const auth = () => 1;\n" });
  commit(dir, { "src/other.txt": "x" });
  const { code, audit: found } = await audit(dir);
  expect([code, found.coverage]).toEqual([
    0,
    { total: 3, covered: 1, percent: 33.3, uncovered: ["GET /orders", "GET /orders/{id}/receipt"] },
  ]);
  expect(found.risks).toEqual([
    { file: "docs/receipts.md", commits: 2, days: 10, score: 20 },
    { file: "docs/orders.md", commits: 1, days: 10, score: 10 },
  ]);
  expect([
    (await audit(dir, "--require-coverage", "33")).code,
    (await audit(dir, "--require-coverage", "34")).code,
  ]).toEqual([0, 1]);
});
