import { expect, test } from "vitest";
import { audit } from "../../support/audit.js";
import { commit, docdrift, repository } from "../../support/cli.js";
import { renameNote, shopSpec } from "../../support/shop.js";

test("two services with the same path are told apart by host, folder or fields; else it is a lead", async () => {
  const service = (name, change) => ({ ...shopSpec(change), servers: [{ url: `https://${name}.acme.test` }] });
  const gifts = service("gifts", ({ components }) => {
    components.schemas.NewOrder.properties.ribbon = { type: "string" };
  });
  const call = (host, more = "") => `\`\`\`sh\ncurl ${host}/orders -d item=a -d note=b${more}\n\`\`\`\n`;
  const dir = repository({
    "docdrift.yaml": { openapi: [{ published: "tea/api.json" }, { published: "gifts/api.json" }], docsite: "docs" },
    "tea/api.json": service("tea"),
    "gifts/api.json": gifts,
    "docs/a.md": call("https://tea.acme.test"),
    "docs/b.md": call("https://gifts.acme.test"),
    "docs/c.md": call("localhost", " -d ribbon=red"),
    "docs/d.md": call("localhost"),
    "docs/e.md": '```python\nclient.orders.create(item="a", note="b")\n```\n',
    "docs/gifts/a.md": call("localhost"),
    "docs/tea/a.md": call("localhost"),
  });
  expect((await audit(dir)).lines).toEqual([]);
  commit(dir, { "tea/api.json": service("tea", renameNote) });
  const { findings, leads } = (await docdrift(dir, ["detect", "--format=json"])).json();
  expect([findings, leads].map((all) => all.map(({ file }) => file))).toEqual([
    ["docs/a.md", "docs/tea/a.md"],
    ["docs/d.md", "docs/e.md"],
  ]);
});
