import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, introspectionFromSchema } from "graphql";
import { load } from "js-yaml";
import { expect, test } from "vitest";
import { commit, docdrift, git, repository } from "./support/cli.js";
import { addPath, apiWith, renameNote, requireCurrency, shopFiles, shopSpec } from "./support/shop.js";
import { api, content, object, ref, sending, synced } from "./support/specs.js";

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

test("GraphQL files keep their comments, order and split", async () => {
  const files = {
    "gql/a.graphql": "# Entry points\ntype Query {\n    user(id: ID!): User # by id\n    old: Int\n}\n",
    "gql/b.graphql": "type User {\n    name: String\n}\n\nextend type User {\n    age: Int\n}\n",
    "new.graphql":
      'type Query {\n  user(id: ID!, deep: Boolean): User\n}\n\ntype Team {\n  size: Int\n}\n\n"""A person"""\ntype User {\n  age: Int\n  fullName: String\n  """Where"""\n  team: Team\n}\n',
  };
  expect(await synced(files, "gql", "new.graphql")).toEqual({
    "gql/a.graphql":
      "# Entry points\ntype Query {\n    user(id: ID!, deep: Boolean): User # by id\n}\n\ntype Team {\n  size: Int\n}\n",
    "gql/b.graphql":
      '"""A person"""\ntype User {\n    fullName: String\n}\n\nextend type User {\n    age: Int\n    """Where"""\n    team: Team\n}\n',
  });
});

test("a published introspection result stays one", async () => {
  const json = (sdl) => JSON.stringify({ data: introspectionFromSchema(buildSchema(sdl)) }, null, 2);
  const result = await synced(
    { "api.json": json("type Query { a: String }"), "new.graphql": "type Query { a: String, b: String }" },
    "api.json",
    "new.graphql",
  );
  expect(result["api.json"]).toBe(json("type Query { a: String, b: String }"));
});

test("a published introspection result keeps its ignored parts", async () => {
  const json = (sdl) => JSON.stringify({ data: introspectionFromSchema(buildSchema(sdl)) }, null, 2);
  const result = await synced(
    {
      "api.json": json("type Query { a: String }"),
      "new.graphql": "type Query { a: String, b: String, hidden: String }",
    },
    "api.json",
    "new.graphql",
    [{ pointer: "/Query/hidden", reason: "Not public" }],
  );
  expect(result["api.json"]).toBe(json("type Query { a: String, b: String }"));
});

const HAND_WRITTEN = `openapi: 3.0.3
info: {title: Pets, version: '1'}
paths:
  /pets/{id}:
    # Read by the mobile app
    get:
      x-codeSamples: [{lang: sh}]
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Pet'
components:
  schemas:
    # An animal
    Pet:
      type: object
      properties:
        <<: &stamps
          born: {type: string}
        # Legal wording
        name:
          type: string
          description: By the docs team
        price:
          type: number  # euros
        kind:
          enum:
            - cat  # the default
            - dog
        friend:
          $ref: '#/components/schemas/Pet'
`;
const BY_HAND = [{ pointer: "/paths/**/x-codeSamples" }, { code: "description-changed" }];

