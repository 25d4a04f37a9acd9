import { describe, expect, test } from "vitest";
import { commit, docdrift, git, record, repository } from "../support/cli.js";
import { apiWith, ORDERS_PAGE, renameIn, renameNote, requireCurrency, shopFiles } from "../support/shop.js";

describe("an exact fix hides nothing and breaks nothing", () => {
  async function repaired(change, files = {}) {
    const cwd = repository(shopFiles({}, files));
    commit(cwd, apiWith(change));
    await docdrift(cwd, ["run", "--base", "HEAD^", "--head", "HEAD"]);
    return { body: record(cwd, "pull-request.md"), page: (path) => git(cwd, "show", `docdrift:${path}`) };
  }
  const request = (path) =>
    `# Orders\n\n\`\`\`bash\ncurl -X POST https://api.shop.test${path} \\\n  -d '{"item": "tea"}'\n\`\`\`\n`;

  test.each([
    [
      "a required field",
      (spec) => {
        renameIn(spec.components.schemas.NewOrder.properties, "item", "item_name");
        spec.components.schemas.NewOrder.required = ["item_name"];
      },
    ],
    ["the path", (spec) => renameIn(spec.paths, "/orders", "/order")],
  ])("a request still lacks a new field after %s is renamed in it", async (_, rename) => {
    const { body, page } = await repaired((spec) => [rename(spec), requireCurrency(spec)], {
      "docs/orders.md": request("/orders"),
    });
    expect(page("docs/orders.md")).toMatch(/item_name|\/order /);
    expect(body).toMatch(/- \[ \] `docs\/orders.md:[45]`: NewOrder.currency .* lacks it/);
  });

  test("links follow a heading that is reworded", async () => {
    const { page } = await repaired(renameNote, {
      "docs/orders.md": `${ORDERS_PAGE}\n## The \`note\` field\n\n[Up](#the-note-field), [other](#the-note-field-2)\n`,
      "docs/faq.md": "See [it](./orders.md#the-note-field) and [that](receipts.md#the-note-field).\n",
    });
    expect(page("docs/orders.md")).toContain("[Up](#the-packing_note-field), [other](#the-note-field-2)");
    expect(page("docs/faq.md")).toBe(
      "See [it](./orders.md#the-packing_note-field) and [that](receipts.md#the-note-field).",
    );
  });

  test("a removal that could not be paired names what is new beside it", async () => {
    const { body } = await repaired(({ components: { schemas } }) => {
      for (const { properties } of [schemas.NewOrder, schemas.Order]) {
        delete properties.note;
        properties.remark = { type: "boolean" };
      }
    });
    expect(body).toContain("note is removed (new beside it: remark). What should");
  });
});
