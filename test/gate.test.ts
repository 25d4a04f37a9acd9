import { buildSchema, getIntrospectionQuery, graphqlSync } from "graphql";
import { describe, expect, test } from "vitest";
import { api, changesOf, content, object, post, receiving, ref, sending, verdicts } from "./support/specs.js";

const string = { type: "string" };
const integer = { type: "integer" };
const worst = async (old, now) => (await changesOf(old, now))[0]?.severity;

describe("schema keywords, by direction", () => {
  const cat = object({ kind: { const: "cat" }, lives: integer }, { required: ["kind"] });
  const dog = object({ kind: { const: "dog" }, tricks: integer }, { required: ["kind"] });

  test.each([
    [{ type: "number" }, integer],
    [{ type: ["string", "null"] }, string],
    [string, { ...string, enum: ["a"] }],
    [{ maximum: 9 }, { exclusiveMaximum: 9 }],
    [{ minLength: 1 }, { minLength: 2 }],
    [{ multipleOf: 0.1 }, { multipleOf: 0.3 }],
    [{ type: "array" }, { type: "array", uniqueItems: true }],
    [{ maxProperties: 3 }, { maxProperties: 2 }],
    [{ format: "int64" }, { format: "int32" }],
    [string, { ...string, pattern: "^a" }],
    [object({}), object({}, { additionalProperties: false })],
    [object({ a: string }), object({ a: string }, { required: ["a"] })],
    [{ dependentRequired: { a: ["b"] } }, { dependentRequired: { a: ["b", "c"] } }],
    [{ not: integer }, { not: { type: "number" } }],
    [
      { if: { minimum: 5 }, then: integer },
      { if: { minimum: 1 }, then: integer },
    ],
    [{ prefixItems: [string] }, { prefixItems: [string, integer] }],
    [{ contains: string, minContains: 0 }, { contains: string }],
    [{ oneOf: [cat, dog] }, cat],
    [
      { anyOf: [object({ a: string }), object({ b: string })] },
      { oneOf: [object({ a: string }), object({ b: string })] },
    ],
  ])("%j is wider than %j", async (wide, narrow) => {
    const both = async (a, b) => [await worst(sending(a), sending(b)), await worst(receiving(a), receiving(b))];
    expect([await both(wide, narrow), await both(narrow, wide)]).toEqual([
      ["breaking", "safe"],
      ["safe", "breaking"],
    ]);
  });

  test.each([
    [{ pattern: "^a" }, { pattern: "^b" }, "risky", "risky"],
    [{ enum: ["a"] }, { enum: ["a", "zebra"] }, "safe", "risky"],
    [{ not: { enum: ["a"] } }, { not: { enum: ["a", "zebra"] } }, "breaking", "safe"],
    [{ const: "a" }, { const: "zebra" }, "breaking", "breaking"],
    [object({ a: string }), object({}), "risky", "risky"],
    [object({ a: string }, { required: ["a"] }), object({}), "risky", "breaking"],
    [object({}), object({ a: { ...string, readOnly: true } }, { required: ["a"] }), "safe", "safe"],
    [object({ a: { ...string, writeOnly: true } }), object({ a: { ...integer, writeOnly: true } }), "breaking", "safe"],
    [{ format: "uuid", pattern: "^[0-9a-f-]+$" }, { format: "uuid" }, "safe", "risky"],
    [{ mystery: 1 }, { mystery: 2 }, "risky", "risky"],
    [{ description: "a", "x-a": 1, examples: [1] }, { description: "b", "x-a": 2, examples: [2] }, "text", "text"],
  ])("%j to %j is %s when sent and %s when received", async (old, now, sent, received) => {
    expect([await worst(sending(old), sending(now)), await worst(receiving(old), receiving(now))]).toEqual([
      sent,
      received,
    ]);
  });

  test.each([
    [{ type: "object" }, { type: "object", propertyNames: string }],
    [{ additionalProperties: {} }, { unevaluatedProperties: {} }],
    [{ enum: [null] }, { type: "null" }],
  ])("%j says the same as %j", async (a, b) => expect(await verdicts(sending(a), sending(b))).toEqual([]));

  test("a null alternative may be a component", async () => {
    const named = sending({ oneOf: [string, ref("Nothing")] }, { Nothing: { enum: [null] } });
    expect(await verdicts(named, sending({ type: ["string", "null"] }))).toEqual([]);
  });

  test.each([undefined, { cat: "#/components/schemas/Cat", dog: "Dog" }])(
    "a subtype's change reaches those who send its parent, and not its siblings (mapping: %j)",
    async (mapping) => {
      const spec = (sent, required) =>
        sending(ref(sent), {
          Pet: object({ kind: string }, { discriminator: { propertyName: "kind", mapping } }),
          Cat: { allOf: [ref("Pet"), object({ lives: integer }, { required })] },
          Dog: { allOf: [ref("Pet"), object({ tricks: integer })] },
          AnyPet: { allOf: [ref("Pet")], description: "Only another name" },
        });
      const change = (sent) => worst(spec(sent, []), spec(sent, ["lives"]));
      expect([await change("Pet"), await change("AnyPet"), await change("Dog")]).toEqual([
        "breaking",
        "breaking",
        "safe",
      ]);
    },
  );

  test("webhooks and callbacks flip the direction", async () => {
    const operation = (required) => ({ post: { requestBody: content(object({ a: string }, { required })) } });
    const hook = (required) => api({}, { webhooks: { ping: operation(required) } });
    const callback = (required) => post({ callbacks: { done: { "{$request.body#/url}": operation(required) } } });
    for (const spec of [hook, callback])
      expect([await worst(spec(["a"]), spec([])), await worst(spec([]), spec(["a"]))]).toEqual(["breaking", "safe"]);
  });
});

