import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { audit } from "../support/audit.js";
import { commit, docdrift, folder, git, ROOT } from "../support/cli.js";

describe("the demo", () => {
  function demoCopy() {
    const dir = folder();
    for (const path of [
      "demo-api/src",
      "docs-site/docs",
      "docs-site/openapi",
      "docs-site/graphql",
      "package.json",
      ".gitignore",
    ])
      cpSync(join(ROOT, path), join(dir, path), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(dir, "node_modules"));
    git(dir, "init", "--quiet");
    commit(dir, { "docdrift.yaml": { ...parse(readFileSync(join(ROOT, "docdrift.yaml"), "utf8")), pathMappings: [] } });
    return dir;
  }

  test("has no drift, and audit is quiet on it", async () => {
    const dir = demoCopy();
    expect((await docdrift(dir, ["detect"])).stdout).toBe("No drift.\n");
    expect(await audit(dir)).toMatchObject({ code: 0, findings: [], leads: [] });
  });

  test("changing the auth middleware with its contract makes the auth guide a lead, with no mapping", async () => {
    const dir = demoCopy();
    const changed = (path, from, to) => ({ [path]: readFileSync(join(dir, path), "utf8").replace(from, to) });
    commit(dir, {
      ...changed("demo-api/src/auth/middleware.ts", "Bearer", "Token"),
      ...changed("demo-api/src/users/routes.ts", "oldest first", "newest first"),
    });
    const { leads } = (await docdrift(dir, ["detect", "--head", "HEAD", "--format", "json"])).json();
    expect(leads).toContainEqual({
      file: "docs-site/docs/guides/auth.md",
      line: 1,
      reason: "demo-api/src/auth/middleware.ts changed, and the handler of GET /v1/users uses that",
    });
    const [bundle] = readdirSync(join(dir, ".docdrift/evidence"));
    const handlers = JSON.parse(readFileSync(join(dir, ".docdrift/evidence", bundle, "handlers.json"), "utf8"));
    expect(handlers).toMatchObject([
      {
        operation: "GET /v1/users",
        file: "demo-api/src/users/routes.ts",
        diff: expect.stringContaining("newest first"),
      },
    ]);
  });
});
