import { expect, test } from "vitest";
import { audit, auditOf, fence, published } from "../../support/audit.js";
import { commit, git, repository } from "../../support/cli.js";

const files = {
  "docs/Gift Cards.md": "",
  "docs/gift_wrap (old).md": "",
  "docs/tea&cake.md": "",
  "docs/moved.md": "---\nslug: paying\n---\n",
  "conf/shop.conf.template": "",
  "conf/till.example.toml": "",
  "package.json": { scripts: { docs: "x" } },
};

test.each([
  '[a](<Gift Cards.md>) [b](Gift%20Cards.md#top) <img src="Gift Cards.md" />',
  "[a](<gift\\_wrap (old).md>) [b](gift_wrap%20(old).md 'Title') [c](tea&amp;cake.md)",
  '`[a](gone.md)` and ``[`b`](gone.md)`` and `<a href="gone.md">` and \\[c\\](gone.md)',
  "Indented:\n\n    [a](gone.md)\n\n~~~md\n[a](gone.md)\n~~~\n\n<!-- [a](gone.md) -->",
  "[Note]: keep it dry.\n\n[comment]: <> (hidden)\n\n[//]: # (hidden)\n\n[^1]: gone.md",
  "[a](paying) [b](api/generated-page) [c](mailto:a@example.com) [d]({{ base }}/gone.md)",
  "Edit `conf/shop.conf` and `conf/till.toml`.",
  `${fence("npm install shop-sdk")}\n\nRun \`npm run dev\`, and open \`conf/app.ts\`.`,
  "Run `npm run start:api`, then `npm run start:worker`.",
  fence('{ "scripts": { "all": "npm run till" } }', "json"),
])("nothing is missing in %j", async (page) => {
  expect((await auditOf(page, { files })).findings).toEqual([]);
});

test.each([
  ["[a](<Gone Cards.md>)", "The link to Gone Cards.md leads nowhere"],
  ["[a](gone\\_wrap.md)", "The link to gone_wrap.md leads nowhere"],
  ['[a]\n\n[a]: gone.md "Title"', "The link to gone.md leads nowhere"],
  ["- Item\n\n    [a](gone.md)", "The link to gone.md leads nowhere"],
  ["!!! note\n\n    [a](gone.md)", "The link to gone.md leads nowhere"],
  ['<Card icon={<Icon />} href="gone">', "The link to gone leads nowhere"],
  ["| A |\n|---|\n| [![a](gone.png)](moved.md) |", "The link to gone.png leads nowhere"],
  ["Edit `conf/gone.conf`.", "There is no conf/gone.conf in the repository"],
  ["Run `npm run gone`.", "No package.json has a script gone"],
])("%j is reported", async (page, message) => {
  expect((await auditOf(page, { files })).findings).toEqual([message]);
});

test("a link into a submodule is broken only if that is checked out and lacks the file", async () => {
  const page = "[a](../sdk/README.md)\n\n[b](../sdk/gone.md)\n\n[c](../build/out.txt)\n";
  const dir = repository(published({ "docs/page.md": page, ".gitignore": "build/\n" }));
  git(dir, "-c", "protocol.file.allow=always", "submodule", "add", "--quiet", repository({ "README.md": "" }), "sdk");
  commit(dir);
  expect((await audit(dir)).lines).toEqual(["docs/page.md:3 broken-link"]);
  git(dir, "submodule", "deinit", "--force", "sdk");
  expect((await audit(dir)).lines).toEqual([]);
});
