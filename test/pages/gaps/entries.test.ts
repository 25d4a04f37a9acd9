import { describe, expect, test } from "vitest";
import { filled, staleIn } from "../../support/pages.js";
import { addPath, renameNote, requireCurrency, shopSpec } from "../../support/shop.js";

const BOXES = { type: "integer", description: "How many boxes to use.", default: 1 };
const add =
  (field = BOXES, name = "boxes") =>
  (spec) => {
    spec.components.schemas.NewOrder.properties[name] = field;
  };
const CALL = "Send these to ´POST /orders´:\n\n";

/** The lines that start with `»` are the ones to be added. */
async function adds(change, marked, options = {}) {
  const { text } = await filled(change, marked.replace(/\n».*/g, ""), options);
  expect(text).toBe(marked.replaceAll("»", ""));
}
const gapsIn = async (change, page, options = {}) =>
  (await filled(change, page, options)).gaps.map(({ name, fix }) => [name, Boolean(fix)]);

describe("a new field gets an entry like its siblings'", () => {
  test.each([
    [
      "an aligned table",
      `| Field      | Type    | Required | Default | Description                 |
| ---------- | ------- | -------- | ------- | --------------------------- |
| ´item´     | string  | Yes      |         | What to send.               |
| ´quantity´ | integer | No       | ´2´     | How many.                   |
| ´note´     | string  | No       |         | For the packer.             |
»| ´boxes´    | integer | No       | ´1´     | How many boxes to use.      |

More text.`,
    ],
    [
      "a table's spellings",
      `Name|Description|Type|Required
--|--|--|--
**item**|what to send|´str´|✅
**quantity**|how many|´float´|❌
**note**|for the packer|´str´|❌
»**boxes**|how many boxes to use|´int´|❌`,
    ],
    [
      "a list",
      `- ´item´: what to send
- ´quantity´: (optional) how many
- ´note´: (optional) for the packer,
  who may be in a hurry
»- ´boxes´: (optional) how many boxes to use
`,
    ],
    [
      "a spaced list with types",
      `* **item** (string, required) - What to send.

* **quantity** (integer, optional, default: 2) - How many.

* **note** (string, optional) - For the packer.
»
»* **boxes** (integer, optional, default: 1) - How many boxes to use.
`,
    ],
    [
      "definitions",
      "´item´\n: What to send.\n\n´quantity´\n: How many.\n\n´note´\n: For the packer.\n»\n»´boxes´\n»: How many boxes to use.\n",
    ],
    [
      "a list with types in italics",
      "- ´item´ _Tea_ - What.\n- ´quantity´ _number_ - How many.\n- ´note´ _Text | None_ - Why.\n»- ´boxes´ _number_ - How many boxes to use.\n",
    ],
    [
      "headings",
      "### item\n\nWhat to send.\n\n### quantity\n\nHow many.\n\n### note\n\nFor the packer.\n»\n»### boxes\n»\n»How many boxes to use.\n\n## Next\n",
    ],
    [
      "an HTML table",
      `<table>
  <tr><th>Field</th><th>Description</th></tr>
  <tr><td><code>item</code></td><td>What.</td></tr>
  <tr><td><code>quantity</code></td><td>How many.</td></tr>
  <tr><td><code>note</code></td><td>Why.</td></tr>
»  <tr><td><code>boxes</code></td><td>How many boxes to use.</td></tr>
</table>`,
    ],
    [
      "components",
      `<ParamField body="item" type="string" required>
  What to send.
</ParamField>
<ParamField body="quantity" type="integer" default={2}>
  How many.
</ParamField>
<ParamField body="note" type="string" placeholder="Hi">
  For the packer.
</ParamField>
»<ParamField body="boxes" type="integer" default={1}>
»  How many boxes to use.
»</ParamField>
`,
    ],
  ])("%s", (_, text) => adds(add(), CALL + text));

  test.each([
    `.. list-table::

   * - Field
     - Description
   * - ´´item´´
     - What.
   * - ´´quantity´´
     - How many.
   * - ´´note´´
     - Why.
»   * - ´´boxes´´
»     - How many boxes to use.
`,
    `+----------+-------------------------+
| Field    | Description             |
+==========+=========================+
| item     | What.                   |
+----------+-------------------------+
| quantity | How many.               |
+----------+-------------------------+
| note     | Why.                    |
»+----------+-------------------------+
»| boxes    | How many boxes to use.  |
+----------+-------------------------+
`,
  ])("reStructuredText", (text) => adds(add(), `Call ´´POST /orders´´.\n\n${text}`, { file: "docs/page.rst" }));

  const LIST = `${CALL}- ´item´: What.\n- ´quantity´: How many.\n- ´note´: Why.\n`;

  test("it keeps the spec's order, and the page's line ends", async () => {
    const second = (spec) => {
      const { item, ...rest } = spec.components.schemas.NewOrder.properties;
      spec.components.schemas.NewOrder.properties = { item, boxes: BOXES, ...rest };
    };
    expect((await filled(second, LIST.replaceAll("\n", "\r\n"))).text).toContain(
      "What.\r\n- ´boxes´: How many boxes to use.\r\n- ´quantity´",
    );
  });

  const TABLE = "| Field | Description |\n|-|-|\n| ´item´ | What. |\n| ´quantity´ | Many. |\n| ´note´ | Why. |\n";
  const ROW = "»| ´boxes´ | How many boxes to use. |\n";
  const field = (name, body = "Some.") => `<ParamField body="${name}" type="string">${body}</ParamField>\n`;

  test.each([
    ["a list in a tab", `<Tab>\n${LIST}»- ´boxes´: How many boxes to use.\n</Tab>\n`],
    ["a list in a callout", `:::note\n${LIST}»- ´boxes´: How many boxes to use.\n:::\n`],
    [
      "headings in a tab",
      `${CALL}<Tab>\n\n### item\n\nWhat.\n\n### quantity\n\nMany.\n\n### note\n\nWhy.\n»\n»### boxes\n»\n»How many boxes to use.\n\n</Tab>\n`,
    ],
    ["a table indented in a tab", `${CALL}<Tab>\n${(TABLE + ROW).replace(/^(»?)\|/gm, "$1    |")}</Tab>\n`],
    ["a full list after “including”", `${LIST.replace("´:\n", "´, including:\n")}»- ´boxes´: How many boxes to use.\n`],
    ["descriptions that open with a flag", CALL + (TABLE + ROW).replace(/\| (Many|Why|How)/g, "| Optional. $1")],
  ])("it stays with %s", (_, page) => adds(add(), page));

  test.each([
    [
      "a table on one line",
      `${CALL}<table><tr><th>Field</th><th>Description</th></tr>${["item", "quantity", "note"].map((name) => `<tr><td><code>${name}</code></td><td>Some.</td></tr>`).join("")}</table>`,
    ],
    [
      "a component that closes its parent",
      `${CALL}<Tab>\n${field("item")}${field("quantity")}${field("note").trim()}</Tab>`,
    ],
    ["a list that is counted", LIST.replace("these", "these three fields")],
  ])("it is not written into %s", async (_, page) => expect(await gapsIn(add(), page)).toEqual([["boxes", false]]));

  test("it joins a sentence that lists the fields", async () =>
    expect((await filled(add(), `${CALL}The body has ´item´, ´quantity´ and ´note´.`)).text).toContain(
      "´note´ and ´boxes´.",
    ));

  test("its flag is the contract's, though a sibling's is not", () =>
    adds(
      add(),
      `${CALL}| Field | Required |\n|-|-|\n| ´item´ | Yes |\n| ´quantity´ | No |\n| ´note´ | Yes |\n»| ´boxes´ | No |`,
    ));

  test("a table of parameters is not a response's", async () => {
    const ticket = (more) =>
      shopSpec((spec) => {
        spec.components.schemas.TicketResponse = { properties: { ticket_id: BOXES, desk_id: BOXES, ...more } };
        spec.components.schemas.Order.properties.ticket = { $ref: "#/components/schemas/TicketResponse" };
      });
    const page = "| Parameter | Required |\n|-|-|\n| ´ticket_id´ | No |\n| ´desk_id´ | No |";
    const versions = { old: ticket({}), now: ticket({ boxes: BOXES }) };
    expect(await gapsIn(undefined, page, versions)).toEqual([]);
    expect(await gapsIn(undefined, `It returns:\n\n${page}`, versions)).toEqual([["boxes", true]]);
  });

  test("it may come first", () => {
    const first = ({ components: { schemas } }) => {
      schemas.NewOrder.properties = { boxes: BOXES, ...schemas.NewOrder.properties };
    };
    return adds(first, CALL + TABLE.replace("|-|-|\n", `|-|-|\n${ROW}`));
  });

  test("it is spelled as an SDK's page spells the others", () => {
    const now = shopSpec((spec) => [renameNote, add(BOXES, "box_count")].map((change) => change(spec)));
    const page = CALL + (TABLE + ROW).replace("note", "packingNote").replace("´boxes", "´boxCount");
    return adds(undefined, page, { old: shopSpec(renameNote), now });
  });

  test("nested entries go under their own parent", async () => {
    const text = { type: "string", description: "Some." };
    const address = (more) => add({ type: "object", properties: { city: text, street: text, ...more } }, "address");
    const versions = {
      old: shopSpec(address({})),
      now: shopSpec((spec) => [address({ zip: text }), add(text, "gift")].map((change) => change(spec))),
    };
    const list = "- ´address´: Some.\n  - ´city´: Some.\n  - ´street´: Some.\n»  - ´zip´: Some.\n»- ´gift´: Some.\n";
    await adds(undefined, LIST + list, versions);
    const rows =
      "| ´address´ | Some. |\n| ´address.city´ | Some. |\n| ´address.street´ | Some. |\n»| ´address.zip´ | Some. |\n»| ´gift´ | Some. |\n";
    await adds(undefined, CALL + TABLE + rows, versions);
    const inner = `\n<Expandable>\n${field("city")}${field("street")}»${field("zip")}</Expandable>\n`;
    await adds(
      undefined,
      `${CALL}${field("item")}${field("quantity")}${field("note")}${field("address", inner)}»${field("gift")}`,
      versions,
    );
  });

  test("a parameter joins a table that also has the body's fields", () => {
    const query = (...names) =>
      shopSpec((spec) => {
        spec.paths["/orders"].post.parameters = names.map((name) => ({
          name,
          in: "query",
          description: "Some.",
          schema: { type: "string" },
        }));
      });
    const table = `| Field | Type |\n|-|-|\n${["item", "quantity", "note", "dry_run"].map((name) => `| ´${name}´ | string |\n`).join("")}»| ´lang´ | string |\n`;
    return adds(undefined, CALL + table, { old: query("dry_run"), now: query("dry_run", "lang") });
  });

  test("a group with few of the owner's names and many others is only a lead", async () => {
    const stamp = (spec) => Object.assign(spec.components.schemas.Order.properties, { boxes: BOXES });
    const page = ["item", "state", "placed_at", "since", "until"].map((name) => field(name)).join("");
    expect(await gapsIn(stamp, page.replaceAll("body=", "name="))).toEqual([]);
  });

  test("a table that a rename widens is realigned with its new row", async () => {
    const table =
      "| Field      | Description            |\n| ---------- | ---------------------- |\n| ´item´     | What.                  |\n| ´quantity´ | How many.              |\n| ´note´     | Why.                   |\n";
    const { text } = await filled((spec) => [renameNote, add()].map((change) => change(spec)), CALL + table);
    expect(text).toContain(
      "| ´packing_note´ | Why.                   |\n| ´boxes´        | How many boxes to use. |\n",
    );
  });

  test("a translated list, or a wrapper's table of some options and its own, is left to the agent", async () => {
    expect(await gapsIn(add(), `${CALL}- ´item´: 品物\n- ´quantity´: 数量\n- ´note´: 備考\n`)).toEqual([
      ["boxes", false],
    ]);
    const now = shopSpec((spec) => Object.assign(spec.components.schemas.Order.properties, { boxes: BOXES }));
    const rows = ["id", "state", "placed_at", "retries"].map((name) => `| ´${name}´ | string | Text. |`).join("\n");
    const table = `Call ´GET /orders´.\n\n| Option | Type | Description |\n|-|-|-|\n${rows}`;
    expect(await gapsIn(undefined, table, { now })).toEqual([["boxes", false]]);
  });

  test("without the contract's words there is no entry, and never a placeholder", async () => {
    expect(await gapsIn(requireCurrency, LIST)).toEqual([["currency", false]]);
    const table =
      "| Field | Since | Description |\n|-|-|-|\n| ´item´ | 1.0 | A. |\n| ´quantity´ | 1.1 | B. |\n| ´note´ | 2.0 | C. |";
    expect(await gapsIn(add(), CALL + table)).toEqual([["boxes", false]]);
  });

  test.each([
    ["hidden", add({ ...BOXES, "x-internal": true }), LIST],
    ["said to be internal", add({ ...BOXES, description: "Internal: do not set." }), LIST],
    ["left out of a tutorial's remarks on its sample", add(), LIST.replace("What.", "Here we choose tea.")],
    ["born deprecated", add({ ...BOXES, deprecated: true }), LIST],
    ["set by the server", add({ ...BOXES, readOnly: true }), LIST],
    ["left out of a list that picks a few", add(), LIST.replace("Send these", "Send the most common fields")],
    ["in a second list of the section", add(), `${LIST}\nRarely needed:\n\n- ´boxes´: Boxes.\n- ´note´: Why.\n`],
    [
      "another owner's",
      add(),
      "Call ´GET /orders´.\n\n- ´id´: Key.\n- ´item´: What.\n- ´quantity´: How many.\n- ´state´: Where.\n",
    ],
    ["not passed in a tutorial", add(), LIST.replace("Send these", "We pass these")],
    ["no metric", add(), `${CALL}| Metric | Type |\n|-|-|\n| ´item´ | a |\n| ´quantity´ | b |\n| ´note´ | c |`],
    ["beside the point of a sentence", add(), `${CALL}Search by ´item´, ´quantity´ or ´note´.`],
    ["in a list that is ignored", add(), LIST.replace("- ", "<!-- docdrift-ignore -->\n- ")],
  ])("nothing for a field that is %s", async (_, change, page) => expect(await gapsIn(change, page)).toEqual([]));

  test("a list of a few of many fields is a lead", async () => {
    const now = shopSpec((spec) => Object.assign(spec.components.schemas.Order.properties, { boxes: BOXES }));
    const { gaps, leads } = await staleIn(
      shopSpec(),
      now,
      "Call `GET /orders`.\n\n- `state`: Where.\n- `placed_at`: When.\n",
    );
    expect([gaps, leads.map(({ line }) => line)]).toEqual([[], [3]]);
  });

  test("a GraphQL field", () => {
    const schema = (more) => `type Query { tin: Tin } type Tin { id: ID size: Int lid: String ${more} }`;
    const table =
      "## Tin\n\n| Field | Type | Description |\n|-|-|-|\n| ´id´ | ´ID´ | Key. |\n| ´size´ | ´Int´ | Big. |\n| ´lid´ | ´String´ | Top. |\n»| ´full´ | ´Boolean´ | No room. |";
    return adds(undefined, table, { old: schema(""), now: schema('"No room." full: Boolean') });
  });
});

