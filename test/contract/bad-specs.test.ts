import { describe, expect, test } from "vitest";
import { docdrift, folder } from "../support/cli.js";
import { sending } from "../support/specs.js";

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
