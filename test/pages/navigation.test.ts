import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { apiOf } from "../../src/contract/api-of.js";
import { compareSpecs } from "../../src/contract/compare.js";
import { loadSpec } from "../../src/contract/load.js";
import { checkNavigation } from "../../src/pages/navigation/check-navigation.js";
import { deadEntries } from "../../src/pages/navigation/dead-entries.js";
import { gapsOfNewPages } from "../../src/pages/navigation/page-entries.js";
import { Site } from "../../src/pages/site/site.js";
import { applyEdits } from "../../src/support/text.js";
import { commit, docdrift, read, repository } from "../support/cli.js";
import { api, sourceOf } from "../support/specs.js";

const LIST = ["GET /orders", "List orders"];
const CREATE = ["POST /orders", "Create an order"];
const CANCEL = ["DELETE /orders/{id}", "Cancel an order"];
const TILLS = [
  ["GET /tills", "List tills"],
  ["POST /tills", "Open a till"],
];

function specOf(operations) {
  const paths = {};
  for (const [name, summary, more] of operations) {
    const [method, path] = name.split(" ");
    const operation = { summary, tags: [path.split("/")[1]], responses: { 204: { description: "Done" } }, ...more };
    paths[path] = { ...paths[path], [method.toLowerCase()]: operation };
  }
  return api(paths);
}

const siteOf = (files) => new Site(sourceOf(files).files, { docsite: ["docs"], exclude: [], include: [] });

async function check(files, before, after) {
  const source = sourceOf({ "shop.json": specOf(before), "next.json": specOf(after) });
  const specs = [await loadSpec("shop.json", source), await loadSpec("next.json", source)];
  const [old, now] = await Promise.all(specs.map(apiOf));
  return checkNavigation(siteOf(files), [{ old, now, changes: await compareSpecs(...specs) }], [now], 0.8, []);
}

/** The files that change, with every fix made. A second look must find nothing. */
async function mended(files, before, after) {
  const { findings, gaps } = await check(files, before, after);
  const all = [...findings, ...gaps];
  const fixesOf = (file) => all.flatMap((one) => (one.file === file && one.fix) || []);
  const changed = Object.fromEntries(all.map(({ file }) => [file, applyEdits(files[file] ?? "", fixesOf(file))]));
  expect(await check({ ...files, ...changed }, before, after)).toEqual({ findings: [], gaps: [] });
  return changed;
}

const stub = ([name, summary]) => `---\ntitle: '${summary}'\nopenapi: 'shop ${name}'\n---\n`;
const markdown = ([name, summary]) => `# ${summary}\n\n<Operation route="${name}" />\n`;
const rst = ([name, summary]) => `${summary}\n${"=".repeat(summary.length)}\n\n.. operation:: ${name}\n`;
const nameOf = ([, summary]) => summary.split(" ")[0].toLowerCase();
const lines = (write) => (operations) => operations.map((one) => write(nameOf(one), one[1], one[0])).join("");
const mintlify = (pages) => JSON.stringify({ navigation: { groups: [{ group: "Orders", pages }] } }, null, 2);

const ENGINES = [
  [
    "Mintlify",
    "docs/docs.json",
    "docs/api/orders/*.mdx",
    stub,
    (all) => mintlify(all.map((one) => `api/orders/${nameOf(one)}`)),
  ],
  ["Mintlify, without stubs", "docs/mint.json", "", stub, (all) => mintlify(all.map(([name]) => name))],
  [
    "Fern",
    "docs/docs.yml",
    "",
    stub,
    (all) =>
      `navigation:\n  - api: Shop\n    layout:\n${lines((_, title, name) => `      - endpoint: ${name}\n        title: ${title}\n`)(all)}`,
  ],
  [
    "MkDocs",
    "mkdocs.yml",
    "docs/orders/*.md",
    markdown,
    (all) =>
      `x: !!python/name:a.b\nnav:\n- Orders: # ours\n${lines((name, title) => `  - ${title}: orders/${name}.md\n`)(all)}theme: a\n`,
  ],
  [
    "Docusaurus",
    "website/sidebars.ts",
    "docs/orders/*.mdx",
    markdown,
    (all) =>
      `const all: Sidebars = {\n  api: [\n${lines((name, title) => `    { type: 'doc', id: 'orders/${name}', label: '${title}' },\n`)(all)}  ],\n};\n`,
  ],
  [
    "VitePress",
    "docs/.vitepress/config.mts",
    "docs/orders/*.md",
    markdown,
    (all) =>
      `export default defineConfig({ themeConfig: { sidebar: [{ base: "/orders/", items: [${all.map((one) => `{ text: "${one[1]}", link: "${nameOf(one)}" }`).join(", ")}] }] } })`,
  ],
  [
    "Starlight",
    "docs/astro.config.mjs",
    "docs/src/content/docs/orders/*.mdx",
    markdown,
    (all) =>
      `export default { integrations: [starlight({ sidebar: [\r\n${lines((name) => `\t'orders/${name}',\r\n`)(all)}] })] };`,
  ],
  [
    "Sphinx",
    "docs/index.rst",
    "docs/orders/*.rst",
    rst,
    (all) =>
      `Shop\n====\n\n.. toctree::\n   :maxdepth: 1\n\n${lines((name, title) => `   ${title} <orders/${name}>\n`)(all)}\nMore.\n`,
  ],
];

