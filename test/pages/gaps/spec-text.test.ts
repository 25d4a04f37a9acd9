import fc from "fast-check";
import { fromMarkdown } from "mdast-util-from-markdown";
import { mdxFromMarkdown } from "mdast-util-mdx";
import { mdxjs } from "micromark-extension-mdxjs";
import { expect, test } from "vitest";
import { applyFixes } from "../../../src/pages/edit/apply.js";
import { readClaims } from "../../../src/pages/read/claims.js";
import { runnableIn } from "../../../src/pages/read/runnable.js";
import { staleIn } from "../../support/pages.js";
import { shopSpec } from "../../support/shop.js";

const PIECES = [
  ..."`|\\{}<>*_[]()#&$~!\"'\n\r\t:-",
  "\n\n",
  "```",
  "{{",
  "{%",
  "<script>",
  "<!--",
  "-->",
  "</ParamField>",
  "</td>",
  "[a](javascript:b)",
  "import x from 'y'",
  "&lt;",
  "word",
  "Some words ",
  " ",
  "é",
  "\u202e",
  "docdrift-ignore",
  "::",
  "`a|b`",
  "`{x}`",
];
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => pieces.join(""));
const field = fc.record({
  name: fc.oneof(
    { weight: 5, arbitrary: fc.constant("boxes") },
    text.map((one) => `b${one}`),
  ),
  description: fc.oneof(
    text,
    text.map((one) => `Is ${one}`),
  ),
  usual: fc.oneof(fc.constant(undefined), text),
});
const rows = (row) => ["item", "quantity", "note"].map(row).join("");

const PAGES = {
  "a.mdx": `| Field | Default | Description |\n|-|-|-|\n${rows((name) => `| \`${name}\` | \`x\` | Text. |\n`)}`,
  "b.mdx": rows((name) => `- \`${name}\` (default: \`x\`): Text.\n`),
  "c.mdx": rows((name) => `<ParamField body="${name}" type="string" default="x">\n  Text.\n</ParamField>\n\n`),
  "d.mdx": rows((name) => `### ${name}\n\nText.\n\n`),
  "e.mdx": `<table>\n<tr><th>Field</th><th>Description</th></tr>\n${rows((name) => `<tr><td>${name}</td><td>Text.</td></tr>\n`)}</table>\n`,
  "f.rst": `.. list-table::\n\n   * - Field\n     - Description\n${rows((name) => `   * - \`\`${name}\`\`\n     - Text.\n`)}`,
};

/** What a page is made of besides text and code. */
function structureOf(file, page) {
  const blocks = readClaims(file, page).blocks.map(({ kind, cells }) => `${kind} ${cells?.length}`);
  const kinds = (node) => [node.name ?? node.type, ...(node.children ?? []).flatMap(kinds)];
  const nodes = file.endsWith(".mdx")
    ? kinds(fromMarkdown(page, { extensions: [mdxjs()], mdastExtensions: [mdxFromMarkdown()] }))
    : [];
  return new Set([...blocks, ...nodes, "inlineCode", "code"]);
}

test.each(Object.entries(PAGES))(
  "an entry in %s is one insertion of text, whatever the spec says",
  async (file, list) => {
    const page = `Call POST /orders with these.\n\n${list}\n## End\n\nDone.\n`;
    let written = 0;
    await fc.assert(
      fc.asyncProperty(field, async ({ name, description, usual }) => {
        const now = shopSpec((spec) =>
          Object.assign(spec.components.schemas.NewOrder.properties, {
            [name]: { type: "string", description, default: usual },
          }),
        );
        const { gaps } = await staleIn(shopSpec(), now, page, `docs/${file}`);
        const fix = gaps[0]?.fix;
        if (!fix) return;
        written++;
        const fixed = applyFixes(page, [fix]);
        expect(fixed).toBe(page.slice(0, fix.range[0]) + fix.text + page.slice(fix.range[0]));
        expect(runnableIn(file, fixed)).toEqual([]);
        expect(structureOf(file, fixed)).toEqual(structureOf(file, page));
        expect((await staleIn(shopSpec(), now, fixed, `docs/${file}`)).gaps).toEqual([]);
      }),
      { seed: 13, numRuns: Number(process.env.RUNS ?? 50) },
    );
    expect(written).toBeGreaterThan(3);
  },
);
