import { execFileSync } from "node:child_process";
import { symlinkSync, truncateSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { builtDocdrift, commit, docdrift, folder, repository } from "./support/cli.js";
import { serve } from "./support/http.js";
import { addPath, ORDERS_PAGE, removeReceipt, renameNote, shopSpec } from "./support/shop.js";
import { object, ref, sending } from "./support/specs.js";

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

test("a $ref leaves the folder or reaches the network only when allowed", async () => {
  const asked = [];
  const url = await serve(({ url }) => {
    asked.push(url.pathname);
    return [200, url.pathname === "/spec.json" ? sending({ $ref: "type.json" }) : { type: "string" }];
  });
  const outer = folder({
    "secret.json": { type: "string" },
    "in/plain.json": sending({ type: "string" }),
    "in/up.json": sending({ $ref: "../secret.json" }),
    "in/linked.json": sending({ $ref: "link.json" }),
    "in/net.json": sending({ $ref: `${url}/type.json` }),
    "in/example.json": sending({ type: "string", examples: [{ $ref: `${url}/data` }] }),
  });
  symlinkSync("../secret.json", join(outer, "in/link.json"));
  const diff = (...args) => docdrift(join(outer, "in"), ["diff", "plain.json", ...args]);
  for (const file of ["up.json", "linked.json", "net.json"])
    expect(await diff(file)).toMatchObject({ code: 2, stderr: expect.stringContaining("--allow-external-refs") });
  expect([(await diff("example.json")).code, asked]).toEqual([1, []]);
  for (const file of ["up.json", "net.json"]) expect((await diff(file, "--allow-external-refs")).code).toBe(0);
  expect((await diff(`${url}/spec.json`)).code).toBe(0);
});

describe("what cannot be compared is exit 2, with the file, the cause and a next step", () => {
  const bomb = Array.from(
    { length: 12 },
    (_, i) => `x-${i}: &a${i} [${Array(9).fill(i === 0 ? "0" : `*a${i - 1}`)}]`,
  ).join("\n");

  test.each([
    ["bad.json", '{\n"openapi": "3.0.0",\n}', /bad.json:3 is not valid JSON/],
    ["bad.yaml", "openapi: 3.0.0\npaths:\n  - a\n b: 1", /bad.yaml:4 is not valid YAML/],
    ["bad.graphql", "type Query {\n a: }", /bad.graphql:2 is not valid GraphQL/],
    ["part.graphql", "type Query { a: Missing }", /part.graphql does not make a GraphQL schema: Unknown type/],
    ["other.graphql", "type Query { a: Int }", /is OpenAPI but other.graphql is GraphQL/],
    ["empty.yaml", "\n", /empty.yaml is empty/],
    ["page.yaml", "title: no spec", /page.yaml is not an OpenAPI/],
    ["lost.json", sending({ $ref: "gone.json" }), /lost.json has a \$ref to gone.json, which does not exist/],
    ["bomb.yaml", `openapi: 3.0.0\n${bomb}`, /bomb.yaml holds more than the limit/],
    ["loop.yaml", "openapi: 3.0.0\nx-a: &a [*a]", /loop.yaml is nested deeper/],
    ["deep.json", `{"openapi": "3.0.0", "x-a": ${"[".repeat(5000)}${"]".repeat(5000)}}`, /deep.json is nested deeper/],
    ["deep.yaml", `openapi: 3.0.0\nx-a: ${"[".repeat(5000)}${"]".repeat(5000)}`, /deep.yaml is nested deeper/],
    ["absent.yaml", null, /There is no spec at absent.yaml/],
  ])("%s", async (name, content, message) => {
    const { code, stdout, stderr } = await docdrift(folder({ "good.json": sending({}), [name]: content }), [
      "diff",
      "good.json",
      name,
    ]);
    expect([code, stdout, stderr.trim().split("\n").length]).toEqual([2, "", 2]);
    expect(stderr).toMatch(message);
  });
});

test("a spec's text cannot steer the terminal or the CI runner", async () => {
  const dir = folder({ "old.json": shopSpec(), "new.json": shopSpec(addPath("/a\u001b[2J\n::error::x ##[error]")) });
  expect((await docdrift(dir, ["diff", "old.json", "new.json"])).stdout).not.toMatch(/\p{Cc}\[2J|^\s*::|##\[/mu);
});

test("the package's exports give the same report", async () => {
  const library = await import("../dist/index.js");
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

test("an extension that names schemas is not changed by what happens inside them", async () => {
  const names = Array.from({ length: 60 }, (_, i) => `S${i}`);
  const spec = (type) => {
    const all = () => names.map(ref);
    const schemas = Object.fromEntries(
      names.map((name) => [name, { ...object({ next: { anyOf: all() } }), "x-expands": all() }]),
    );
    schemas.S0.properties.size = { type };
    return sending(ref("S1"), schemas);
  };
  const dir = folder({ "old.json": spec("string"), "new.json": spec("integer") });
  const { stdout } = await docdrift(dir, ["diff", "old.json", "new.json", "--format", "json"]);
  expect(JSON.parse(stdout).changes.map(({ code }) => code)).toEqual(["type-changed"]);
});

test("large specs are read whole, from a file or a pipe, and one past the size limit is refused", async () => {
  const padded = (length, change) => JSON.stringify({ "x-pad": "é".repeat(length), ...shopSpec(change) }, null, 2);
  const [old, now] = [padded(300_000), padded(100_000, renameNote)];
  const dir = folder({ "old.json": old, "new.json": now, "huge.json": "{}" });
  const changesFrom = async (file) =>
    (await builtDocdrift(dir, ["diff", file, "new.json", "--format=json"])).json().changes;
  const changes = await changesFrom("old.json");
  expect(changes.map(({ code }) => code)).toEqual(["property-renamed", "property-renamed", "extension-changed"]);
  expect(now.split("\n")[changes[0].line - 1]).toContain('"packing_note"');
  execFileSync("mkfifo", [join(dir, "pipe")]);
  expect((await Promise.all([changesFrom("pipe"), writeFile(join(dir, "pipe"), old)]))[0]).toEqual(changes);
  truncateSync(join(dir, "huge.json"), 128 * 1024 * 1024 + 1);
  expect(await docdrift(dir, ["diff", "old.json", "huge.json"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("huge.json is larger than the limit of 128 MB"),
  });
});
