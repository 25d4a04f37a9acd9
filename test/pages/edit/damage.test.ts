import { expect, test } from "vitest";
import { damageIn } from "../../../src/pages/edit/damage.js";
import { readClaims } from "../../../src/pages/read/claims.js";

test.each([
  ["a.md", (title, level) => `${"#".repeat(level)} ${title}`],
  ["a.rst", (title, level) => `${title}\n${"=-~"[level - 1].repeat(title.length)}`],
])("a stale section may go with its subsections, and no other may (%s)", (file, heading) => {
  const section = (title, level) => `${heading(title, level)}\n\nAbout ${title}.\n\n`;
  const [top, other] = [section("Shop", 1), section("Orders", 2)];
  const receipts = [section("Receipts", 2), section("Request", 3), section("Response", 3), section("Errors", 3)];
  const before = top + receipts.join("") + other;
  const line = before.split("\n").indexOf("About Request.") + 1;
  expect(
    [top + other, top].map((after) => damageIn(readClaims(file, before), readClaims(file, after), [line])),
  ).toEqual([undefined, expect.stringContaining('removes the section "Orders"')]);
});
