import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { describe, expect, test } from "vitest";
import { withFacts } from "../../../src/pages/edit/changelog.js";
import { dateLike } from "../../../src/pages/edit/changelog-text.js";
import { runnableIn } from "../../../src/pages/read/runnable.js";

const TODAY = "2026-03-02";
const FACTS = [
  { group: "Removed", text: "GET /orders/{id}/receipt is removed" },
  { group: "Added", text: "Order.gift is added" },
];
const [GONE, NEW] = ["`GET /orders/{id}/receipt` is removed", "`Order.gift` is added"];
const [RST_GONE, RST_NEW] = [GONE, NEW].map((line) => line.replaceAll("`", "``"));

// What stands between « and » is what gets inserted.
// biome-ignore format: a form to a line
const FORMS = [
  ["Keep a Changelog", "CHANGELOG.md", `# Changelog\n\n## [Unreleased]\n\n### Added\n\n- Receipts, with a line\n  that wraps\n  - and a detail«\n- ${NEW}»\n\n«### Removed\n\n- ${GONE}\n\n»### Fixed\n\n- Totals\n\n## [1.0.0] - 2026-01-05\n\n### Added\n\n- Orders\n`],
  ["an empty Unreleased", "CHANGELOG.md", `## Unreleased«\n\n### Added\n* ${NEW}.\n\n### Removed\n* ${GONE}.»\n\n## 1.0.0\n### Added\n* Orders.\n`],
  ["its own names for the groups", "CHANGELOG.md", `# Changes\n\n«## Unreleased\n\n### New Features\n\n- ${NEW}\n\n### Removed\n\n- ${GONE}\n\n»## 1.0.0\n\n### New Features\n\n- Orders\n`],
  ["links at the foot", "CHANGELOG.md", `## [Unreleased]\n\n### Added\n\n- Orders«\n- ${NEW}\n\n### Removed\n\n- ${GONE}»\n\n[Unreleased]: https://shop.test/compare\n`],
  ["versions", "CHANGELOG.md", `# Shop API v2 changelog\n\n«## [Unreleased]\n\n- ${GONE}\n- ${NEW}\n\n»## [2.10.0] - 2026-01-05\n\n- Orders\n\n## [2.9.0] - 2026-01-05\n\n- Tea\n`],
  ["versions, oldest first", "NEWS.md", `## v1.9\n\n- Tea\n\n## v1.10\n\n- Orders«\n\n## Unreleased\n\n- ${GONE}\n- ${NEW}»\n`],
  ["dates", "news.md", `---\ntitle: News\n---\n\n«### March 2, 2026\n\n- ${GONE}\n- ${NEW}\n\n»### January 15, 2026\n\n- Orders\n`],
  ["today's date", "news.md", `## 2026-03-02\n\n- Orders«\n- ${GONE}\n- ${NEW}»\n\n## 2026-01-15\n\n- Tea\n`],
  ["underlined headings", "HISTORY.md", `«Unreleased\n----------\n\n- ${GONE}\n- ${NEW}\n\n»1.0.0\n-----\n\n- Orders\n`],
  ["plain bullets", "CHANGES.md", `# Changes\n\n«+ ${GONE}\n+ ${NEW}\n»+ Orders\n+ Tea`],
  ["dated bullets, oldest first", "CHANGES.md", `- **2026-01-02**: Tea\n- **2026-01-15**: Orders«\n- **2026-03-02**: ${GONE}\n- **2026-03-02**: ${NEW}»\n`],
  ["a template in a comment or a code block", "CHANGELOG.md", `<!--\n## Unreleased\n-->\n\n\`\`\`md\n## 9.9.9\n- Sample\n\`\`\`\n\n«## Unreleased\n\n- ${GONE}\n- ${NEW}\n\n»## 1.0.0\n\n- Orders\n`],
  ["Mintlify", "changelog.mdx", `---\ntitle: News\n---\n\n«<Update label="January 2026">\n\n  - ${GONE}\n  - ${NEW}\n\n</Update>\n\n»<Update label="January 2026" tags={["API"]}>\n  - Orders\n</Update>\n`.replace("January", "March")],
  ["Mintlify, today", "changelog.mdx", `<Update label="2026-03-02" description="v1.2">\n  - Orders«\n  - ${GONE}\n  - ${NEW}»\n</Update>\n`],
  ["Mintlify, today, in prose", "changelog.mdx", `<Update label="2026-03-02">\nOrders are here.«\n\n- ${GONE}\n- ${NEW}\n»\n</Update>\n`],
  ["reStructuredText", "CHANGES.rst", `=======\nChanges\n=======\n\n«Unreleased\n----------\n\nAdded\n~~~~~\n\n* ${RST_NEW}\n\nRemoved\n~~~~~~~\n\n* ${RST_GONE}\n\n»1.0 (2026-01-05)\n----------------\n\nFixed\n~~~~~\n\n* Totals\n`],
  ["reStructuredText, unreleased", "CHANGES.rst", `Version 1.1 (unreleased)\n========================\n\n-   Orders«\n-   ${RST_GONE}\n-   ${RST_NEW}»\n\nVersion 1.0\n===========\n\n-   Tea\n`],
  ["only a title", "CHANGELOG.md", `# News\n\nAll that changes.«\n\n## Unreleased\n\n### Added\n\n- ${NEW}\n\n### Removed\n\n- ${GONE}»\n`],
  ["an empty file", "CHANGELOG.md", `«# Changelog\n\n## Unreleased\n\n### Added\n\n- ${NEW}\n\n### Removed\n\n- ${GONE}\n»`],
  ["an empty reStructuredText file", "CHANGES.rst", `«Changelog\n=========\n\nUnreleased\n----------\n\nAdded\n~~~~~\n\n- ${RST_NEW}\n\nRemoved\n~~~~~~~\n\n- ${RST_GONE}\n»`],
].map(([name, file, marked]) => ({ name, file, before: marked.replace(/«[^»]*»/g, ""), after: marked.replace(/[«»]/g, "") }));

