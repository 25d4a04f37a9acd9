import { describe, expect, test } from "vitest";
import {
  api,
  content,
  integer,
  object,
  post,
  receiving,
  ref,
  sending,
  string,
  verdicts,
  worst,
} from "../../support/specs.js";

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
