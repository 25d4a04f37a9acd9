import { describe, expect, test } from "vitest";
import { check } from "../../support/pages.js";
import { addPath, shopSpec } from "../../support/shop.js";

const withLimit = (schema, more = {}) =>
  shopSpec((spec) =>
    Object.assign(spec.paths["/orders"].get.parameters[0], { schema: { type: "integer", ...schema }, ...more }),
  );
const about = async (old, now, text) =>
  (await check(undefined, `Call ´GET /orders´.\n\n${text}`, { old, now })).split("\n").at(-1);
const row = (title, cell) => `| Name | ${title} |\n|-|-|\n| ´state´ | |\n!| ´limit´ | ${cell} |`;

describe("a changed default", () => {
  const [old, now] = [withLimit({ default: 20 }), withLimit({ default: 50 })];

  test.each([
    "!´limit´ defaults to ´20´.",
    "!´limit´ caps the page. The default is 20.",
    "!By default, ´limit´ is 20.",
    "!- ´limit´: how many (default: 20, at most 50)",
    "!- ´limit´: how many; 20 if omitted",
    "!When ´limit´ is omitted, you get 20.",
    row("Default", "´20´"),
  ])("is found and fixed in %s", async (text) => {
    expect(await about(old, now, text)).toBe(text.split("!").at(-1).replace("20", "50"));
  });

  test.each([
    "Set ´limit´ to 20 for speed.",
    "´limit´ defaults to 200.",
    "´limit´ defaults to 50; it was 20 by default.",
  ])("is not %s", (text) => about(old, now, text));

  test("a mark on the old value is found, and left to be moved", async () => {
    const state = (value) => shopSpec((spec) => Object.assign(spec.components.schemas.State, { default: value }));
    expect(await about(state("open"), state("paid"), "- ´paid´: done\n!- ´open´ (default): new")).toBe(
      "- ´open´ (default): new",
    );
  });

  test("a switch may be said to be on", () =>
    about(
      withLimit({ type: "boolean", default: true }),
      withLimit({ type: "boolean", default: false }),
      "!´limit´ is enabled by default.",
    ));
});

test("a default is changed wherever one entry gives it", async () => {
  const [old, now] = [withLimit({ default: 20 }), withLimit({ default: 50 })];
  expect(await about(old, now, row("Default | Notes", "20 | Defaults to 20.").replace("|-|-|", "|-|-|-|"))).toBe(
    "| ´limit´ | 50 | Defaults to 50. |",
  );
  expect(await about(old, now, "- ´limit´\n  - Type: integer\n!  - Default: 20")).toBe("  - Default: 50");
});

test("a switch is turned in its own spelling, unless the sentence rests on it", async () => {
  const [old, now] = [true, false].map((value) => withLimit({ type: "boolean", default: value }));
  expect(await about(old, now, "!´limit´ defaults to ´True´.")).toBe("´limit´ defaults to ´False´.");
  for (const text of [
    "When ´limit´ is omitted or set to ´true´, you get one page.",
    "- ´limit´: default ´true´; pass ´false´ to disable",
  ])
    expect(await about(old, now, `!${text}`)).toBe(text);
});

test("a number is replaced only where words make it the limit", async () => {
  const [old, now] = [withLimit({ maximum: 40 }), withLimit({ maximum: 80 })];
  expect(await about(old, now, "!- ´limit´: max 40; 80 fit a pallet.")).toBe("- ´limit´: max 80; 80 fit a pallet.");
  expect(await about(old, now, "!- ´limit´: in [1, 40]")).toBe("- ´limit´: in [1, 80]");
  expect(await about(old, now, "!Get up to 40 orders with ´limit´.")).toBe("Get up to 80 orders with ´limit´.");
  expect(await about(old, now, "!- ´limit´: 40 orders")).toBe("- ´limit´: 40 orders");
  const length = (maxLength) => withLimit({ type: "string", maxLength });
  await about(length(40), length(80), "- ´limit´: kept for 40 days");
});

describe("a changed limit", () => {
  const [old, now] = [withLimit({ maximum: 1000 }), withLimit({ maximum: 500 })];
  test.each(["!´limit´ takes up to 1,000.", "!´limit´ is capped at 1k.", "!- ´limit´: 1-1000", row("Maximum", "1000")])(
    "is found in %s",
    (text) => about(old, now, text),
  );
  test.each(["´limit´ defaults to 1000.", "´limit´ takes up to 10000."])("is not %s", (text) => about(old, now, text));
});

describe("a changed required flag", () => {
  const [optional, required] = [withLimit({}), withLimit({}, { required: true })];
  test.each(["!´limit´ is optional.", "!- ´limit´ (integer, optional): how many", "!Pass the optional ´limit´."])(
    "is found in %s",
    (text) => about(optional, required, text),
  );

  test("is turned over in its column", async () => {
    expect(await about(optional, required, row("Required", "No"))).toBe("| ´limit´ | Yes |");
    expect(await about(required, optional, row("Required", "✅"))).toBe("| ´limit´ | ❌ |");
  });

  test("is turned over in a label or a component, and found in a blank cell", async () => {
    const tags = (mark) =>
      `<ParamField query="state" required />\n\n!<ParamField query="limit" type="integer"${mark} />`;
    expect(await about(optional, required, tags(""))).toBe('<ParamField query="limit" type="integer" required />');
    expect(await about(required, optional, tags(" required"))).toBe('<ParamField query="limit" type="integer" />');
    expect(await about(optional, required, "!- ´limit´ (integer, optional): x")).toBe(
      "- ´limit´ (integer, required): x",
    );
    await about(optional, required, row("Required", ""));
  });

  test("is not a condition", () => about(required, optional, "´limit´ is required when paging."));
});

test("what has shipped is no longer planned", () =>
  check(
    (spec) => {
      addPath("/shelves")(spec);
      spec.components.schemas.NewOrder.properties.gift_wrap = { type: "boolean" };
    },
    `!- ´GET /shelves´ (coming soon)
- ´GET /bins´ (coming soon)

!´gift_wrap´ is not supported yet.

!´gift_wrap´ isn't available in the API.

!Support for ´gift_wrap´ is planned for Q3.

´gift_wrap´ is the planned wrapping. An unsupported ´gift_wrap´ is refused.

!## ´gift_wrap´

Coming soon.

´gift_wrap´ is not supported for tea. Use ´gift_wrap´ freely, but ribbons are planned.`,
  ));
