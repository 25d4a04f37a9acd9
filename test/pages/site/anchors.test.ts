import { expect, test } from "vitest";
import { relinkedPages } from "../../../src/pages/edit/rewrite.js";
import { Site } from "../../../src/pages/site/site.js";
import { diskFiles } from "../../../src/support/files.js";
import { folder } from "../../support/cli.js";

/** The links' page after `note` became `gift_note` in the headings of another. */
function followed(headings, links, { files = {}, page = "docs/shop/orders.md", from = "docs/faq.md" } = {}) {
  const dir = folder({ ...files, [page]: headings.replaceAll("note", "gift_note"), [from]: links });
  const site = new Site(diskFiles(dir), { docsite: ["docs"], exclude: [], include: [] });
  return (
    relinkedPages(site, new Map([[page, headings]]))
      .get(from)
      ?.toString() ?? links
  );
}

const linksTo = (anchors) => anchors.map((anchor) => `[a](shop/orders.md#${anchor})`).join("\n");

test.each([
  ["README.md", ["the-note--café", "the-note--café-1"], ["the-gift_note--café", "the-gift_note--café-1"]],
  ["docusaurus.config.ts", ["the-note--café-1"], ["the-gift_note--café-1"]],
  ["astro.config.mjs", ["the-note--caf%C3%A9"], ["the-gift_note--café"]],
  ["docs/fern.config.json", ["the-note--café"], ["the-gift_note--café"]],
  ["mkdocs.yml", ["the-note-cafe", "the-note-cafe_1"], ["the-gift_note-cafe", "the-gift_note-cafe_1"]],
  ["docs/.vitepress/config.mts", ["the-note-cafe", "the-note-cafe-1"], ["the-gift-note-cafe", "the-gift-note-cafe-1"]],
  ["docs/docs.json", ["the-note-%26-café-2"], ["the-gift_note-&-café-2"]],
  ["docs/conf.py", ["the-note-cafe"], ["the-gift-note-cafe"]],
])("beside %s, anchors follow that engine's rule", (config, old, now) => {
  expect(followed("## The `note` & café\n\n## The `note` & café\n", linksTo(old), { files: { [config]: "" } })).toBe(
    linksTo(now),
  );
});

test.each([
  ['## [`note`](https://example.com/x "Title")', "gift_note"],
  ["## **note** <Badge/>", "gift_note"],
  ["note\n----", "gift_note"],
  ["> ## note ##", "gift_note"],
  ["## note {#packing}", "note"],
])("the heading %j", (heading, anchor) => {
  expect(followed(`${heading}\n`, linksTo(["note"]))).toBe(linksTo([anchor]));
});

test("a comment in a code block is no heading, and a link in code is no link", () => {
  expect(followed("```sh\n# note\n```\n", linksTo(["note"]))).toBe(linksTo(["note"]));
  const shown = `\`${linksTo(["note"])}\`\n\n\`\`\`md\n${linksTo(["note"])}\n\`\`\`\n`;
  expect(followed("## note\n", shown)).toBe(shown);
});

test("a link is known by its path or its address, among pages of one name", () => {
  const ours =
    '[a](/shop/orders#note) [b](<./shop/orders.md#note> "T") <a href="/v2/shop/orders/#note">\n\n[c]: ../shop/orders/#note\n\n';
  const others = "[d](till/orders.md#note) [e](/orders#note) [f](https://example.com/shop/orders#note) [g](#note)";
  expect(followed("## note\n", ours + others, { files: { "docs/till/orders.md": "## note\n" } })).toBe(
    ours.replaceAll("#note", "#gift_note") + others,
  );
});

test("a reStructuredText link follows a Sphinx heading", () => {
  const options = { files: { "docs/conf.py": "" }, page: "docs/orders.rst", from: "docs/faq.rst" };
  expect(followed("``note``\n==============\n", "`It <orders.html#note>`_", options)).toBe(
    "`It <orders.html#gift-note>`_",
  );
});