const crlf = (text) => text.replaceAll("\n", "\r\n");

describe.each(FORMS)("$name", ({ file, before, after }) => {
  test("gets the facts in its own form, with its own line ends", () => {
    expect(withFacts(file, before, FACTS, TODAY)).toBe(after);
    if (before) expect(withFacts(file, crlf(before), FACTS, TODAY)).toBe(crlf(after));
  });

  test("gets nothing twice, on a later day either", () => {
    expect(withFacts(file, after, FACTS, "2026-04-09")).toBe(after);
  });
});

test("a line that was rewrapped, unquoted or released is still known, and a longer one is not taken for it", () => {
  const page = "## 1.0.0\n\n- GET /orders/{id}/receipt is\n  removed.\n- `NewOrder.gift` is added\n";
  expect(withFacts("CHANGELOG.md", page, FACTS, TODAY)).toBe(`## Unreleased\n\n- ${NEW}.\n\n${page}`);
});

test.each([
  ["2025/11/30", "2026/03/02"],
  ["2025-11", "2026-03"],
  ["Nov 30, 2025", "Mar 2, 2026"],
  ["30th November 2025", "2nd March 2026"],
  ["November 05, 2025", "March 02, 2026"],
])("a date is written like %s", (model, date) => {
  expect(dateLike(model, TODAY)).toBe(date);
});

describe("whatever a spec's text holds", () => {
  // biome-ignore format: a list of pieces
  const PIECES = ["a", "Z9", "é", " ", " ", "\n", "\r", "`", "``", "\\", "*", "_", "#", "- ", "1.", "<b>", "</Update>", "<!--", "-->", "{x}", "{{", "{%", "[a](b)", "![", "|", "&amp;", "import ", "::", ".. ", "https://a.test", "===", "2026-01-01", "GET /", ",", '"'];
  const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => `${pieces.join("")} is new`);
  const facts = fc.array(fc.record({ group: fc.constantFrom("Added", "Changed", "Deprecated", "Removed"), text }), {
    minLength: 1,
    maxLength: 4,
  });
  const holds = (forms, check) =>
    fc.assert(
      fc.property(fc.constantFrom(...forms), facts, fc.boolean(), (form, some, isCrlf) => {
        const before = isCrlf ? crlf(form.before) : form.before;
        check({ file: form.file, before, some, after: withFacts(form.file, before, some, TODAY) });
      }),
      { seed: 7, numRuns: 300 },
    );
  const linesOf = (page) => page.split(/\r?\n/);

  test("every other line stays, in order, and a second run adds nothing", () => {
    holds(FORMS, ({ file, before, some, after }) => {
      const missing = linesOf(before);
      for (const line of linesOf(after)) if (line === missing[0]) missing.shift();
      expect(missing).toEqual([]);
      expect(after).not.toMatch(before.includes("\r") ? /(?<!\r)\n|\r(?!\n)/ : /\r/);
      expect(withFacts(file, after, some, TODAY)).toBe(after);
    });
  });

  test("a reader sees it as it is, and MDX runs none of it", () => {
    const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
    holds(
      FORMS.filter(({ name }) => name === "an empty file"),
      ({ some, after }) => {
        const items = nodesOf(fromMarkdown(after)).filter(({ type }) => type === "listItem");
        const inner = items.flatMap(({ children }) => children.flatMap(nodesOf));
        expect(inner.filter(({ type }) => !["paragraph", "text", "inlineCode"].includes(type))).toEqual([]);
        const shown = items.map((item) =>
          nodesOf(item)
            .map(({ value }) => value ?? "")
            .join(""),
        );
        const given = some.map((fact) => fact.text.replace(/\s+/g, " ").trim());
        expect(given).toEqual(expect.arrayContaining(shown));
        expect(shown.length).toBeGreaterThan(0);
      },
    );
    holds(
      FORMS.filter(({ file }) => file.endsWith(".mdx")),
      ({ file, before, after }) => {
        expect(runnableIn(file, after)).toEqual(runnableIn(file, before));
      },
    );
  });
});
