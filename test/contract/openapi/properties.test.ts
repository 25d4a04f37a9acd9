import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { changesOf, ref, sending, synced } from "../../support/specs.js";

const SETTINGS = { seed: 20261220, numRuns: Number(process.env.PROPERTY_RUNS ?? 400) };
const NAMES = ["a", "size", "constructor", "type", "x-note"];
const optional = (fields) => fc.record(fields, { requiredKeys: ["type"], noNullPrototype: true });
const small = fc.integer({ min: 1, max: 5 });

const { schema } = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 3 },
    optional({
      type: fc.constantFrom("string", ["string", "null"]),
      minLength: small,
      maxLength: small,
      pattern: fc.constantFrom("^a", "b$"),
      description: fc.constantFrom("One", "a: #b\nTwo"),
    }),
    optional({
      type: fc.constantFrom("integer", "number"),
      minimum: small,
      exclusiveMaximum: small,
      multipleOf: fc.constantFrom(2, 3, 4),
    }),
    optional({ type: fc.constant("string"), enum: fc.subarray(["a", "ab", "no", "2020-01-01"], { minLength: 1 }) }),
    fc.record(
      { type: fc.constant("array"), items: tie("schema"), maxItems: small, uniqueItems: fc.constant(true) },
      { requiredKeys: ["type", "items"], noNullPrototype: true },
    ),
    tie("object"),
    fc
      .tuple(fc.constantFrom("oneOf", "anyOf"), tie("object"), tie("object"))
      .map(([kind, ...branches]) => ({ [kind]: branches.map((one, i) => ({ ...one, title: `Branch ${i}` })) })),
  ),
  object: fc
    .tuple(
      fc.dictionary(fc.constantFrom(...NAMES), tie("schema"), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
      fc.subarray(NAMES),
      fc.boolean(),
    )
    .map(([properties, required, isClosed]) => ({
      type: "object",
      properties,
      required: required.filter((name) => Object.hasOwn(properties, name)),
      ...(isClosed && { additionalProperties: false }),
    })),
}));

const choices = fc.infiniteStream(fc.nat(), { noHistory: true }).map((stream) => (n) => stream.next().value % n);
const copy = (value) => JSON.parse(JSON.stringify(value));
const innerOf = (one) => [
  ...Object.values(one.properties ?? {}),
  ...(one.items ? [one.items] : []),
  ...(one.oneOf ?? one.anyOf ?? []),
];
const allOf = (one) => [one, ...innerOf(one).flatMap(allOf)];

/** The same meaning in other words: references, allOf, 3.0 keywords, defaults and order. */
function respell(one, choose, components) {
  let next = Object.fromEntries(choose(2) ? Object.entries(one).reverse() : Object.entries(one));
  const inner = (value) => respell(value, choose, components);
  if (next.properties)
    next.properties = Object.fromEntries(
      Object.entries(next.properties)
        .map(([name, value]) => [name, inner(value)])
        .reverse(),
    );
  if (next.items) next.items = inner(next.items);
  for (const key of ["oneOf", "anyOf"]) if (next[key]) next[key] = next[key].map(inner).reverse();
  for (const key of ["required", "enum"]) if (next[key]) next[key] = next[key].toReversed();
  if (next.enum?.length === 1 && choose(2)) next = { ...next, enum: undefined, const: next.enum[0] };
  if (next.exclusiveMaximum && choose(2)) next = { ...next, maximum: next.exclusiveMaximum, exclusiveMaximum: true };
  if (Array.isArray(next.type))
    next = choose(2)
      ? { ...next, type: "string", nullable: true }
      : { anyOf: [{ type: "null" }, { ...next, type: "string" }] };
  if (choose(4) === 0) next = { deprecated: false, readOnly: false, minProperties: 0, ...next };
  if (next.properties && !("additionalProperties" in next) && choose(2)) {
    const { properties, ...rest } = next;
    next = { ...rest, allOf: Object.entries(properties).map((entry) => ({ properties: Object.fromEntries([entry]) })) };
  }
  if (choose(3) > 0) return next;
  const name = `Part${Object.keys(components).length}`;
  components[name] = next;
  return choose(2) ? ref(name) : { allOf: [ref(name)] };
}

function respelled(one, choose) {
  const components = {};
  const spec = copy(sending(respell(one, choose, components), components));
  return choose(2)
    ? dump(spec, { flowLevel: choose(2) ? -1 : 8, noArrayIndent: choose(2) > 0 })
    : JSON.stringify(spec, null, choose(3));
}

const toggle = (key, value) => (one) => (key in one ? delete one[key] : Object.assign(one, { [key]: value }));
const shift = (key) => (one, choose) =>
  Object.assign(one, { [key]: (one[key] ?? 2) + (choose(2) || one[key] === 1 ? 1 : -1) });
