import { expect, test } from "vitest";
import { check, staleIn } from "../../support/pages.js";
import { renameNote, requireKey, shopSpec } from "../../support/shop.js";

const order = (body) => `´´´sh\ncurl https://api.shop.test/orders -d '${body}'\n´´´\n`;
const fields = (spec, name = "NewOrder") => spec.components.schemas[name].properties;
const found = async (change, page, old = shopSpec()) => staleIn(old, shopSpec(change), page.replaceAll("´", "`"));
const withBody = (schema) => (spec) => {
  spec.paths["/orders"].post.requestBody.content["application/json"].schema = schema;
  delete spec.components.schemas.NewOrder;
};

test("a finding says why", async () => {
  const { findings } = await found(renameNote, `${order('{"item": "tea", "note": "x"}')}\nThe ´note´ is optional.`);
  expect(findings.map(({ why }) => why)).toEqual([
    "in a request to POST /orders",
    "a request or example in its section has it",
  ]);
});

test("a fix needs its owner shown, not merely unopposed", async () => {
  const { findings } = await found(renameNote, "# Start\n\nCall ´POST /orders´.\n\n# More\n\nRead the ´note´ field.");
  expect(findings.map(({ line, fix }) => [line, fix])).toEqual([[7, undefined]]);
});

test.each([{ type: "object" }, { type: "object", additionalProperties: {} }, {}])(
  "a body that becomes %j still takes every old field",
  (schema) =>
    check(withBody(schema), `${order('{"item": "tea", "note": "x"}')}\n- ´item´: what\n- ´quantity´: how many\n`),
);

test("a value that a sibling enum still has is a lead, unless its field is named", async () => {
  const old = shopSpec((spec) => {
    fields(spec, "Receipt").stage = { enum: ["open", "paid", "canceled", "void"] };
  });
  const now = structuredClone(old);
  now.components.schemas.State.enum.pop();
  await check(
    undefined,
    "# Start\n\nCall ´GET /orders´.\n\n- ´open´: new\n- ´paid´: done\n?- ´canceled´: off\n\n!Ask for ´state=canceled´.",
    { old, now },
  );
});

test("a refused value is blamed on the change that refuses it", async () => {
  const old = shopSpec((spec) => Object.assign(fields(spec).item, { pattern: "^[a-z]+$" }));
  const { findings, changes } = await found(
    (spec) => Object.assign(fields(spec).item, { enum: ["cup"] }),
    order('{"item": "tea"}'),
    old,
  );
  expect(findings.map(({ changeId }) => changes.find(({ id }) => id === changeId).severity)).toEqual(["breaking"]);
});

test.each([
  ["/^[a-z]+$/", 0],
  ["/[a-z]+$/i", 0],
  ["^[A-Z]+$", 1],
  ["/items/[a-z]+/", 1],
])("a new pattern %s refuses a value only if it can take any", async (pattern, count) => {
  const { findings } = await found((spec) => Object.assign(fields(spec).item, { pattern }), order('{"item": "tea"}'));
  expect(findings).toHaveLength(count);
});

test("a list where one value is wanted is one finding", async () => {
  const old = shopSpec((spec) => Object.assign(fields(spec), { item: {} }));
  expect((await found(undefined, order('{"item": [{"a": 1}, {"a": 2}, 3]}'), old)).findings).toHaveLength(1);
});

test("a field is not dropped when anything new stands beside it", async () => {
  const change = (spec) => {
    delete fields(spec).note;
    fields(spec).gift = { type: "boolean" };
  };
  const { findings } = await found(change, order('{"item": "tea", "note": "x"}'));
  expect(findings.map(({ message, fix }) => [message, fix])).toEqual([
    ["NewOrder.note is removed (new beside it: gift)", undefined],
  ]);
});

test.each([
  '<ParamField body="quantity" type="integer">\n!Up to 40.\n</ParamField>\n\n<ParamField body="item" type="string">\nOne of 40 teas.\n</ParamField>',
  '<ParamField body="quantity" type="integer">\n\nHow many.\n\n!Up to 40.\n\n</ParamField>\n\nWe have 40 teas.',
  "### ´item´\n\nOne of 40 teas.\n\n### ´quantity´\n\n!At most 40.",
])("an old limit is found on the line that states it", (text) => {
  const most = (maximum) =>
    shopSpec((spec) => ["NewOrder", "Order"].map((name) => Object.assign(fields(spec, name).quantity, { maximum })));
  return check(undefined, `Call ´POST /orders´.\n\n${text}`, { old: most(40), now: most(80), file: "docs/page.mdx" });
});

test("an example about all operations is not held against one", async () => {
  const retype = (spec) => Object.assign(fields(spec).note, { type: "integer" });
  const example = '\n\n´´´json\n{"item": "tea", "quantity": 1, "note": "x"}\n´´´';
  const old = shopSpec((spec) => delete spec.components.schemas.Order.properties.note);
  const linesAfter = async (lead) => (await found(retype, lead + example, old)).findings.length;
  expect([await linesAfter("Like this:"), await linesAfter("All endpoints take this:")]).toEqual([1, 0]);
});

test("a changed operationId is not a hand-written SDK's method", () =>
  check(
    (spec) => Object.assign(spec.paths["/orders"].post, { operationId: "createOrder_v1" }),
    "---\n!operationId: createOrder\n---\n\nUse ´createOrder´ from the SDK.\n\n!The ´createOrder´ operation is slow.",
  ));

