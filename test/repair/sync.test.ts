import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { docdrift, git, repository } from "../support/cli.js";
import { shopFiles } from "../support/shop.js";
import { object, ref, sending } from "../support/specs.js";

test("an ignored part that cannot be kept is named, for each spec of a project", async () => {
  const described = { type: "string", description: "By hand" };
  const composed = (Pet) => sending(ref("Pet"), { Pet });
  const dir = repository(
    shopFiles(
      {
        openapi: ["a", "b"].map((name) => ({ generated: `${name}.json`, published: `docs/${name}.json` })),
        ignore: [{ code: "description-changed" }],
      },
      {
        "docs/a.json": composed({ allOf: [object({ name: described }), object({ id: { type: "string" } })] }),
        "docs/b.json": composed(object({ name: described })),
        "a.json": composed(object({ id: { type: "string" }, name: { type: "string" }, age: { type: "integer" } })),
        "b.json": composed(object({ name: { type: "string" }, age: { type: "integer" } })),
      },
    ),
  );
  await docdrift(dir, ["run"]);
  expect(readFileSync(join(dir, ".docdrift/pull-request.md"), "utf8").match(/.*could not leave.*/g)).toEqual([
    expect.stringMatching(/docs\/a.json.*1 ignored part as published \(Pet.name: description is removed\)/),
  ]);
  expect(git(dir, "show", "docdrift:docs/b.json")).toMatch(/By hand[\s\S]*age/);
});
