import { describe, expect, test } from "vitest";
import {
  api,
  changesOf,
  content,
  integer,
  object,
  post,
  ref,
  sending,
  string,
  verdicts,
  worst,
} from "../../support/specs.js";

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
