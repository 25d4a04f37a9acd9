import { expect, test } from "vitest";
import { changeId } from "../../../src/contract/change.js";
import { changesOf, integer, object, post, ref, sending, string } from "../../support/specs.js";

const schemas = {
  Box: object({ size: integer, lid: object({ color: string }) }),
  Bag: object({ weight: string, lid: object({}) }),
};
const order = (wrapping, more = {}) => sending(ref("Order"), { ...schemas, ...more, Order: object({ wrapping }) });
const messages = async (old, now) => (await changesOf(old, now)).map(({ message }) => message).sort();

test("a field that refers to another schema is named, under the id that it had", async () => {
  expect(await changesOf(order(string), order(ref("Box")))).toMatchObject([
    {
      message: "Order.wrapping: type changes from string to object (now Box)",
      id: changeId("type-changed", "Box: type changes from string to object"),
    },
  ]);
  expect(await messages(order(ref("Box")), order(ref("Bag")))).toEqual([
    "Order.wrapping.lid.color is removed (was Box, now Bag)",
    "Order.wrapping.size is removed (was Box, now Bag)",
    "Order.wrapping.weight is added (was Box, now Bag)",
  ]);
});

test("so is a body, and a list's item", async () => {
  expect(await messages(sending(ref("Box"), schemas), sending(ref("Bag"), schemas))).toContain(
    "POST /a request field size is removed (was Box, now Bag)",
  );
  const [old, now] = ["Box", "Bag"].map((name) => order({ type: "array", items: ref(name) }));
  expect(await messages(old, now)).toContain("Order.wrapping[].size is removed (was Box, now Bag)");
});

test("a schema that did change is named itself", async () => {
  const Box = object({ lid: schemas.Box.properties.lid });
  expect(await messages(order(ref("Box")), order(ref("Box"), { Box }))).toEqual(["Box.size is removed"]);
});

test("a component that no operation uses is called one", async () => {
  const parameters = { limit: { name: "limit", in: "query" } };
  expect(await messages(post({}, { components: { parameters } }), post({}))).toEqual([
    "The component parameters/limit is removed",
  ]);
});