describe("operations", () => {
  const parameter = (more) =>
    post({ parameters: [{ name: "p", in: "query", schema: { type: "array", items: string }, ...more }] });
  const secured = (security, header = "X-Key") =>
    post(
      { security },
      { components: { securitySchemes: { a: { type: "apiKey", in: "header", name: header }, b: { type: "oauth2" } } } },
    );

  test.each([
    [parameter({}), parameter({ explode: false }), "breaking serialization-changed"],
    [parameter({ schema: { default: 1 } }), parameter({ schema: { default: 2 } }), "breaking default-changed"],
    [parameter({ schema: integer }), parameter({ schema: string }), "risky type-changed"],
    [parameter({}), post({}), "risky parameter-removed"],
    [secured([{ a: [] }, { b: [] }]), secured([{ a: [] }]), "breaking security-tightened"],
    [secured([{ b: ["r"] }]), secured([{ b: ["r", "w"] }]), "breaking security-tightened"],
    [secured([{ a: [], b: [] }]), secured([{ a: [] }]), "safe security-relaxed"],
    [secured([{ a: [] }]), secured([{ a: [] }], "X-Token"), "breaking security-scheme-changed"],
    [post({}), post({ requestBody: { required: true, ...content(string) } }), "breaking body-added"],
    [api({ "/a/{x}": { get: {} } }), api({ "/a/{y}": { get: {} } }), "safe placeholder-renamed"],
    [sending(string, { Unused: string }), sending(string, { Unused: integer }), "safe type-changed"],
    [api({ "/a": { query: {} } }), api({ "/a": {} }), "breaking operation-removed"],
  ])("case %# is %j", async (old, now, verdict) => {
    expect(await verdicts(old, now)).toEqual([verdict]);
  });

  test("a change in a shared, cyclic schema is reported once, with all its operations", async () => {
    const spec = (type) =>
      api(
        {
          "/a": { get: { responses: { 200: content(ref("A")) } } },
          "/b": { put: { requestBody: content({ allOf: [ref("B")] }) } },
          "/c": { get: {} },
        },
        { components: { schemas: { A: object({ b: ref("B") }), B: object({ a: ref("A"), size: { type } }) } } },
      );
    expect(await changesOf(spec("integer"), spec("number"))).toMatchObject([
      {
        message: "B.size: type changes from integer to number",
        severity: "breaking",
        operations: ["GET /a", "PUT /b"],
        pointer: "/components/schemas/B/properties/size/type",
      },
    ]);
  });

  test("a chain of $refs longer than the stack is followed", async () => {
    const chain = (last) =>
      Object.fromEntries(
        Array.from({ length: 8000 }, (_, i) => [`S${i}`, i === 7999 ? last : object({ next: ref(`S${i + 1}`) })]),
      );
    expect(await verdicts(sending(ref("S0"), chain(string)), sending(ref("S0"), chain(integer)))).toEqual([
      "breaking type-changed",
    ]);
  });

  test.each(["constructor", "__proto__", "$ref", "properties", "x-a", "required"])(
    "a property called %s is data",
    async (name) => {
      const spec = (type) => JSON.stringify(sending(object({ NAME: { type } }))).replace("NAME", () => name);
      expect([await verdicts(spec("string"), spec("integer")), await verdicts(spec("string"), spec("string"))]).toEqual(
        [["breaking type-changed"], []],
      );
    },
  );

  test("integers past 2^53 are exact in JSON and YAML", async () => {
    const json = (digit) =>
      JSON.stringify(sending({ maximum: 1, description: "[9223372036854775807]" })).replace(
        ":1,",
        `:922337203685477580${digit},`,
      );
    expect(await verdicts(json(7), `# YAML\n${json(7)}`)).toEqual([]);
    expect((await changesOf(`# YAML\n${json(7)}`, json(6)))[0].message).toContain(
      "from 9223372036854775807 to 9223372036854775806",
    );
  });

  test("an id survives line moves and formats, and the line is the keyword's", async () => {
    const yaml = (lead, limit) =>
      `${lead}openapi: 3.1.0\ninfo: {title: T}\npaths:\n  /a:\n    get:\n      parameters:\n        - {name: z, in: query}\n        - name: p\n          in: query\n          schema:\n            maximum: ${limit}\n`;
    const json = (maximum) =>
      api({
        "/a": {
          get: {
            parameters: [
              { name: "p", in: "query", schema: { maximum } },
              { name: "z", in: "query" },
            ],
          },
        },
      });
    const [[a], [b], [c]] = [
      await changesOf(yaml("", 5), yaml("# note\n\n", 4)),
      await changesOf(json(5), json(4)),
      await changesOf(json(5), json(3)),
    ];
    expect([a.id === b.id, a.id === c.id, a.line, b.line]).toEqual([true, false, 13, 15]);
  });
});