describe("a new value", () => {
  const lost = (spec) => spec.components.schemas.State.enum.push("lost");

  test.each([
    ["´state´ is ´open´, ´paid´ or ´canceled´.", "´state´ is ´open´, ´paid´, ´canceled´ or ´lost´."],
    ['The state: "open", "paid", and "canceled".', 'The state: "open", "paid", "canceled", and "lost".'],
    [
      "| ´state´ | ´open´ \\| ´paid´ \\| ´canceled´ |\n|-|-|",
      "| ´state´ | ´open´ \\| ´paid´ \\| ´canceled´ \\| ´lost´ |\n|-|-|",
    ],
    ["- ´state´: ´open | paid | canceled´", "- ´state´: ´open | paid | canceled | lost´"],
    ["- ´state´: where it is (open, paid, canceled)", "- ´state´: where it is (open, paid, canceled, lost)"],
    ["- ´state´: ´open´<br/>´paid´<br/>´canceled´", "- ´state´: ´open´<br/>´paid´<br/>´canceled´<br/>´lost´"],
    [
      `<ParamField query="state" type="'open' | 'paid' | 'canceled'" />`,
      `<ParamField query="state" type="'open' | 'paid' | 'canceled' | 'lost'" />`,
    ],
    [
      "´state´: ´open´, ´paid´, ´canceled´ (default: open)",
      "´state´: ´open´, ´paid´, ´canceled´, ´lost´ (default: open)",
    ],
  ])("joins %s", async (before, after) => expect((await filled(lost, before)).text).toBe(after));

  test.each([
    "´state´ may be ´open´ or ´paid´ here.",
    "A ´state´ such as ´open´, ´paid´ or ´canceled´.",
    "Doors are open, paid or canceled.",
    "| ´state´ | Shown |\n|-|-|\n| ´open´, ´paid´ or ´canceled´ | Yes |\n| ´lost´ | No |",
  ])("leaves %s", async (page) => expect(await gapsIn(lost, page)).toEqual([]));

  test.each([
    "The MiniTill sets ´state´ to ´open´, ´paid´ or ´canceled´.",
    "If it is a gift, ´state´ is ´open´, ´paid´ or ´canceled´.",
    "´state´ has three values: ´open´, ´paid´ or ´canceled´.",
    "Set ´state´ to ´open´, ´paid´ or ´canceled´ to see a total.",
    "´state´ is ´open´ (new), ´paid´ (done) or ´canceled´ (off).",
    "´state´ is ´open´, ´paid´ or ´canceled´ (the buyer left).",
    "Each ´state´:\n\n´open´\n\nIt is new.\n\n´paid´\n\nIt is done.\n\n´canceled´\n\nIt is off.",
  ])("is not written into %s", async (page) => expect(await gapsIn(lost, page)).toEqual([["lost", false]]));

  test("is found when many schemas hold its own through a lone allOf", () => {
    const packed = (...kinds) =>
      shopSpec(({ components: { schemas } }) => {
        const packing = { description: "How.", allOf: [{ $ref: "#/components/schemas/Packing" }] };
        schemas.Packing = { properties: { wrap: { type: "string", enum: ["thin_foil", "plain_box", ...kinds] } } };
        for (let i = 0; i < 130; i++) schemas[`Parcel${i}`] = { properties: { packing } };
        schemas.NewOrder.properties.packing = packing;
      });
    return adds(undefined, "- ´thin_foil´\n- ´plain_box´\n»- ´tin´", { old: packed(), now: packed("tin") });
  });

  test("is no gap in a list of many other values", async () => {
    const page = ["open", "paid", "canceled", "draft", "void"].map((name) => `- ´${name}´\n`).join("");
    expect(await gapsIn(lost, page)).toEqual([]);
  });

  test("gets a row when the contract describes it", () => {
    const described = (spec) =>
      lost(spec) && Object.assign(spec.components.schemas.State, { "x-enumDescriptions": { lost: "Never came." } });
    return adds(
      described,
      "| State | Meaning |\n|-|-|\n| ´open´ | New. |\n| ´paid´ | Done. |\n| ´canceled´ | Off. |\n»| ´lost´ | Never came. |",
    );
  });

  test("a union's variant is known by its type", async () => {
    const paying = (...kinds) =>
      shopSpec((spec) => {
        const oneOf = kinds.map((kind) => ({
          type: "object",
          required: ["type"],
          properties: { type: { const: kind } },
        }));
        spec.components.schemas.NewOrder.properties.payment = { oneOf };
      });
    const versions = { old: paying("card", "cash"), now: paying("card", "cash", "voucher") };
    expect((await filled(undefined, "The ´type´ is ´card´ or ´cash´.", versions)).text).toBe(
      "The ´type´ is ´card´, ´cash´ or ´voucher´.",
    );
  });
});