test.each([
  ["a placeholder", (text) => text.replace("{id}", "{petId}")],
  ["a property", (text) => text.replace(" name:", " petName:")],
  ["a schema", (text) => text.replaceAll(/Pet(?=[:'])/g, "Animal").replace("- dog\n", "- dog\n            - owl\n")],
  ["a value", (text) => text.replace("cat  # the default", "zebra")],
  ["a type", (text) => text.replace("number  # euros", "string  # euros")],
])("when %s changes, comments, merge keys and ignored parts stay where they belong", async (_, change) => {
  const generated = load(change(HAND_WRITTEN).replace(/^.*(x-codeSamples|description).*\n/gm, ""));
  const files = { "api.yaml": HAND_WRITTEN, "new.json": generated };
  expect(await synced(files, "api.yaml", "new.json", BY_HAND)).toEqual({ "api.yaml": change(HAND_WRITTEN) });
});

test("an ignored endpoint keeps its schemas out of the drift, on either side", async () => {
  const spec = (path, schemas, more = {}) =>
    api(
      { [path]: { get: { responses: { 200: content(ref(Object.keys(schemas)[0])) } } }, ...more },
      { components: { schemas } },
    );
  const published = spec("/token", { Token: object({ scope: ref("Scope") }), Scope: { type: "string" } });
  const shared = { "/new": { get: { responses: { 200: content(ref("State")) } } } };
  const generated = spec("/internal", { Job: object({ state: ref("State") }), State: { type: "integer" } }, shared);
  const ignore = [{ pointer: "/paths/~1token" }, { pointer: "/paths/~1internal" }];
  const result = await synced({ "api.json": published, "new.json": generated }, "api.json", "new.json", ignore);
  const { paths, components } = JSON.parse(result["api.json"]);
  expect([paths, components.schemas].map((all) => Object.keys(all).sort())).toEqual([
    ["/new", "/token"],
    ["Scope", "State", "Token"],
  ]);
});

test("a pointer rule holds across files, and a moved path keeps its file", async () => {
  const item = { get: { operationId: "listPets", responses: { 200: { description: "Fine" } } } };
  const files = {
    "api.json": api({ "/pets": { $ref: "pets.json" } }),
    "pets.json": { get: { ...item.get, "x-codeSamples": [{ lang: "sh" }] } },
    "new.json": api({ "/animals": item }),
  };
  expect(await synced(files, "api.json", "new.json", BY_HAND)).toEqual({
    "api.json": JSON.stringify(api({ "/animals": { $ref: "pets.json" } }), null, 2),
  });
});

test("ignoring one endpoint does not hide a change in a file that another uses too", async () => {
  const item = { get: { responses: { 200: content({ $ref: "User.json" }) } } };
  const inline = { get: { responses: { 200: content(object({ id: { type: "integer" } })) } } };
  const files = {
    "api.json": api({ "/internal": item, "/users": item }),
    "User.json": object({ id: { type: "string" }, gone: { type: "boolean" } }),
    "new.json": api({ "/internal": inline, "/users": inline }),
  };
  const result = await synced(files, "api.json", "new.json", [{ pointer: "/paths/~1internal" }]);
  expect(JSON.parse(result["User.json"])).toEqual(object({ id: { type: "integer" } }));
});

test("an operation that is kept by an ignore rule does not move with its path", async () => {
  const get = { operationId: "listOrders" };
  const files = { "api.json": api({ "/orders": { get, delete: {} } }), "new.json": api({ "/purchases": { get } }) };
  const result = await synced(files, "api.json", "new.json", [{ code: "operation-removed" }]);
  expect(JSON.parse(result["api.json"]).paths).toEqual({ "/orders": { delete: {} }, "/purchases": { get } });
});

test("a type that an ignored field shares with a published one is published", async () => {
  const files = {
    "api.graphql": "# Kept\ntype Query {\n  price: String\n}\n",
    "new.graphql": "type Query {\n  price: Money\n  internal: Money\n}\n\nscalar Money\n",
  };
  expect(await synced(files, "api.graphql", "new.graphql", [{ pointer: "/Query/internal" }])).toEqual({
    "api.graphql": "# Kept\ntype Query {\n  price: Money\n}\n\nscalar Money\n",
  });
});

test("GraphQL arguments and types change on their own, and an emptied extension goes", async () => {
  const users =
    '# People\ntype Query {\n  "By hand"\n  users(\n    # Page size\n    first: Int = 10\n  ): Float\n  user(id: ID, old: Int): ID\n}\n';
  const files = {
    "gql/orders.graphql": "# Orders\nextend type Query {\n  orders: Boolean\n}\n",
    "gql/users.graphql": users,
    "new.graphql": "type Query { users(first: Int = 20, q: String): Int, user(id: ID): ID }",
  };
  expect(await synced(files, "gql", "new.graphql", BY_HAND)).toEqual({
    "gql/orders.graphql": "# Orders\n",
    "gql/users.graphql": users.replace("10", "20\n    q: String").replace("Float", "Int").replace(", old: Int", ""),
  });
});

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

test("an export that was cut short is exit 2, not a spec without endpoints", async () => {
  const dir = repository(shopFiles());
  commit(
    dir,
    apiWith((spec) => delete spec.paths),
  );
  const { code, stderr } = await docdrift(dir, ["run"]);
  expect([code, git(dir, "branch", "--list", "docdrift")]).toEqual([2, ""]);
  expect(stderr).toContain("build/openapi.json has no `paths`");
});
