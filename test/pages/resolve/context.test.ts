import { describe, test } from "vitest";
import { check } from "../../support/pages.js";
import { renameNote, shopSpec } from "../../support/shop.js";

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
