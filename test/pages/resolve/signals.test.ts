import { describe, expect, test } from "vitest";
import { SIGNALS_AGAINST } from "../../../src/pages/resolve/signals-against.js";
import { SIGNALS_FOR } from "../../../src/pages/resolve/signals-for.js";
import { readings } from "../../support/pages.js";

const CALL = "Call ´GET /orders/{id}/receipt´.";
const RECEIPT = ["field of Receipt"];
const table = (title, ...names) =>
  `| ${title} | Use |\n|---|---|\n${names.map((name) => `| ´${name}´ | |`).join("\n")}`;

// Each page ends with the line that is asked about. Three schemas of the shop have a `note`.
// biome-ignore format: a signal to a line
const FOR = {
  qualified: ["´receipt.note´", "note", RECEIPT, "written as receipt.note"],
  "row-names-owner": ["| Object | Field |\n|---|---|\n| ´Receipt´ | note |", "note", RECEIPT, "its row names Receipt"],
  "listed-with-siblings": [table("Field", "id", "state", "note"), "note", ["field of Order"], "listed with 2 other names of Order"],
  possessive: ["Each receipt has an optional ´note´.", "note", RECEIPT, 'the sentence gives it to "receipt"'],
  "called-a-type": ["The ´Receipt´ type is small.", "Receipt", ["schema Receipt"], "the sentence calls it a type"],
  "beside-its-values": ["Set ´state´ to ´open´ or ´paid´.", "state", ["field of Order", "field of GET /orders"], "it stands beside its values open, paid"],
  "owner-in-paragraph": [`${CALL} Then read ´note´.`, "note", RECEIPT, "its paragraph names GET /orders/{id}/receipt"],
  "shown-in-section": [`${CALL}\n\n´´´json\n{"total": 1, "note": "x"}\n´´´\n\nRead ´note´.`, "note", RECEIPT, "a request or example in its section has it"],
  "beside-siblings": ["Read ´placed_at´ and ´note´.", "note", ["field of Order"], "it stands beside placed_at"],
  "section-about-owner": [`${CALL}\n\nRead ´note´.`, "note", RECEIPT, "in a section about GET /orders/{id}/receipt"],
  "heading-and-page": [`# Start\n\n${CALL}\n\n# Receipts\n\nRead ´note´.`, "note", RECEIPT, "its heading names Receipt, which the page uses"],
  "page-about-owner": [`# Start\n\n${CALL}\n\n# More\n\nRead the ´note´ field.`, "note", RECEIPT, "the page uses Receipt"],
};

// biome-ignore format: a signal to a line
const AGAINST = {
  history: [`${CALL} It was formerly ´note´.`, "note", "the sentence is about the name's past"],
  "called-otherwise": [`${CALL} Fill the ´note´ column.`, "note", "the sentence calls it a flag, column, file or the like"],
  "qualified-otherwise": [`${CALL} Set ´app.note´.`, "note", "app has no note in the contract"],
  "another-owner": ["Call ´GET /orders´. A receipt has an ´item´.", "item", 'the sentence gives it to "receipt"'],
  "foreign-table": [`${CALL}\n\n${table("Key", "host", "port", "user", "note")}`, "note", "its owner has no other name of this table"],
  "another-subject": [`# Start\n\n${CALL}\n\n# Terraform\n\n${table("Key", "total", "note")}`, "note", "its heading or table is about terraform"],
  "command-line": ["´´´sh\nshop list --only state=paid\n´´´\n\n- ´paid´: done\n- ´open´: new\n- ´canceled´: off", "canceled", "listed with 2 other names of State, but the page calls no operation, and gives paid to a command"],
  "method-name": ["See getReceipt in the SDK.", "getReceipt", "nothing marks it as an operation's id"],
};

const readingOf = async (page, name) => (await readings(page)).findLast(({ text }) => text === name);

describe("a signal for an owner", () => {
  test.each(SIGNALS_FOR.map(({ name }) => name))("%s", async (signal) => {
    const [page, name, owners, why] = FOR[signal];
    const found = await readingOf(page, name);
    expect([found.owners.toSorted(), found.why]).toEqual([owners.toSorted(), why]);
  });
});

describe("a signal against", () => {
  test.each(SIGNALS_AGAINST.map(({ name }) => name))("%s", async (signal) => {
    const [page, name, why] = AGAINST[signal];
    const found = await readingOf(page, name);
    expect([found.why, found.confidence]).toEqual([why, why.includes(", but ") ? 0.4 : 0]);
  });

  test("leaves a doubt where the name is distinctive", async () => {
    expect(await readingOf("# Database\n\nWe index ´placed_at´.", "placed_at")).toMatchObject({
      confidence: 0.4,
      why: "only the API has this name, but its heading or table is about database",
    });
  });

  test("yields to an owner that is named beside the term", async () => {
    expect(await readingOf("# Database\n\nWe index ´Order.note´.", "note")).toMatchObject({ confidence: 0.95 });
  });
});

test("one word of a heading is no owner's name when another word narrows it", async () => {
  const under = async (title) =>
    (await readingOf(`# Start\n\n${CALL}\n\n# ${title}\n\nRead ´note´.`, "note")).confidence;
  expect([await under("Print a receipt"), await under("Paper receipts")]).toEqual([0.85, 0.4]);
});
