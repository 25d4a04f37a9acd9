import { expect, test } from "vitest";
import { staleIn } from "../../support/pages.js";
import { renameNote, shopSpec } from "../../support/shop.js";

const LARGE = "Some words.\n".repeat(900_000);
const staleInPage = (page) => staleIn(shopSpec(), shopSpec(renameNote), page);

test("a page above the size limit is refused, not taken for clean", async () => {
  await expect(staleInPage(LARGE)).rejects.toThrow(/docs\/page\.md is too large.*10\.8 MB.*10 MB.*`exclude`/s);
});

test("a page that is skipped anyway may have any size", async () => {
  const { findings } = await staleInPage(`<!-- Auto-generated. Do not edit. -->\n\`Order.note\`\n\n${LARGE}`);
  expect(findings).toEqual([]);
});
