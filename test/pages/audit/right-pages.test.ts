import { expect, test } from "vitest";
import { audit } from "../../support/audit.js";
import { repository } from "../../support/cli.js";
import { shopFiles } from "../../support/shop.js";

test("pages that show errors, placeholders or the reader's own project are right; a table's types are checked", async () => {
  const fence = (code, language = "sh") => `\`\`\`${language}\n${code}\n\`\`\``;
  const right = [
    "Without an item, the request fails:",
    fence("curl https://api.shop.test/orders -d quantity=1"),
    "## Limits",
    fence("curl 'https://api.shop.test/orders?limit=900'"),
    fence("HTTP/1.1 400 Bad Request", "http"),
    "There is no `DELETE /orders`. `GET /orders` gives:",
    fence('{ "id": "string", "quantity": "integer", "state": "open | paid" }', "json"),
    fence("npx create-next-app store\ncd store\nnpm run dev"),
    fence("{ user { __typename name } }", "graphql"),
    fence('{ "data": { "user": { "__typename": "User", "name": "Ada" } } }', "json"),
  ];
  const files = {
    "package.json": { scripts: {} },
    "schema.graphql": "type Query { user: User }\ntype User { name: String }\n",
    "docs/right.md": right.join("\n\n"),
    "docs/defaults.md": "`POST /orders`\n\n| Field | Default |\n|---|---|\n| `item` | `list` |\n| `quantity` | 1 |\n",
    "docs/if.md": "If the order does not exist yet, call `PUT /orders`.\n",
    "docs/table.md": "`POST /orders`\n\n| Field | Type |\n|---|---|\n| `item` | boolean |\n| `quantity` | number |\n",
  };
  const dir = repository(shopFiles({ graphql: { published: "schema.graphql" } }, files));
  expect((await audit(dir)).lines).toEqual(["docs/if.md:1 phantom", "docs/table.md:5 drifted"]);
});
