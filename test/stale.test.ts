import { describe, expect, test } from "vitest";
import { applyFixes } from "../src/pages/edit/apply.js";
import { damageIn } from "../src/pages/edit/damage.js";
import { removeReceipt, renameIn, renameNote, requireCurrency, requireKey, shopSpec } from "./support/shop.js";
import { staleIn } from "./support/specs.js";

/** In a page, a line that starts with `!` must be a finding and one that starts with `?` a lead. No other may be either. */
async function check(change, marked, { file = "docs/page.md", old = shopSpec(), now = shopSpec(change) } = {}) {
  const source = marked.replaceAll("´", "`");
  const page = source.replace(/^[!?]/gm, "");
  const linesWith = (mark) => source.split("\n").flatMap((line, i) => (line[0] === mark ? [i + 1] : []));
  const { findings, leads } = await staleIn(old, now, page, file);
  const lines = (all) => [...new Set(all.map(({ line }) => line))];
  expect({ findings: lines(findings), leads: lines(leads) }).toEqual({
    findings: linesWith("!"),
    leads: linesWith("?"),
  });
  const fixed = applyFixes(
    page,
    findings.flatMap(({ fix }) => fix ?? []),
  );
  expect((await staleIn(old, now, fixed, file)).findings.filter(({ fix }) => fix)).toEqual([]);
  return fixed.replaceAll("`", "´");
}

const schemas = (spec) => spec.components.schemas;

