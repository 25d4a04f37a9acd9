import { describe, expect, test } from "vitest";
import { commit, docdrift, folder, read, repository } from "../support/cli.js";
import { ORDERS_PAGE, renameIn, shopSpec } from "../support/shop.js";
import { changesOf, integer, object, receiving, ref, string } from "../support/specs.js";

const renamesIn = (changes) =>
  changes
    .filter(({ code }) => /^(?!schema).*-renamed/.test(code))
    .map((one) => `${one.from} ${one.to} ${one.confidence}`);
const said = (description) => ({ ...string, description });
const person = object({ email: string });

describe("the same referenced schema", () => {
  const pairs = async (old, now, before = { Person: person }, after = before) =>
    renamesIn(await changesOf(receiving(object(old), before), receiving(object(now), after)));

  test("pairs the only removal and addition", async () => {
    expect(await pairs({ holder: ref("Person") }, { guest: ref("Person") })).toEqual(["holder guest 0.8"]);
  });

  test("pairs a name that follows its renamed schema", async () => {
    const now = { guest: ref("Guest"), agency: string };
    expect(await pairs({ holder: ref("Holder") }, now, { Holder: person }, { Guest: person })).toEqual([
      "holder guest 0.85",
    ]);
  });

  test.each([
    [{ created_by: ref("Person") }, { approved_by: ref("Person") }],
    [{ sender: ref("Person") }, { recipient: ref("Person") }],
    [{ holder: ref("Person") }, { guest: ref("Person"), agent: ref("Person") }],
    [{ holder: ref("Person") }, { guests: { type: "array", items: ref("Person") } }],
    [{ holder: ref("Person") }, { firm: ref("Firm") }],
    [{ holder: ref("Id") }, { route: ref("Id") }],
    [
      { holder: { ...ref("Person"), description: "Who pays" } },
      { guest: { ...ref("Person"), description: "Sits on deck" } },
    ],
  ])("%j does not become %j", async (old, now) => {
    expect(await pairs(old, now, { Person: person, Firm: object({ email: string }), Id: string })).toEqual([]);
  });

  test("holds for GraphQL, but not for what a query returns", async () => {
    const schema = (field, query) =>
      `type Query { ${query}: Trip } type Trip { ${field}: Person } type Person { id: ID }`;
    const page = { "old.graphql": schema("holder", "cheapest"), "new.graphql": schema("guest", "busiest") };
    const { stdout } = await docdrift(folder(page), ["diff", "old.graphql", "new.graphql", "--format", "json"]);
    expect(renamesIn(JSON.parse(stdout).changes)).toEqual(["holder guest 0.8"]);
  });
});

describe("the same pair in several schemas", () => {
  const spec = (all) => receiving(object(Object.fromEntries(all.map((fields, i) => [`part${i}`, object(fields)]))));
  const pairs = async (old, now) => renamesIn(await changesOf(spec(old), spec(now)));
  const [holder, guest] = [{ holder: string }, { guest: string }];

  test("pairs, and carries its words to a longer name", async () => {
    expect(
      await pairs([holder, holder, { notify_holder: integer }], [guest, guest, { notify_guest: integer }]),
    ).toEqual(["holder guest 0.8", "holder guest 0.8", "notify_holder notify_guest 0.85"]);
  });

  test.each([
    ["once", [holder], [guest]],
    ["with a rival", [holder, holder], Array(2).fill({ guest: string, agency: string })],
    [
      "where the new name also arrives alone",
      [holder, holder, { id: string }],
      [guest, guest, { id: string, ...guest }],
    ],
    ["of another type", [holder, holder], Array(2).fill({ guest: integer })],
    ["described unlike", Array(2).fill({ holder: said("Who pays") }), Array(2).fill({ guest: said("Sits on deck") })],
    ["of two roles", Array(2).fill({ created_at: string }), Array(2).fill({ updated_at: string })],
  ])("does not pair %s", async (_, old, now) => {
    expect(await pairs(old, now)).toEqual([]);
  });
});

describe("with a config", () => {
  const base = { openapi: { published: "old.json" }, docsite: "." };
  const run = (old, now, config) =>
    docdrift(folder({ "old.json": old, "new.json": now, "docdrift.yaml": { ...base, ...config } }), [
      ...["diff", "old.json", "new.json", "--config", "docdrift.yaml", "--format", "json"],
    ]);
  const changes = async (...given) => JSON.parse((await run(...given)).stdout).changes;
  const changed = shopSpec(({ components: { schemas }, paths }) => {
    for (const name of ["NewOrder", "Order"]) {
      renameIn(schemas[name].properties, "quantity", "qty");
      schemas[name].properties.units = string;
    }
    schemas.State.enum[1] = "settled";
    paths["/slips/{id}"] = { put: { responses: { 204: { description: "Done" } } } };
    delete paths["/orders/{id}/receipt"];
  });

  test("a declared rename beats an inferred one, within its owner", async () => {
    const renames = [
      { from: "quantity", to: "units", in: "Order" },
      { from: "paid", to: "settled" },
      { from: "GET /orders/{id}/receipt", to: "PUT /slips/{id}" },
    ];
    expect(renamesIn(await changes(shopSpec(), changed, { renames })).sort()).toEqual([
      "GET /orders/{id}/receipt PUT /slips/{id} 1",
      "paid settled 1",
      "quantity qty 0.9",
      "quantity units 1",
    ]);
  });

  test.each([{ from: "a" }, { from: "a", to: "a" }])("the entry %j is refused", async (entry) => {
    expect((await run(shopSpec(), changed, { renames: [entry] })).stderr).toMatch(
      /docdrift.yaml:\d+: `renames\[0\].to`/,
    );
  });

  test("a removal that is ignored by its id stays a removal", async () => {
    const spec = (fields) => receiving(object(fields), { Person: person });
    const old = spec({ holder: ref("Person") });
    const [{ id }] = await changesOf(old, spec({}));
    const left = await changes(old, spec({ guest: ref("Person") }), { ignore: [{ id }] });
    expect(left.map(({ code }) => code)).toEqual(["property-added"]);
  });
});

test("a rename that was certain stays so through a second rename and a look-alike", async () => {
  const named = (...names) =>
    shopSpec(({ components: { schemas } }) => {
      const { properties } = schemas.NewOrder;
      for (const name of names) properties[name] = properties.note;
      delete properties.note;
    });
  const config = { openapi: { published: "openapi.json" }, docsite: "docs" };
  const dir = repository({ "docdrift.yaml": config, "openapi.json": shopSpec(), "docs/orders.md": ORDERS_PAGE });
  for (const names of [["remark"], ["comment"], ["comment", "label"]]) commit(dir, { "openapi.json": named(...names) });
  await docdrift(dir, ["fix", "--base", "HEAD~3"]);
  expect(read(dir, "docs/orders.md")).toContain('"comment": "no bag"');
});
