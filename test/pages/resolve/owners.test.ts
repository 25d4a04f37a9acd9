import { describe, expect, test } from "vitest";
import { check } from "../../support/pages.js";
import { removeReceipt, renameNote, requireKey } from "../../support/shop.js";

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

  test("what may be either owner's is a lead", async () => {
    await check(
      renameNote,
      "# Steps\n\nCall ´POST /orders´, then ´GET /orders/{id}/receipt´.\n\n# More\n\n?Set ´note´ with care.\n",
    );
    await check(
      requireKey,
      "´´´sh\n?curl https://api.shop.test/orders -d item=tea\ncurl https://api.shop.test/orders\n´´´\n",
    );
  });
});