test("Swagger 2 and OpenAPI 3 spellings of one API do not drift", async () => {
  const list = { type: "array", items: string };
  const two = {
    swagger: "2.0",
    info: { title: "T", version: "1" },
    host: "api.test",
    basePath: "/v1",
    schemes: ["https"],
    securityDefinitions: {
      basic: { type: "basic" },
      oauth: { type: "oauth2", flow: "application", tokenUrl: "/t", scopes: { r: "Read" } },
    },
    definitions: {
      Pet: object({ age: { type: "integer", minimum: 0, exclusiveMinimum: true, "x-nullable": true, example: 3 } }),
    },
    paths: {
      "/pets": {
        put: {
          parameters: [
            { name: "pet", in: "body", required: true, schema: { $ref: "#/definitions/Pet" } },
            { name: "tags", in: "query", ...list },
          ],
          responses: {
            200: { description: "Fine", schema: { $ref: "#/definitions/Pet" }, headers: { "X-Left": integer } },
          },
        },
        post: {
          parameters: [
            { name: "photo", in: "formData", type: "file", required: true },
            { name: "tags", in: "formData", ...list },
          ],
          responses: {},
        },
      },
    },
  };
  const form = {
    schema: object(
      { photo: { ...string, contentMediaType: "application/octet-stream" }, tags: list },
      { required: ["photo"] },
    ),
    encoding: { tags: { explode: false } },
  };
  const three = api(
    {
      "/pets": {
        put: {
          parameters: [{ name: "tags", in: "query", explode: false, schema: list }],
          requestBody: { required: true, ...content(ref("Animal")) },
          responses: {
            200: { description: "Fine", ...content(ref("Animal")), headers: { "x-left": { schema: integer } } },
          },
        },
        post: { requestBody: { required: true, content: { "multipart/form-data": form } } },
      },
    },
    {
      servers: [{ url: "https://api.test/v1" }],
      components: {
        schemas: { Animal: object({ age: { type: ["integer", "null"], exclusiveMinimum: 0, examples: [3] } }) },
        securitySchemes: {
          basic: { type: "http", scheme: "Basic" },
          oauth: { type: "oauth2", flows: { clientCredentials: { tokenUrl: "/t", scopes: { r: "Read" } } } },
        },
      },
    },
  );
  expect([await verdicts(two, three), await verdicts(three, two)]).toEqual([[], []]);
});

describe("renames", () => {
  const pairing = async (old, now) =>
    (
      await changesOf(
        receiving(object(old), { Address: object({ city: string }, { description: "A postal address" }) }),
        receiving(object(now), { Address: object({ city: string }, { description: "A postal address" }) }),
      )
    ).find(({ confidence }) => confidence)?.confidence;
  const said = (description) => ({ ...string, description });

  test.each([
    [{ user_id: string }, { userId: string }, 0.98],
    [{ qty: integer }, { quantity: integer }, 0.9],
    [{ name: string }, { fullName: string }, 0.85],
    [{ blurb: said("Shown under the title.") }, { teaser: said("Shown under the title.") }, 0.9],
    [{ ticket: said("The lookup key") }, { code: said("The public lookup key") }, 0.8],
  ])("%j becomes %j", async (old, now, confidence) => {
    expect(await pairing(old, now)).toBe(confidence);
  });

  test.each([
    [{ email: string }, { phone: string }],
    [{ createdAt: said("When the user was created") }, { updatedAt: said("When the user was updated") }],
    [{ price: integer }, { maxPrice: integer }],
    [{ billingAddress: ref("Address") }, { shippingAddress: ref("Address") }],
    [{ name: string }, { firstName: string, lastName: string }],
    [{ name: string }, { givenName: string, familyName: string }],
    [{ tag: string }, { tagCloud: integer }],
    [
      { a: said("An opaque id"), x: said("An opaque id") },
      { b: said("An opaque id"), x: said("An opaque id") },
    ],
  ])("%j and %j are unrelated", async (old, now) => {
    expect(await pairing(old, now)).toBeUndefined();
  });

  test("paths, parameters and enum values", async () => {
    const spec = (path, name, value) =>
      api({
        [path]: { get: { operationId: "find", parameters: [{ name, in: "query", schema: { enum: ["x", value] } }] } },
      });
    const changes = await changesOf(spec("/search", "page_size", "canceled"), spec("/find", "pageSize", "cancelled"));
    expect(changes.map(({ from, to }) => `${from} > ${to}`).sort()).toEqual([
      "GET /search > GET /find",
      "canceled > cancelled",
      "page_size > pageSize",
    ]);
    expect(await verdicts(api({ "/cats": { get: {} } }), api({ "/dogs": { get: {} } }))).toEqual([
      "breaking operation-removed",
      "safe operation-added",
    ]);
  });
});