describe("an example", () => {
  const stamp = (example) => (spec) =>
    Object.assign(spec.components.schemas.Order.properties, { stamp: { type: "string", example } });
  const answer = (more) =>
    `´POST /orders´ returns:\n\n´´´json\n{\n  "id": "o1",\n  "item": "tea",\n  "quantity": 1,\n  "note": "x",\n${more}  "state": "open"\n}\n´´´\n`;
  const whole = answer('  "placed_at": "today",\n');

  test("that has every field gets the new one, with the contract's value", async () => {
    expect((await filled(stamp("red"), whole)).text).toContain('"open",\n  "stamp": "red"\n}');
    expect(await gapsIn(stamp(undefined), whole)).toEqual([["stamp", false]]);
  });

  test("that leaves fields out does not", async () => expect(await gapsIn(stamp("red"), answer(""))).toEqual([]));
});

describe("a new operation", () => {
  const cancel = (spec) => {
    spec.paths["/orders/{id}/cancel"] = { post: { summary: "Cancel an order", responses: {} } };
  };

  test.each([
    "| Method | Path | Description |\n|-|-|-|\n| GET | ´/orders´ | List orders. |\n| POST | ´/orders´ | Place one. |\n| GET | ´/orders/:id/receipt´ | Its receipt. |\n»| POST | ´/orders/:id/cancel´ | Cancel an order. |",
    "- ´GET /orders´ - List orders\n- ´POST /orders´ - Place one\n- ´GET /orders/{id}/receipt´ - Its receipt\n»- ´POST /orders/{id}/cancel´ - Cancel an order\n",
  ])("joins a list of its siblings", (page) => adds(cancel, page));

  test("does not join steps, or another resource's list", async () => {
    const steps = "1. ´GET /orders´\n2. ´POST /orders´\n3. ´GET /orders/{id}/receipt´\n";
    expect(await gapsIn(cancel, steps)).toEqual([]);
    expect(await gapsIn(addPath("/shelves"), steps.replace(/\d\./g, "-"))).toEqual([]);
  });
});

