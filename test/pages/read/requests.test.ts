import { describe, expect, test } from "vitest";
import { check } from "../../support/pages.js";
import { renameNote } from "../../support/shop.js";

describe("requests in every style", () => {
  test.each([
    ["bash", `$ curl "$HOST/orders" \\\n  -d "{\n!  \\"note\\": \\"$NOTE\\", \\"item\\": $ITEM }"`],
    ["sh", `curl -XPOST localhost:8080/orders -d @- <<EOF\n!{"item": "tea", "note": "x"}\nEOF`],
    ["sh", `!curl --unix-socket ./s http://localhost/orders -d item=tea -d note=x`],
    ["console", `!$ http POST :8080/orders item=tea note="no bag" quantity:=2`],
    ["http", `POST /orders HTTP/1.1\nHost: api.shop.test\n\n!{"item": "tea", "note": "x"}`],
    [
      "js",
      `await fetch(´\${base}/orders´, {\n  method: "POST",\n!  body: JSON.stringify({ item: "tea", note: text }),\n});`,
    ],
    ["python", `!payload = {'item': 'tea', 'note': None}\nrequests.post(f"{BASE}/orders", json=payload)`],
    ["ts", `!axios.post("/orders", { item, note: "x" });`],
  ])("%s: %s", async (language, code) => {
    const fixed = await check(renameNote, `# Notes\n\n´´´${language}\n${code}\n´´´\n`);
    expect(fixed).toContain(code.replace(/^!/gm, "").replace(/note(?=\\?["']?[:=])/, "packing_note"));
  });
});
