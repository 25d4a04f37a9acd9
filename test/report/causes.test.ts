import { expect, test } from "vitest";
import { audit, fence, published } from "../support/audit.js";
import { docdrift, folder } from "../support/cli.js";

test("the operations of one unknown resource have one cause", async () => {
  const page = fence("curl https://api.shop.test/refunds\ncurl -X DELETE https://api.shop.test/refunds/7");
  const { findings } = await audit(folder(published({ "docs/a.md": page })));
  expect(findings.map(({ cause }) => cause)).toEqual(Array(2).fill("The spec has nothing under /refunds"));
});

test("an audit shows a cause once with its places, and JSON keeps every finding", async () => {
  const send = (body) => fence(`curl https://api.shop.test/orders -d '{"item": "tea", ${body}}'`);
  const pages = {
    "docs/a.md": send('"quantity": "two"'),
    "docs/b.md": send('"gift": 1'),
    "docs/c.md": send('"gift": 2'),
  };
  const dir = folder(published(pages));
  expect((await audit(dir)).findings.map(({ cause }) => cause)).toEqual([
    "quantity must be integer",
    ...Array(2).fill("There is no field gift in NewOrder"),
  ]);
  const shown = async (format) => (await docdrift(dir, ["audit", "--format", format])).stdout;
  expect(await shown("text")).toMatch(
    /gift in NewOrder \(2 places\)\ndocs\/b.md:2:.*\n.*\n.*\n {2}docs\/c.md:2:\d+\n\ndocs\/a.md/,
  );
  expect(await shown("markdown")).toMatch(
    /- There is no field gift in NewOrder \(2 places\)\n {2}- .*b\.md.*\n {2}- .*c\.md.*\n- .*a\.md/,
  );
  expect((await shown("html")).match(/<h3>.*|<summary>.*/g)).toEqual([
    "<h3>There is no field gift in NewOrder</h3>",
    "<summary>1 more place</summary>",
    "<h3>quantity must be integer, not two</h3>",
  ]);
});