describe.each(ENGINES)("%s", (_, file, pattern, page, navigation) => {
  const pagesOf = (all) =>
    pattern ? Object.fromEntries(all.map((one) => [pattern.replace("*", nameOf(one)), page(one)])) : {};
  const filesOf = (all) => ({ "docs/start.md": "# Start\n", ...pagesOf(all), [file]: navigation(all) });
  const [two, three] = [
    [LIST, CREATE],
    [LIST, CREATE, CANCEL],
  ];

  test("a new operation gets what its siblings have", async () => {
    expect(await mended(filesOf(two), two, three)).toEqual({ ...pagesOf([CANCEL]), [file]: navigation(three) });
  });

  test.each([[LIST], [CANCEL], [CREATE, CANCEL]])("a removed one's go: %j", async (...gone) => {
    const kept = three.filter((one) => !gone.includes(one));
    const emptied = Object.keys(pagesOf(gone)).map((path) => [path, ""]);
    expect(await mended(filesOf(three), three, kept)).toEqual({
      ...Object.fromEntries(emptied),
      [file]: navigation(kept),
    });
  });

  test("the audit finds only the entry that leads nowhere", async () => {
    const files = {
      ...(file.endsWith(".rst") && { "docs/conf.py": "x = 1" }),
      ...filesOf(two),
      [file]: navigation(three),
    };
    const today = await apiOf(await loadSpec("shop.json", sourceOf({ "shop.json": specOf(two) })));
    const dead = await deadEntries(siteOf(files), Object.keys(files), [today]);
    expect(dead.map(({ finding }) => finding.message)).toEqual([expect.stringMatching(/cancel|DELETE/)]);
  });

  test("whatever the summary holds, the navigation gains one entry and loses no byte", async () => {
    const summaries = fc.string({ unit: fc.constantFrom(..."ab é\"'`\\:#{}<>[],*-\n", "${x}", "---", "import ") });
    const property = fc.asyncProperty(summaries, async (summary) => {
      const files = filesOf(two);
      const after = [...two, [CANCEL[0], summary, { operationId: "cancelOrder" }]];
      const { gaps } = await check(files, two, after);
      const { range } = gaps.find(({ code }) => code === "missing-navigation").fix;
      expect(range[0]).toBe(range[1]);
      const changed = await mended(files, two, after);
      const [text] = Object.entries(changed).flatMap(([path, content]) => (path === file ? [] : content));
      if (text && page === stub) expect(Object.keys(parse(text.slice(4, -4)))).toEqual(["title", "openapi"]);
      else if (text) expect(text.split("\n")[0]).not.toMatch(/[<{`\\*[]/);
      expect((await mended({ ...files, ...changed }, after, two))[file]).toBe(files[file]);
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });
});

describe("stubs", () => {
  const pathOf = (one) => `api/${one[0].split("/")[1]}/${nameOf(one)}`;
  const groupsOf = (...groups) =>
    JSON.stringify({ navigation: groups.map(([group, all]) => ({ group, pages: all.map(pathOf) })) }, null, 2);
  const pagesOf = (all) => Object.fromEntries(all.map((one) => [`docs/${pathOf(one)}.mdx`, stub(one)]));
  const two = [LIST, CREATE];
  const site = { ...pagesOf(two), "docs/mint.json": groupsOf(["Orders", two]) };
  const larger = { ...pagesOf([...two, ...TILLS]), "docs/mint.json": groupsOf(["Orders", two], ["Tills", TILLS]) };

  test("a new topic gets a folder and a group, and a removed one loses them", async () => {
    expect({ ...site, ...(await mended(site, two, [...two, ...TILLS])) }).toEqual(larger);
    expect((await mended(larger, [...two, ...TILLS], two))["docs/mint.json"]).toBe(site["docs/mint.json"]);
  });

  test("a moved operation's stub and entry follow", async () => {
    const [old, now] = ["POST /orders", "PUT /sales"].map((name) => [name, CREATE[1], { operationId: "create" }]);
    const files = { ...site, "docs/mint.json": mintlify([LIST[0], old[0]]) };
    expect(await mended(files, [LIST, old], [LIST, now])).toEqual({
      "docs/api/orders/create.mdx": stub(now),
      "docs/mint.json": mintlify([LIST[0], now[0]]),
    });
  });

  test("front matter may name the operation under any key", async () => {
    const page = ([name, summary]) => `---\ntitle: ${summary}\nroute: ${name}\nlayout: api\n---\n`;
    const files = { "docs/list-orders.md": page(LIST), "docs/create-order.md": page(CREATE) };
    expect(await mended(files, two, [...two, CANCEL])).toEqual({ "docs/cancel-order.md": page(CANCEL) });
  });

  test("an alphabetical list stays so", async () => {
    const all = ["Add", "Bill", "Drop", "Edit"].map((verb) => [`POST /orders/${verb}`, `${verb} an order`]);
    const files = { ...pagesOf(all), "docs/mint.json": groupsOf(["Orders", all]) };
    const { "docs/mint.json": text } = await mended(files, all, [...all, CANCEL]);
    expect(text).toBe(groupsOf(["Orders", all.toSpliced(2, 0, CANCEL)]));
  });

  const others = ["a", "b", "c"].map((step) => [`GET /orders/${step}`, step]);
  test.each([
    ["an internal operation", site, two, [...two, [...CANCEL, { "x-internal": true }]]],
    ["a private tag", site, two, [...two, [...CANCEL, { tags: ["orders", "private"] }]]],
    ["a site that documents only a few", site, [...two, ...others], [...two, ...others, CANCEL]],
    [
      "generated pages",
      { "docs/list.api.mdx": stub(LIST), "docs/create.api.mdx": stub(CREATE) },
      two,
      [...two, CANCEL],
    ],
    [
      "a page with words of its own",
      { ...site, "docs/api/orders/list.mdx": `${stub(LIST)}Newest first.\n` },
      two,
      [CREATE],
    ],
  ])("nothing is done for %s", async (_, files, before, after) => {
    expect(await mended(files, before, after)).toEqual({});
  });

  test("a stub that a page links to is reported and kept", async () => {
    const { findings } = await check({ ...site, "docs/start.md": "See [the list](/api/orders/list).\n" }, two, [
      CREATE,
    ]);
    expect(findings.map(({ message, fix }) => [message, fix])).toEqual([
      ["GET /orders is removed; docs/start.md still links to its page", undefined],
    ]);
  });

  test("the audit takes a redirected entry for a live one", async () => {
    const redirects = [{ source: "/terms", destination: "https://shop.test/terms" }];
    const navigation = [{ pages: [...two.map(pathOf), "terms", "gone"] }];
    const files = { ...site, "docs/mint.json": { navigation, redirects } };
    expect((await deadEntries(siteOf(files), Object.keys(files), [])).map(({ path }) => path)).toEqual([
      "docs/gone.mdx",
    ]);
  });

  test("a new guide is listed beside the pages of its folder", async () => {
    const [{ fix }] = await gapsOfNewPages(siteOf({ ...site, "docs/api/orders/tips.mdx": "# Tips\n" }), [
      "docs/api/orders/tips.mdx",
    ]);
    expect(JSON.parse(applyEdits(site["docs/mint.json"], [fix])).navigation[0].pages.at(-1)).toBe("api/orders/tips");
  });

  describe("fix", () => {
    async function fixed(files, before, after, policy = {}) {
      const config = { openapi: { published: "shop.json" }, docsite: "docs/api", policy };
      const dir = repository({ ...files, "docdrift.yaml": config, "shop.json": specOf(before) });
      commit(dir, { "shop.json": specOf(after) });
      await docdrift(dir, ["fix", "--base", "HEAD^"]);
      return {
        navigation: read(dir, "docs/mint.json"),
        has: (one) => existsSync(join(dir, `docs/${pathOf(one)}.mdx`)),
      };
    }

    test("adds and deletes stubs, with the navigation above the docsite", async () => {
      const { navigation, has } = await fixed(larger, [...two, ...TILLS], [...two, CANCEL]);
      expect(navigation).toBe(groupsOf(["Orders", [...two, CANCEL]]));
      expect([CANCEL, ...TILLS].map(has)).toEqual([true, false, false]);
    });

    test("lists only the stubs that fit under the cap", async () => {
      const { navigation, has } = await fixed(site, two, [...two, ...TILLS], { prCaps: { maxFilesTouched: 1 } });
      expect(navigation).toBe(groupsOf(["Orders", two], ["Tills", [TILLS[0]]]));
      expect(TILLS.map(has)).toEqual([true, false]);
    });

    test("keeps a stub whose entry it may not remove", async () => {
      const { navigation, has } = await fixed(site, two, [CREATE], { allowlist: ["docs/api"] });
      expect([navigation, has(LIST)]).toEqual([site["docs/mint.json"], true]);
    });
  });
});
