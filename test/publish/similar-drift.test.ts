import { describe, expect, test } from "vitest";
import { apiWith, ORDERS_PAGE, publishedWith, renameAgain, renameNote } from "../support/shop.js";
import { content, object } from "../support/specs.js";
import { outcomeOf, states, withOpenPull } from "../support/world.js";

describe("drift that looks like the last", () => {
  test("an added endpoint that is reshaped is proposed anew; one that is respelled is not", async () => {
    const adding =
      (...names) =>
      (spec) => {
        const fields = Object.fromEntries(names.map((name) => [name, { type: "string" }]));
        spec.components.schemas.Fresh = object(fields, { required: names, example: { exported: names.join() } });
        spec.paths["/new"] = { get: { responses: { 200: content({ $ref: "#/components/schemas/Fresh" }) } } };
      };
    const w = await withOpenPull(apiWith(adding("id", "first")));
    w.push(apiWith(adding("first", "id")));
    expect(await outcomeOf(w)).toBe("NO_CHANGE");
    w.push(apiWith(adding("id", "second")));
    expect([await outcomeOf(w), w.show("docs/openapi.json")]).toEqual([
      "PR_UPDATED",
      expect.stringContaining("second"),
    ]);
  });

  test("an added GraphQL type that is reshaped is proposed anew", async () => {
    const base = "type Query {\n  a: Int\n}\n";
    const adding = (field) => ({ "code.graphql": `type Query {\n  a: Int\n  b: B\n}\n\ntype B {\n  ${field}\n}\n` });
    const w = await withOpenPull(adding("first: Int"), {
      config: { graphql: { generated: "code.graphql", published: "docs/schema.graphql" } },
      files: { "code.graphql": base, "docs/schema.graphql": base },
    });
    w.push(adding("second: Int"));
    expect(await outcomeOf(w)).toBe("PR_UPDATED");
  });

  test("one more stale line on a page that is already proposed is fixed too", async () => {
    const w = await withOpenPull(publishedWith(renameNote));
    w.push({ "docs/orders.md": ORDERS_PAGE.replace("# Orders\n", "# Orders\n\nSet `Order.note`.\n") });
    await w.run();
    expect(w.show("docs/orders.md")).toContain("Set `Order.packing_note`.");
  });

  test("a page under review is asked about again for the next pull request", async () => {
    const w = await withOpenPull(apiWith(renameNote), { config: { requireHumanReview: ["docs/orders.md"] } });
    await w.hub.asPerson("PATCH", "/issues/2", { state: "closed" });
    await w.merge();
    await w.hub.passDays(1);
    w.push(apiWith(renameAgain));
    await w.run();
    expect(await states(w.hub.issues())).toEqual(["open", "closed"]);
  });
});
