import { expect, test } from "vitest";
import { scopeOf } from "../../src/detect/scope.js";
import { asHiddenGap, gapsGone, isStillLacking } from "../../src/pages/edit/hidden-gaps.js";

const ADDED = { id: "a", code: "property-added", severity: "safe", message: "Order.gift is added" };
const GAP = { file: "docs/fields.md", line: 5, code: "missing-entry", name: "gift", changeId: "a" };
const ENTRY = { ...GAP, fix: { range: [0, 0], text: "gift" } };
const PLACE = { file: "docs/orders.md", line: 1, kind: "place", changeId: "a" };

function unmet({ gaps = [], leads = [], agent = undefined, additions = "write", settled = undefined }) {
  const report = { changes: [], otherChanges: [ADDED], findings: [], gaps, leads };
  const config = { agent, regenerate: [], policy: { additions } };
  return scopeOf(config, { report, contracts: [], versions: [] }, settled).unmetIds;
}

// biome-ignore format: a rule to a line
test.each([
  ["a gap with an entry", { gaps: [ENTRY] }, ["a"]],
  ["a gap that needs words", { gaps: [GAP] }, []],
  ["a gap that needs words, with an agent", { gaps: [GAP], agent: {} }, ["a"]],
  ["a place to write", { leads: [PLACE] }, []],
  ["a place to write, with an agent", { leads: [PLACE], agent: {} }, ["a"]],
  ["a doubt, with an agent", { leads: [{ ...PLACE, kind: undefined }], agent: {} }, []],
  ["either, when additions are only listed", { gaps: [ENTRY], leads: [PLACE], agent: {}, additions: "list" }, []],
  ["either, once a person has ruled on the change", { gaps: [ENTRY], leads: [PLACE], agent: {}, settled: { changeIds: new Set("a") } }, []],
])("with no drift, the changes worth a repair for %s", (_, given, ids) => {
  expect(unmet(given)).toEqual(ids);
});

test("of two lists on a page, the one that was filled is gone, wherever the other has moved", () => {
  expect(gapsGone([GAP, { ...GAP, line: 20 }], [{ ...GAP, line: 21 }])).toHaveLength(1);
});

test("a gap that a fix has hidden holds, without its fix, until the page says the name once more", () => {
  const hidden = asHiddenGap("A gift shop", ENTRY);
  expect(hidden.gap).toEqual(GAP);
  expect(["A gift store", "A gift shop: `gift`"].map((page) => isStillLacking(page, hidden))).toEqual([true, false]);
});
