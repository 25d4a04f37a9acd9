import { load } from "js-yaml";
import { expect, test } from "vitest";
import { addPath, renameNote, requireCurrency, shopSpec } from "../../support/shop.js";
import { object, ref, sending, synced } from "../../support/specs.js";

const YAML = `# The pets API
openapi: 3.0.3
info: {title: Pets, version: '1'}
paths:
    /pets:
        post:
            x-codeSamples: [{lang: sh}]   # by the docs team
            requestBody:
                content:
                    application/json:
                        schema: {$ref: '#/components/schemas/Pet'}
components:
    schemas:
        Pet:
            type: object
            required: [name, age]
            properties:
                # What we call it
                name:
                    type: string   # free text
                age: &count
                    type: integer
                    minimum: 0
                legs: *count
                born:
                    <<: *count
                    description: >
                        The year.
`;

async function afterYamlChange(change, text = YAML, ignore = []) {
  const generated = load(YAML);
  const copy = JSON.parse(JSON.stringify(generated));
  change(copy.components.schemas.Pet, copy);
  return (await synced({ "api.yaml": text, "new.json": copy }, "api.yaml", "new.json", ignore))["api.yaml"];
}

test.each(["\n", "\r\n"])(
  "a rename in YAML changes its two lines and keeps comments, anchors and line ends (%j)",
  async (end) => {
    const rename = (pet) => {
      pet.properties = { ...pet.properties, name: undefined };
      pet.properties = { petName: { type: "string" }, ...pet.properties };
      pet.required = ["age", "petName"];
    };
    const result = await afterYamlChange(rename, YAML.replaceAll("\n", end));
    expect(result).toBe(
      YAML.replace("[name, age]", "[age, petName]").replace("    name:", "    petName:").replaceAll("\n", end),
    );
  },
);

test("a new field is written in the file's indentation", async () => {
  const result = await afterYamlChange((pet) =>
    Object.assign(pet.properties, { since: { type: "string", enum: ["2020-01-01", "no"] } }),
  );
  expect(result).toBe(
    `${YAML}                since:\n                    type: string\n                    enum:\n                        - '2020-01-01'\n                        - 'no'\n`,
  );
});

test("an anchor is changed once when all its uses change, and its aliases are written out when they do not", async () => {
  const raise = (names) => (pet) => names.map((name) => Object.assign(pet.properties[name], { minimum: 1 }));
  expect(await afterYamlChange(raise(["age", "legs", "born"]))).toBe(YAML.replace("minimum: 0", "minimum: 1"));
  const parted = await afterYamlChange(raise(["age"]));
  expect(Object.values(load(parted).components.schemas.Pet.properties).map(({ minimum }) => minimum)).toEqual([
    undefined,
    1,
    0,
    0,
  ]);
  expect(parted).toContain("# What we call it");
});

test("ignored parts stay as published", async () => {
  const change = (pet, spec) => {
    delete spec.paths["/pets"].post["x-codeSamples"];
    pet.properties.name.maxLength = 9;
  };
  const result = await afterYamlChange(change, YAML, [{ pointer: "/paths/**/x-codeSamples" }]);
  expect(result).toBe(YAML.replace("# free text\n", "# free text\n                    maxLength: 9\n"));
});

test.each([2, 4, "\t", 0])("JSON keeps its indentation (%j) and key order", async (indent) => {
  const change = (spec) => [renameNote, requireCurrency, addPath("/new")].map((one) => one(spec));
  const { components, paths, ...rest } = shopSpec(change);
  const files = { "api.json": JSON.stringify(shopSpec(), null, indent), "new.json": { components, paths, ...rest } };
  expect(await synced(files, "api.json", "new.json")).toEqual({
    "api.json": JSON.stringify(shopSpec(change), null, indent),
  });
});

test("what is only spelled differently stays as it is written", async () => {
  const hand = sending(object({ tag: ref("Tag"), size: { type: "integer", maximum: 5 } }), {
    Tag: { allOf: [{ type: "string" }, { minLength: 1 }] },
  });
  const generated = sending(object({ tag: { type: "string", minLength: 1 }, size: { type: "integer", maximum: 6 } }));
  const result = await synced({ "api.json": hand, "new.json": generated }, "api.json", "new.json");
  expect(result["api.json"]).toBe(JSON.stringify(hand, null, 2).replace('"maximum": 5', '"maximum": 6'));
});

test("a split spec stays split when the generated one is bundled", async () => {
  const files = {
    "spec/api.json": sending({ $ref: "./schemas/Pet.yaml" }),
    "spec/schemas/Pet.yaml": "type: object\nproperties:\n  owner:\n    $ref: ./Owner.yaml\n",
    "spec/schemas/Owner.yaml": "# A person\ntype: object\nproperties:\n  name:\n    type: string\n",
    "new.json": sending(ref("Pet"), {
      Pet: object({ owner: ref("Owner") }),
      Owner: object({ name: { type: "string" }, pet: ref("Pet") }),
    }),
  };
  expect(await synced(files, "spec/api.json", "new.json")).toEqual({
    "spec/schemas/Owner.yaml": `${files["spec/schemas/Owner.yaml"]}  pet:\n    $ref: ./Pet.yaml\n`,
  });
});
