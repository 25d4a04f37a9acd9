import { expect, test } from "vitest";
import { docdrift, folder } from "../../support/cli.js";
import { object, ref, sending } from "../../support/specs.js";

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