test("a path without its slash may be a folder", async () => {
  const old = shopSpec((spec) => Object.assign(spec.paths, { "/drafts/{id}": spec.paths["/orders"] }));
  await check(undefined, "It starts in ´drafts/old´.\n\n!Call ´/drafts/7´.", { old, now: shopSpec() });
});

test("a page gets one lead for each cause", async () => {
  const page =
    "# Steps\n\nCall ´POST /orders´, then ´GET /orders/{id}/receipt´.\n\n# More\n\nSet ´note´.\n\nTrim ´note´.\n";
  expect((await found(renameNote, page)).leads).toMatchObject([
    { line: 7, reason: expect.stringContaining("(also line 9)") },
  ]);
});

const SHOP = "type Query { tin: Tin } type Tin { id: ID } type Mutation { fill: Tin seal: Tin } type Lid { id: ID }";

test("a one-word type is found where the page calls it one or lists it with others", () =>
  check(
    undefined,
    "!The ´Lid´ type is flat.\n\nA Lid fits.\n\n- ´Tin´: a box\n- ´Query´: the root\n!- ´Lid´: its top",
    {
      old: SHOP,
      now: SHOP.replace("type Lid { id: ID }", ""),
    },
  ));

test("a response is not cut while its request stays", async () => {
  const page =
    '´´´graphql\nmutation {\n  fill { id }\n!  seal { id }\n}\n´´´\n\n´´´json\n{ "data": {\n  "fill": { "id": "1" },\n!  "seal": { "id": "1" }\n} }\n´´´\n';
  expect(await check(undefined, page, { old: SHOP, now: SHOP.replace("seal: Tin", "") })).toBe(
    page.replace(/^!/gm, ""),
  );
});

test("a type whose fields all lead back to it is opened once", () => {
  const chain = (more) =>
    `type Query { tin: Tin } type Tin { ${more} ${Array.from({ length: 80 }, (_, i) => `with${i}(n: Int): Tin`).join(" ")} }`;
  return check(undefined, "´´´graphql\n{ tin { with1(n: 1) { id } } }\n´´´\n\n!Read ´size´.", {
    old: chain("id: ID size: Int"),
    now: chain("id: ID"),
  });
});

test("a name that hundreds of schemas have is found where the page points", () => {
  const crowd = (spec) => {
    for (let i = 0; i < 300; i++) spec.components.schemas[`Thing${i}`] = { properties: { note: { type: "string" } } };
  };
  return check(
    undefined,
    "# Orders\n\n!Call ´POST /orders´ with a ´note´.\n\n# Things\n\nA ´Thing7´ keeps its ´note´.",
    {
      old: shopSpec(crowd),
      now: shopSpec((spec) => [crowd, renameNote].map((change) => change(spec))),
    },
  );
});

test("a request that shows its credentials is no lead when they become required", () =>
  check(
    requireKey,
    "´´´sh\ncurl https://api.shop.test/orders -H 'X-Key: k' -d item=tea\n?curl https://api.shop.test/orders -d item=tea\n´´´\n",
  ));

test("one changed owner among many is no lead", () => {
  const crowd = (spec) => {
    for (const name of "ABCD") spec.components.schemas[name] = { properties: { placed_at: { type: "string" } } };
  };
  const now = shopSpec(crowd);
  delete now.components.schemas.A.properties.placed_at;
  return check(undefined, "Sort by ´placed_at´.", { old: shopSpec(crowd), now });
});

test("the docs of an earlier release are left alone", async () => {
  const page = "Call `POST /orders` with a `note`.";
  const foundIn = async (file) => (await staleIn(shopSpec(), shopSpec(renameNote), page, file)).findings.length;
  expect([await foundIn("docs/sdk/v2.6.3/a.md"), await foundIn("docs/sdk/v2/a.md")]).toEqual([0, 1]);
});

test("a removed union is found by its own name, under any heading", () => {
  const named = (name) =>
    shopSpec(({ components: { schemas } }) => {
      schemas[name] = { oneOf: ["Order", "Receipt"].map((one) => ({ $ref: `#/components/schemas/${one}` })) };
      schemas.NewOrder.properties.copy = { $ref: `#/components/schemas/${name}` };
    });
  return check(undefined, "# From the CLI\n\n!Pass a PaperTrailItem.", {
    old: named("PaperTrailItem"),
    now: shopSpec(),
  });
});

test("a method is tied to the one operation whose request is named after it", () => {
  const old = shopSpec((spec) => {
    const properties = { box_size: { type: "integer" }, tape_color: { type: "string" } };
    spec.components.schemas.WrapGiftRequest = { type: "object", properties };
    const content = { "application/json": { schema: { $ref: "#/components/schemas/WrapGiftRequest" } } };
    spec.paths["/orders/parcels"] = { post: { requestBody: { content }, responses: {} } };
  });
  const now = structuredClone(old);
  delete now.paths["/orders/parcels"];
  const page =
    "´´´python\nfrom shop import Shop\nclient = Shop()\nclient.orders.list()\n!client.wrap_gift(box_size=1, tape_color='red')\n´´´\n";
  return check(undefined, page, { old, now });
});