describe("GraphQL", () => {
  const SDL = `type Query { user(id: ID!, limit: Int = 5): User, find(by: Filter): [Hit] }
type User { name: String!, role: Role }
type Team { size: Int }
union Hit = User | Team
input Filter { text: String, order: Order }
enum Role { ADMIN GUEST }
enum Order { UP DOWN }`;

  test.each([
    ["name: String!", "fullName: String!", "breaking field-renamed"],
    ["name: String!", "name: String", "breaking type-changed"],
    ["name: String!", 'name: String! @deprecated(reason: "Old")', "safe deprecation-changed"],
    ["name: String!", "name: String! @auth(role: ADMIN)", "risky directive-changed"],
    ["name: String!", '"Shown" name: String!', "text description-changed"],
    ["size: Int", "size: Int, lead(active: Boolean! = true): User", "safe field-added"],
    ["id: ID!", "id: ID", "safe type-changed"],
    ["id: ID!", "userId: ID!", "breaking argument-renamed"],
    ["id: ID!", "id: ID!, org: ID!", "breaking argument-added"],
    ["Int = 5", "Int = 6", "breaking default-changed"],
    ["text: String", "text: String, exact: Boolean! = false", "safe field-added"],
    ["ADMIN GUEST", "ADMIN GUEST OWNER", "risky enum-value-added"],
    ["ADMIN GUEST", "ADMIN", "safe enum-value-removed"],
    ["UP DOWN", "UP DOWN RANDOM", "safe enum-value-added"],
    ["UP DOWN", "UP", "breaking enum-value-removed"],
    ["User | Team", "User", "breaking variant-removed"],
    ["input Filter", "input Filter @oneOf", "breaking constraint-changed"],
    ["enum Order", "type Mutation { ping(a: Int): Int } enum Order", "safe schema-added"],
  ])("%s to %s is one change: %s", async (from, to, verdict) => {
    expect(await verdicts(SDL, SDL.replace(from, to))).toEqual([verdict]);
  });

  test("a change names its root fields and its line", async () => {
    expect(await changesOf(SDL, SDL.replace("size: Int", "size: Float"))).toMatchObject([
      { operations: ["Query.find"], line: 3, pointer: "/Team/size" },
    ]);
  });

  test("extensions, repeated types and introspection are spellings", async () => {
    const split = `${SDL.replace(", role: Role", "").replace(", find(by: Filter): [Hit]", "")}\nextend type User { role: Role }\ntype Query { find(by: Filter): [Hit] }`;
    const rich = SDL.replace("limit: Int = 5", 'limit: Int = 5 @deprecated(reason: "No")').replace(
      "type Team",
      '"People" type Team @key(fields: "size")',
    );
    const introspection = graphqlSync({
      schema: buildSchema(rich.replace(' @key(fields: "size")', "")),
      source: getIntrospectionQuery({ descriptions: false }),
    });
    expect([
      await verdicts(SDL, split),
      await verdicts(rich, introspection),
      await verdicts(introspection, rich),
    ]).toEqual([[], [], []]);
    expect(await verdicts(introspection, rich.replace("size: Int", "size: Int, rank: Int"))).toEqual([
      "safe field-added",
    ]);
  });
});

test("a form field's encoding is breaking only when the field was there before", async () => {
  const form = (properties, encoding) =>
    post({
      requestBody: { content: { "application/x-www-form-urlencoded": { schema: object(properties), encoding } } },
    });
  const [map, deep] = [object({}), { style: "deepObject", explode: true }];
  const old = form({ a: map });
  expect(await verdicts(old, form({ a: map }, { a: deep }))).toEqual(["breaking serialization-changed"]);
  expect(await worst(old, form({ a: map, b: map }, { b: deep }))).toBe("safe");
});
