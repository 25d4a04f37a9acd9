import { expect, test } from "vitest";
import { readClaims } from "../../../src/pages/read/claims.js";
import { ORDERS_PAGE } from "../../support/shop.js";

const MARKDOWN = `${ORDERS_PAGE}
| Field | Type |
|---|--- |
| note | string |

> | Field | Type |
> |:--|--:|
> | item | string |

Fields
------

**placed_at**

- \`item\`: what is ordered
- \`quantity\`: how many
`;

const RST = `Orders
======

========  ======
note      string
========  ======

+------+--------+
| item | string |
+------+--------+

.. code:: json

   {"note": "x"}
`;

function shapeOf(file, page) {
  const { blocks, terms, urls, examples } = readClaims(file, page);
  return [
    blocks.map(({ kind, cells }) => [kind, cells?.length]),
    terms.map(({ name, group }) => [name, group?.split(" ")[0]]),
    urls.map(({ call }) => call?.body.members.length),
    examples.length,
  ];
}

test.each(["\r\n", "\r", "  \n", "\t\r\n"])("a page whose lines end in %j is read the same", (lineEnd) => {
  for (const [file, page, rows] of [
    ["a.md", MARKDOWN, 4],
    ["a.rst", RST, 2],
  ]) {
    const shape = shapeOf(file, page.replaceAll("\n", lineEnd));
    expect(shape[0].filter(([kind]) => kind === "row")).toHaveLength(rows);
    expect(shape).toEqual(shapeOf(file, page));
  }
});
