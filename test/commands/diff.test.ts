import { join } from "node:path";
import { expect, test } from "vitest";
import { commit, docdrift, folder, repository } from "../support/cli.js";
import { addPath, ORDERS_PAGE, removeReceipt, renameNote, shopSpec } from "../support/shop.js";
import { sending } from "../support/specs.js";

test("reports changes and stale lines, worst first, as text and as JSON", async () => {
  const dir = folder({
    "old.json": shopSpec(),
    "new.json": shopSpec((spec) => [renameNote, removeReceipt].map((change) => change(spec))),
    "docs/a.md": ORDERS_PAGE,
  });
  const { code, stdout } = await docdrift(dir, ["diff", "old.json", "new.json", "--docs", "docs/*.md"]);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^Breaking \(1\)\n {2}GET \/orders\/\{id\}\/receipt is removed\n[\s\S]*Risky \(2\)/);
  expect(stdout).toContain("   11 | The `note` is optional.\n      |      ^^^^ fix: packing_note");
  const report = (await docdrift(dir, ["diff", "old.json", "new.json", "--docs", "docs", "--format", "json"])).json();
  expect(report).toMatchObject({ schemaVersion: 1, drift: true, breaking: true, leads: [] });
  expect(report.findings[1]).toMatchObject({
    file: "docs/a.md",
    line: 11,
    column: 6,
    changeId: report.changes[1].id,
    fix: { text: "packing_note" },
  });
  expect(ORDERS_PAGE.slice(...report.findings[1].fix.range)).toBe("note");
});

test("a long report is grouped and cut, unless --all", async () => {
  const dir = folder({
    "old.json": shopSpec((spec) => Array.from({ length: 50 }, (_, i) => addPath(`/p${i}`)(spec))),
    "new.json": shopSpec(),
  });
  const text = async (...more) => (await docdrift(dir, ["diff", "old.json", "new.json", ...more])).stdout;
  expect(await text()).toMatch(/operation-removed \(50\)[\s\S]*… and 42 more/);
  expect((await text("--all")).match(/is removed/g)).toHaveLength(50);
});

test("--fail-on narrows exit 1", async () => {
  const dir = folder({
    "old.json": shopSpec(),
    "risky.json": shopSpec(renameNote),
    "safe.json": shopSpec(addPath("/a")),
    "docs/a.md": ORDERS_PAGE,
  });
  const codes = async (file) => {
    const runs = ["any", "risky", "breaking", "stale", "never"].map((level) =>
      docdrift(dir, ["diff", "old.json", file, "--docs", "docs", "--fail-on", level]),
    );
    return (await Promise.all(runs)).map(({ code }) => code);
  };
  expect([await codes("risky.json"), await codes("safe.json")]).toEqual([
    [1, 1, 0, 1, 0],
    [1, 0, 0, 0, 0],
  ]);
});

test("a multi-file spec is read at a git ref, and a GraphQL schema from a folder", async () => {
  const files = (type) => ({
    "api/main.json": sending({ $ref: "parts/pet.yaml" }),
    "api/parts/pet.yaml": `properties:\n  self: {$ref: pet.yaml}\n  age: {type: ${type}}\n`,
  });
  const dir = repository({
    ...files("string"),
    "gql/a.graphql": "type Query { a: A }",
    "gql/b.graphql": "type A { x: Int }",
  });
  commit(dir, { ...files("integer"), "gql/b.graphql": "type A {\n  x: ID\n}" });
  const changes = async (cwd, ...specs) => (await docdrift(cwd, ["diff", ...specs, "--format", "json"])).json().changes;
  expect(await changes(dir, "HEAD^:api/main.json", "api/main.json")).toMatchObject([
    { message: "pet.age: type changes from string to integer", file: "api/parts/pet.yaml", line: 3 },
  ]);
  expect(await changes(join(dir, "api"), "HEAD^:./main.json", "HEAD:api/main.json")).toMatchObject([
    { file: "parts/pet.yaml" },
  ]);
  expect(await changes(dir, "HEAD^:gql", "gql/*.graphql")).toMatchObject([{ file: "gql/b.graphql", line: 2 }]);
});
