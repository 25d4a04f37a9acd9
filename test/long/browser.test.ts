import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { docdrift, folder } from "../support/cli.js";
import { serve } from "../support/http.js";
import { addPath, ORDERS_PAGE, RECEIPTS_PAGE, removeReceipt, renameNote, shopSpec } from "../support/shop.js";

const HOSTILE = `</pre></td><script>window.ran=1</script><img src=/x onerror="window.ran=1">`;

function browserPath() {
  const candidates = process.env.PATH.split(delimiter).flatMap((dir) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(dir, name)),
  );
  const path = process.env.CHROMIUM_PATH ?? candidates.find((one) => existsSync(one));
  if (!path) throw new Error("This test needs Chromium on PATH, or CHROMIUM_PATH.");
  return path;
}

test("the HTML report shows hostile text as text, loads nothing, sets edits side by side, and prints", async () => {
  const dir = folder({
    "old.json": shopSpec(),
    "new.json": shopSpec((spec) => [renameNote, removeReceipt, addPath(`/${HOSTILE}`)].map((change) => change(spec))),
    "docs/<b onclick=x>.md": ORDERS_PAGE.replace("is optional.", `is optional. ${HOSTILE}`),
    "docs/receipts.md": RECEIPTS_PAGE,
  });
  const { stdout } = await docdrift(dir, ["diff", "old.json", "new.json", "--docs", "docs", "--format", "html"]);
  // Without its own policy, so that the escaping alone is what is tested.
  const url = await serve(() => [
    200,
    Buffer.from(stdout.replace(/<meta http-equiv[^>]*>/, "")),
    { "content-type": "text/html" },
  ]);
  const args = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  const browser = await chromium.launch({ executablePath: browserPath(), args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 } });
  const requests = [];
  page.on("request", (request) => requests.push(new URL(request.url()).pathname));
  await page.goto(url);
  expect([await page.evaluate("window.ran"), await page.locator("script, img, [onclick]").count(), requests]).toEqual([
    undefined,
    0,
    ["/"],
  ]);
  expect((await page.innerText("body")).split(HOSTILE).length).toBeGreaterThan(3);
  expect([await page.locator("del").allInnerTexts(), await page.locator("ins").allInnerTexts()]).toEqual([
    ["note", "note", "orders/{id}/receipt"],
    ["packing_note", "packing_note"],
  ]);
  const [now, proposed] = await Promise.all([0, 1].map((i) => page.locator("article pre").nth(i).boundingBox()));
  expect([now.y === proposed.y, proposed.x > now.x + now.width]).toEqual([true, true]);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  await page.emulateMedia({ media: "print" });
  await page.setViewportSize({ width: 680, height: 900 });
  expect(await page.evaluate("document.documentElement.scrollWidth <= innerWidth")).toBe(true);
  expect((await page.pdf()).subarray(0, 4).toString()).toBe("%PDF");
});
