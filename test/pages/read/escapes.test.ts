import { describe, expect, test } from "vitest";
import { readClaims } from "../../../src/pages/read/claims.js";
import { check } from "../../support/pages.js";
import { renameIn, shopSpec } from "../../support/shop.js";

const renameDate = (spec) => renameIn(spec.components.schemas.Order.properties, "placed_at", "placed_at_utc");
const namesIn = (page, file = "a.md") =>
  readClaims(file, page).terms.map(({ name, start, end }) => [name, page.slice(start, end)]);

describe("names and URLs that are written with escapes", () => {
  describe.each(["\\_", "&#95;", "&#x5F;", "&lowbar;"])("as %s", (bar) => {
    test.each([
      "| Field | Type |\n|---|---|\n| id | string |\n!| NAME | string |\n| item | string |",
      "!An order has **NAME**.",
      "!An order has _NAME_ too.",
      "!An order has NAME too.",
      "!An order has <code>NAME</code>.",
      "!### NAME",
      "* id: its number\n!* NAME: when\n* item: what",
    ])("%s", async (form) => {
      const page = (name) => `# Orders\n\nCall ´GET /orders´.\n\n${form.replace("NAME", name.replaceAll("_", bar))}\n`;
      expect(await check(renameDate, page("placed_at"))).toBe(page("placed_at_utc").replace(/^!/m, ""));
    });
  });

  test("reStructuredText has backslashes, but no entities", async () => {
    const page = "Orders\n======\n\nCall ´´GET /orders´´.\n\n!An order has **placed\\_at**.\n";
    expect(await check(renameDate, page, { file: "docs/a.rst" })).toContain("**placed\\_at\\_utc**");
    expect(namesIn("See placed&#95;at and ``placed\\_at``.", "a.rst")).toEqual([]);
  });

  test("in code a backslash is a backslash, and an escaped mark is no emphasis", () => {
    expect(namesIn("See `placed\\_at`, \\_note\\_ and \\*item\\*.")).toEqual([]);
    expect(namesIn("A \\` and placed\\_at and a \\`.")).toEqual([["placed_at", "placed\\_at"]]);
  });

  test("a leading underscore belongs to the name", () => {
    expect(namesIn("- \\_links: more\n- `_id`: its number\n- _note_: words")).toEqual([
      ["_links", "\\_links"],
      ["_id", "_id"],
      ["note", "note"],
    ]);
  });

  test("a moved path keeps its escapes", async () => {
    const at = (path) => shopSpec((spec) => renameIn(spec.paths, "/orders/{id}/receipt", path));
    const versions = { old: at("/orders/{id}/till_slip"), now: at("/orders/{id}/till_slip_copy") };
    const fixed = await check(undefined, "!Call GET /orders/\\{order\\_id\\}/till\\_slip for it.", versions);
    expect(fixed).toBe("Call GET /orders/\\{order\\_id\\}/till\\_slip\\_copy for it.");
  });
});