describe("a new deprecation", () => {
  const deprecate = (spec) => Object.assign(spec.components.schemas.NewOrder.properties.note, { deprecated: true });

  test.each([
    [
      "| Field | Description |\n|-|-|\n| ´item´ | What. |\n| ´quantity´ | Many. |\n| ´note´ | Why. |",
      "| ´note´ | **Deprecated.** Why. |",
    ],
    ["- ´item´: What.\n- ´quantity´: (deprecated) Many.\n- ´note´: Why.", "- ´note´: (deprecated) Why."],
    [
      '<ParamField body="item" />\n\n<ParamField body="note" type="string" />',
      '<ParamField body="note" type="string" deprecated />',
    ],
  ])("is marked", async (page, line) =>
    expect((await filled(deprecate, CALL + page)).text.split("\n").at(-1)).toBe(line),
  );

  test("of a whole resource is a gap wherever its name stands as code", async () => {
    const cards = (deprecated) =>
      shopSpec((spec) =>
        Object.assign(spec.paths, {
          "/gift-cards": { get: { deprecated, responses: {} }, post: { deprecated, responses: {} } },
        }),
      );
    const page = "# A\n\nRun ´shop gift_cards list´.\n\n# B\n\nPeople like gift cards, and ´my_gift_cards´.";
    expect(await gapsIn(undefined, page, { old: cards(false), now: cards(true) })).toEqual([["gift_cards", false]]);
  });

  test("of an operation is a gap until its section says so", async () => {
    const change = (spec) => Object.assign(spec.paths["/orders"].post, { deprecated: true });
    expect(await gapsIn(change, CALL)).toEqual([["POST /orders", false]]);
    expect(await gapsIn(change, `${CALL}This is deprecated.`)).toEqual([]);
  });
});