describe("requests in every style", () => {
  test.each([
    ["bash", `$ curl "$HOST/orders" \\\n  -d "{\n!  \\"note\\": \\"$NOTE\\", \\"item\\": $ITEM }"`],
    ["sh", `curl -XPOST localhost:8080/orders -d @- <<EOF\n!{"item": "tea", "note": "x"}\nEOF`],
    ["sh", `!curl --unix-socket ./s http://localhost/orders -d item=tea -d note=x`],
    ["console", `!$ http POST :8080/orders item=tea note="no bag" quantity:=2`],
    ["http", `POST /orders HTTP/1.1\nHost: api.shop.test\n\n!{"item": "tea", "note": "x"}`],
    [
      "js",
      `await fetch(´\${base}/orders´, {\n  method: "POST",\n!  body: JSON.stringify({ item: "tea", note: text }),\n});`,
    ],
    ["python", `!payload = {'item': 'tea', 'note': None}\nrequests.post(f"{BASE}/orders", json=payload)`],
    ["ts", `!axios.post("/orders", { item, note: "x" });`],
  ])("%s: %s", async (language, code) => {
    const fixed = await check(renameNote, `# Notes\n\n´´´${language}\n${code}\n´´´\n`);
    expect(fixed).toContain(code.replace(/^!/gm, "").replace(/note(?=\\?["']?[:=])/, "packing_note"));
  });
});

describe("a name belongs to its owner", () => {
  test("examples are tied to the operation before them, or to a schema by their shape", () =>
    check(
      renameNote,
      `## Receipts

´GET /orders/{id}/receipt´ answers:

´´´json
{ "total": 3, "note": "Thanks" }
´´´

## Listing

Call ´GET /orders´.

### Response

´´´json5
[{ id: 'o1', // ours
!   note: "x", ... },]
´´´

## Elsewhere

´´´yaml
id: o1
item: tea
!note: x
placed_at: today
´´´

´´´json
{ "title": "A config file", "note": "not ours" }
´´´
`,
    ));

  test("look-alikes stay quiet", () =>
    check(
      (spec) => [renameNote, removeReceipt].map((change) => change(spec)),
      `# Orders

Use ´POST /orders´. Please note the **note** below, the ´--note´ flag, the ´note´ column, ´app.note´ and ´note.txt´.
A receipt's ´note´ is printed. The field was formerly ´note´.

´´´sh
shop order --note x; cat /var/orders/1/receipt/old.txt
curl https://api.elsewhere.com/orders -d '{"item": "tea", "note": "x"}'
´´´

See [the receipt page](/orders/1/receipt) and https://forum.elsewhere.com/orders/1/receipt.

<!-- ´Order.note´ -->
`,
    ));

  test("tables, lists, components and HTML", () =>
    check(
      renameNote,
      `| Object | Field |
| --- | --- |
| ´Receipt´ | total |
| | note |
| ´Order´ | id |
!| | note |

- **id** - the key
!- **note** - for the packer
- **state** - where it is

## Create

<Endpoint method="POST" path="/orders" />

<ParamField body="item" type="string" />

!<ParamField body="note" type="string" />

!<table><tr><td><code>item</code></td></tr><tr><td><code>note</code></td></tr></table>

!Read ´order.note´, or in code:

´´´js
!print(order.note);
print(receipt.note, other.note);
´´´
`,
      { file: "docs/page.mdx" },
    ));

  test("reStructuredText", async () => {
    const fixed = await check(
      renameNote,
      `Orders
======

.. http:post:: /orders

   :<json string item: what
!   :<json string note: for the packer

   For example::

!      {"item": "tea", "note": "x"}

.. http:get:: /orders/(int:id)/receipt

   :>json string note: at the foot

Fields
------

.. list-table::

   * - ´´placed_at´´
     - When
!   * - ´´note´´
     - What

+-----------+------+
| id        | Key  |
+===========+======+
!| note      | Text |
+-----------+------+
| placed_at | When |
+-----------+------+

.. ´´Order.note´´ in a comment
`,
      { file: "docs/page.rst" },
    );
    expect(fixed).toContain(
      "+==============+======+\n| packing_note | Text |\n+--------------+------+\n| placed_at    | When |",
    );
  });

  test("what may be either owner's is a lead, and so is a field that a full table lacks", async () => {
    await check(
      renameNote,
      "# Steps\n\nCall ´POST /orders´, then ´GET /orders/{id}/receipt´.\n\n# More\n\n?Set ´note´ with care.\n",
    );
    await check(
      requireCurrency,
      "| Field | Type |\n|---|---|\n?| ´item´ | string |\n| ´quantity´ | integer |\n| ´note´ | string |\n\n´POST /orders´ takes these.\n",
    );
    await check(
      requireKey,
      "´´´sh\n?curl https://api.shop.test/orders -d item=tea\ncurl https://api.shop.test/orders\n´´´\n",
    );
  });
});

describe("kinds of change", () => {
  test("a moved path is rewritten wherever it stands, keeping its values", async () => {
    const page = `---
!openapi: get /orders/{id}/receipt
---

!Fetch ´GET /orders/:id/receipt´ or <https://api.shop.test/orders/o_1/receipt?x=1>.

´´´mermaid
!A->>B: GET /gateway/orders/\${ID}/receipt/
A->>B: GET /orders
´´´
`;
    const fixed = await check((spec) => renameIn(spec.paths, "/orders/{id}/receipt", "/receipts/{id}"), page);
    expect(fixed).toBe(page.replace(/^!/gm, "").replace(/orders\/([^/\s]+)\/receipt/g, "receipts/$1"));
  });

  test("parameters, enum values, limits, types and statuses", () =>
    check(
      (spec) => {
        spec.paths["/orders"].get.parameters[0].schema.maximum = 50;
        schemas(spec).State.enum = ["open", "paid", "cancelled"];
        schemas(spec).NewOrder.properties.quantity.type = "string";
        renameIn(spec.paths["/orders"].post.responses, "201", "202");
      },
      `## List

´´´sh
curl "https://api.shop.test/orders?limit=50"
!curl "https://api.shop.test/orders?limit=80"
curl "https://api.shop.test/orders?limit=500&state=$STATE"
!curl -G https://api.shop.test/orders -d state=canceled
´´´

!´limit´ may be up to 100. It returns 200.

!A ´state´ of ´canceled´ is final.

It can be canceled.

## Create

´´´sh
!curl https://api.shop.test/orders --json '{"item": "tea", "quantity": 2}'
curl https://api.shop.test/orders --json '{"item": "tea", "quantity": <n>}'
´´´

!It answers with status 201.
`,
    ));

  test("a new required field is missed only by a complete request", () =>
    check(
      requireCurrency,
      `´´´sh\n!curl https://api.shop.test/orders \\\n -d '{"item": "tea"}'\ncurl https://api.shop.test/orders -d '{"item": "tea", ...}'\ncurl https://api.shop.test/orders -d @order.json\ncurl https://api.shop.test/orders -d '{"item": "a", "currency": "EUR"}'\n´´´\n`,
    ));

  test.each([
    ['{\n  "id": "1",\n!  "note": "x", // why\n  "item": "tea"\n}', '{\n  "id": "1",\n  "item": "tea"\n}'],
    ['{\n  "id": "1",\n!  "note": "x",\n!  "placed_at": "y"\n}', '{\n  "id": "1"\n}'],
    ['!{"note": {"a": [1]}, "id": "1", "placed_at": "y", "item": "tea"}', '{"id": "1", "item": "tea"}'],
  ])("a removed field is dropped from %j", async (json, expected) => {
    const remove = (spec) => ["note", "placed_at"].map((name) => delete schemas(spec).Order.properties[name]);
    expect(await check(remove, `´GET /orders´ gives:\n\n´´´json\n${json}\n´´´\n`)).toContain(`json\n${expected}\n´´´`);
  });

  test("a field that moved deeper is not dropped, and an enum widened to a string is still right", async () => {
    const change = (spec) => {
      const { properties } = schemas(spec).Order;
      properties.packing = { type: "object", properties: { note: properties.note } };
      delete properties.note;
      delete schemas(spec).State.enum;
    };
    const page =
      '´GET /orders´ gives:\n\n´´´json\n!{"id": "1", "note": "x"}\n{"id": "1", "packing": {"note": "x"}, "state": "paid"}\n´´´\n';
    expect(await check(change, page)).toBe(page.replace("!", ""));
  });

  test("an aligned table stays aligned", async () => {
    const table = (width, name) =>
      ["| Field", "| :---", "| ´id´", name, "| ´placed_at´"]
        .map(
          (cell, i) =>
            `${cell.padEnd(width + Number(cell[0] === "!"), i === 1 ? "-" : " ")} | ${i === 1 ? "---" : "Any"} |`,
        )
        .join("\n");
    expect(await check(renameNote, table(20, "!| ´note´"))).toBe(table(20, "| ´packing_note´"));
    expect(await check(renameNote, table(13, "!| ´note´"))).toBe(table(16, "| ´packing_note´"));
  });
});

test("GraphQL operations, variables, responses, excerpts and props", async () => {
  const old =
    "type Query { user(id: ID!): User }\ntype Mutation { addUser(input: NewUser!): User }\ntype User { name: String, team: Team, role: Role }\ntype Team { name: String }\ninput NewUser { name: String, role: Role }\nenum Role { ADMIN GUEST }";
  const now = old
    .replace(/(User \{) name/g, "$1 fullName")
    .replace("user(id", "user(userId")
    .replace(" GUEST", "");
  await check(
    undefined,
    `´´´graphql
query {
!  user(id: 1) {
!    name
    team { name }
    ...
  }
}
´´´

´´´json
{ "data": { "user": {
!  "name": "Ada",
  "team": { "name": "Core" } } } }
´´´

´´´graphql
mutation ($input: NewUser!) { addUser(input: $input) { name: role } }
´´´

´´´json
!{ "input": { "name": "Ada" } }
{ "data": { "addUser": { "name": "ADMIN" } } }
´´´

´´´graphql
!user(id: ID!): User
´´´

´´´sh
!curl localhost/graphql -d '{"query": "mutation { addUser(input: {role: GUEST}) { role } }"}'
´´´

!<Explorer query={´{ user(userId: 1) { name } }´} />

´´´graphql
type Team { name: String }
!type User { name: String }
´´´
`,
    { old, now, file: "docs/page.mdx" },
  );
});

describe("what is skipped", () => {
  const LINE = "Set ´Order.note´.";

  test.each([
    "docs/CHANGELOG.md",
    "docs/migrating-to-v2.md",
    "docs/versioned_docs/version-1/a.md",
    "docs/release-notes/1.md",
    "docs/api/a.api.mdx",
    "docs/a.txt",
  ])("%s", (file) => check(renameNote, LINE, { file }));

  test("a generated page, unless it asks to be checked", async () => {
    await check(renameNote, `<!-- Code generated by a tool. DO NOT EDIT. -->\n\n${LINE}`);
    await check(renameNote, `---\ndocdrift: check\n---\n\n!${LINE}`, { file: "docs/CHANGELOG.md" });
    await check(renameNote, `# Auto-generated keys\n\n!${LINE}`, { file: "docs/database-migrations-api.md" });
  });

  test("docdrift-ignore comments", async () => {
    await check(
      renameNote,
      `${LINE} <!-- docdrift-ignore -->\n!${LINE}\n\n{/* docdrift-ignore */}\n\n- ${LINE}\n- ${LINE}\n\n!${LINE}\n\n<!-- docdrift-ignore-start -->\n${LINE}\n\n${LINE}\n<!-- docdrift-ignore-end -->\n\n!${LINE}`,
    );
    await check(renameNote, `${LINE}\n\n.. docdrift-ignore-file\n`, { file: "docs/a.rst" });
  });

  test.each(["<", "{", "[", "`", '"', "/a", "*a", "| ", "> ", "- ", "curl '", "<tr>", "<!--", "${"])(
    "a page of nothing but %j neither fails nor hides a finding",
    (noise) => check(renameNote, `!${LINE}\n\n${noise.repeat(900)}\n\n´´´json\n${noise.repeat(900)}\n´´´\n`),
  );
});

describe("what the rest of the page shows", () => {
  const removeOrders = (spec) => delete spec.paths["/orders"];
  const local = (change) => ({ ...shopSpec(change), servers: [{ url: "http://localhost:8080" }] });

  test("a short path behind a proxy counts once a longer one is called there", async () => {
    const call = (path) => `curl https://example.com/shop/${path}`;
    await check(removeOrders, `´´´sh\n${call("orders")}\n´´´\n`);
    await check(removeOrders, `´´´sh\n${call("orders/7/receipt")}\n!${call("orders")}\n´´´\n`);
  });

  test("a page of a web site is no endpoint", () =>
    check(undefined, "See <https://www.shop.example/orders>.\n\n!Open http://localhost:8080/orders.", {
      old: local(),
      now: local(removeOrders),
    }));

  test("a name may belong to something that only an example has", () =>
    check(
      renameNote,
      `Call ´POST /orders´. A refusal:\n\n´´´json\n{ "warnings": [{ "note": "Late", "level": 2 }] }\n´´´\n\nLog the warning's ´note´.\n\n!Show the order's ´note´.`,
    ));

  test("a program may destructure a field", () =>
    check(
      renameNote,
      `Call ´GET /orders´.\n\n´´´js\n!const { item, note: text } = data.order;\nconst { note } = props;\nconst { item: note } = order;\n´´´\n`,
    ));
});

describe("fixes that could do harm", () => {
  const rst = (table) => check(renameNote, `Send to ´´POST /orders´´:\n\n${table}\n`, { file: "docs/a.rst" });

  test("a simple table's column grows with its border", async () => {
    const table = (rule, pad, name) => `${rule}  =====\n${pad("´´item´´")}  What\n${pad(name)}  Words\n${rule}  =====`;
    const of = (name) => table("=".repeat(name.length), (text) => text.padEnd(name.length), name);
    expect(await rst(of("´´note´´").replace("´´note", "!´´note"))).toContain(of("´´packing_note´´"));
  });

  test("a grid's spanning row grows with it", async () => {
    const of = (name) => {
      const [rule, pad] = ["-".repeat(name.length + 2), (text) => text.padEnd(name.length)];
      const rows = [`| ${pad("´´item´´")} | a |`, `| ${name} | b |`, `| ${pad("Both")}     |`];
      return `${rows.map((row) => `+${rule}+---+\n${row}\n`).join("")}+${rule}----+`;
    };
    expect(await rst(of("´´note´´").replace("| ´´note", "!| ´´note"))).toContain(of("´´packing_note´´"));
  });

  test("wide characters count twice in a table's columns", async () => {
    const of = (name) => {
      const rule = `${"=".repeat(name.length)}  ====`;
      return `${rule}\n${"字段".padEnd(name.length - 2)}  说明\n${rule}\n${"´´item´´".padEnd(name.length)}  商品\n${name}  备注\n${rule}`;
    };
    expect(await rst(of("´´note´´").replace("´´note", "!´´note"))).toContain(of("´´packing_note´´"));
  });

  test("a shorthand parameter keeps its variable, and a spread or an argument is no member", async () => {
    const renameLimit = (spec) => Object.assign(spec.paths["/orders"].get.parameters[0], { name: "page_limit" });
    const page = (params) => `´´´js\naxios.get("/orders", { params: { ${params} } });\n´´´`;
    expect(await check(renameLimit, page("limit").replace("axios", "!axios"))).toBe(page("page_limit: limit"));
    await check(renameLimit, page("...limit, state: pick(a, lower(b), limit, c)"));
  });

  test("an enum value may be the name of a type", async () => {
    const states = (values) => shopSpec((spec) => Object.assign(spec.components.schemas.State, { enum: values }));
    await check(undefined, '´GET /orders´ gives:\n\n´´´json\n!{ "id": "7", "state": "number" }\n´´´', {
      old: states(["open", "number"]),
      now: states(["open"]),
    });
  });

  test("a sentence about the rename keeps its old name", async () => {
    const page = "´Order.note´ will be renamed to ´packing_note´ in March.";
    expect(await check(renameNote, `!${page}`)).toBe(page);
  });

  test("a shorthand property keeps its variable", async () => {
    const page = (members) => `´´´js\nfetch("/orders", { method: "POST", body: JSON.stringify({ ${members} }) });\n´´´`;
    expect(await check(renameNote, page("item, note").replace("fetch", "!fetch"))).toBe(
      page("item, packing_note: note"),
    );
  });

  test.each([[[]], [[{ url: "https://api.shop.example" }]]])("another's API is left alone (servers: %j)", (servers) =>
    check(undefined, "´´´sh\ncurl https://api.stripe.com/orders -d note=x\n!curl $HOST/orders -d note=x\n´´´", {
      old: { ...shopSpec(), servers },
      now: { ...shopSpec(renameNote), servers },
    }),
  );
});

test.each([
  ["a.md", (title, level) => `${"#".repeat(level)} ${title}`],
  ["a.rst", (title, level) => `${title}\n${"=-~"[level - 1].repeat(title.length)}`],
])("a stale section may go with its subsections, and no other may (%s)", (file, heading) => {
  const section = (title, level) => `${heading(title, level)}\n\nAbout ${title}.\n\n`;
  const [top, other] = [section("Shop", 1), section("Orders", 2)];
  const receipts = [section("Receipts", 2), section("Request", 3), section("Response", 3), section("Errors", 3)];
  const before = top + receipts.join("") + other;
  const line = before.split("\n").indexOf("About Request.") + 1;
  expect([top + other, top].map((after) => damageIn(file, before, after, [line]))).toEqual([
    undefined,
    expect.stringContaining('removes the section "Orders"'),
  ]);
});