const MUTATIONS = {
  string: [
    shift("maxLength"),
    shift("minLength"),
    toggle("pattern", "^a"),
    toggle("enum", ["a"]),
    (one) => Object.assign(one, { enum: [...(one.enum ?? []), "zebra"] }),
    toggle("description", "New"),
  ],
  integer: [
    shift("minimum"),
    shift("exclusiveMaximum"),
    shift("multipleOf"),
    (one) => Object.assign(one, { type: "number" }),
  ],
  number: [
    shift("minimum"),
    toggle("multipleOf", 2),
    (one) => Object.assign(one, { type: "integer" }),
    (one) => Object.assign(one, { type: "boolean" }),
  ],
  array: [shift("maxItems"), shift("minItems"), toggle("uniqueItems", true)],
  object: [
    toggle("additionalProperties", false),
    shift("maxProperties"),
    (one) => Object.assign(one.properties, { added: { type: "boolean" } }),
    (one) => {
      const [name] = Object.keys(one.properties);
      one.required = one.required.includes(name)
        ? one.required.filter((other) => other !== name)
        : [...one.required, name];
    },
    (one) => {
      const [name] = Object.keys(one.properties);
      delete one.properties[name];
      one.required = one.required.filter((other) => other !== name);
    },
  ],
  undefined: [
    (one) => (one.oneOf ?? one.anyOf).pop(),
    (one) => (one.oneOf ?? one.anyOf).push({ type: "object", title: "Another" }),
  ],
};

function mutated(one, choose) {
  const result = copy(one);
  const all = allOf(result);
  const target = all[choose(all.length)];
  const mutations = MUTATIONS[[target.type].flat()[0]];
  mutations[choose(mutations.length)](target, choose);
  return result;
}

/** A value shaped like the schema, which may or may not be valid. */
function sampleOf(one, choose) {
  const pick = (values) => values[choose(values.length)];
  if (!one.type) return sampleOf(pick(one.oneOf ?? one.anyOf), choose);
  if (one.type === "array") return Array.from({ length: choose(4) }, () => sampleOf(one.items, choose));
  if (one.type !== "object")
    return pick(
      one.enum ??
        (one.type.includes("string") ? ["", "a", "ab", "abb", "bbbb", "aaaab", null] : [0, 1, 2, 3, 4, 6, 1.5]),
    );
  return Object.fromEntries(
    Object.entries(one.properties).flatMap(([name, inner]) =>
      one.required.includes(name) || choose(2) ? [[name, sampleOf(inner, choose)]] : [],
    ),
  );
}

test("a spec never drifts from a respelling of itself", () =>
  fc.assert(
    fc.asyncProperty(schema, choices, async (one, choose) => {
      expect((await changesOf(respelled(one, choose), respelled(one, choose))).map(({ message }) => message)).toEqual(
        [],
      );
    }),
    SETTINGS,
  ));

test("any real mutation is drift", () =>
  fc.assert(
    fc.asyncProperty(schema, choices, async (one, choose) => {
      expect(await changesOf(respelled(one, choose), respelled(mutated(one, choose), choose))).not.toEqual([]);
    }),
    SETTINGS,
  ));

test("when ajv accepts a request under the old schema and refuses it under the new, the verdict is breaking or risky", async () => {
  const ajv = new Ajv2020({ strict: false, ownProperties: true });
  let witnessed = 0;
  await fc.assert(
    fc.asyncProperty(schema, choices, async (one, choose) => {
      const next = mutated(one, choose);
      const [before, after] = [ajv.compile(one), ajv.compile(next)];
      const witness = Array.from({ length: 40 }, () => [sampleOf(one, choose)]).find(
        ([sample]) => before(sample) && !after(sample),
      );
      if (!witness) return;
      witnessed++;
      expect((await changesOf(respelled(one, choose), respelled(next, choose)))[0]?.severity).toMatch(/breaking|risky/);
    }),
    SETTINGS,
  );
  expect(witnessed).toBeGreaterThan(SETTINGS.numRuns / 8);
});

test("after a sync there is no drift, and the comment is still there", () =>
  fc.assert(
    fc.asyncProperty(schema, choices, async (one, choose) => {
      const text = respelled(one, choose);
      const [old, now] = [text.startsWith("{") ? text : `# Kept\n${text}`, respelled(mutated(one, choose), choose)];
      const result = (await synced({ old, now }, "old", "now")).old;
      expect([await changesOf(result, now), result.startsWith(old.slice(0, 1))]).toEqual([[], true]);
    }),
    SETTINGS,
  ));
