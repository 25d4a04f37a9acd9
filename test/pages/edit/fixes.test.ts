import { describe, expect, test } from "vitest";
import { check } from "../../support/pages.js";
import { renameNote, shopSpec } from "../../support/shop.js";

describe("fixes that could do harm", () => {
  const rst = (table) => check(renameNote, `Send to ´´POST /orders´´:\n\n${table}\n`, { file: "docs/a.rst" });

  test("a simple table's column grows with its border", async () => {
    const table = (rule, pad, name) => `${rule}  =====\n${pad("´´item´´")}  What\n${pad(name)}  Words\n${rule}  =====`;
    const of = (name) => table("=".repeat(name.length), (text) => text.padEnd(name.length), name);
    expect(await rst(of("´´note´´").replace("´´note", "!´´note"))).toContain(of("´´packing_note´´"));
  });

  test("a grid's spanning row grows with it", async () => {
    const of = (name) => {
      const [rule, pad] = ["-".repeat(name.length + 2), (text) => text.padEnd(name.length)];
      const rows = [`| ${pad("´´item´´")} | a |`, `| ${name} | b |`, `| ${pad("Both")}     |`];
      return `${rows.map((row) => `+${rule}+---+\n${row}\n`).join("")}+${rule}----+`;
    };
    expect(await rst(of("´´note´´").replace("| ´´note", "!| ´´note"))).toContain(of("´´packing_note´´"));
  });

  test("wide characters count twice in a table's columns", async () => {
    const of = (name) => {
      const rule = `${"=".repeat(name.length)}  ====`;
      return `${rule}\n${"字段".padEnd(name.length - 2)}  说明\n${rule}\n${"´´item´´".padEnd(name.length)}  商品\n${name}  备注\n${rule}`;
    };
    expect(await rst(of("´´note´´").replace("´´note", "!´´note"))).toContain(of("´´packing_note´´"));
  });

  test("a shorthand parameter keeps its variable, and a spread or an argument is no member", async () => {
    const renameLimit = (spec) => Object.assign(spec.paths["/orders"].get.parameters[0], { name: "page_limit" });
    const page = (params) => `´´´js\naxios.get("/orders", { params: { ${params} } });\n´´´`;
    expect(await check(renameLimit, page("limit").replace("axios", "!axios"))).toBe(page("page_limit: limit"));
    await check(renameLimit, page("...limit, state: pick(a, lower(b), limit, c)"));
  });

  test("an enum value may be the name of a type", async () => {
    const states = (values) => shopSpec((spec) => Object.assign(spec.components.schemas.State, { enum: values }));
    await check(undefined, '´GET /orders´ gives:\n\n´´´json\n!{ "id": "7", "state": "number" }\n´´´', {
      old: states(["open", "number"]),
      now: states(["open"]),
    });
  });

  test("a sentence about the rename keeps its old name", async () => {
    const page = "´Order.note´ will be renamed to ´packing_note´ in March.";
    expect(await check(renameNote, `!${page}`)).toBe(page);
  });

  test("a shorthand property keeps its variable", async () => {
    const page = (members) => `´´´js\nfetch("/orders", { method: "POST", body: JSON.stringify({ ${members} }) });\n´´´`;
    expect(await check(renameNote, page("item, note").replace("fetch", "!fetch"))).toBe(
      page("item, packing_note: note"),
    );
  });

  test.each([[[]], [[{ url: "https://api.shop.example" }]]])("another's API is left alone (servers: %j)", (servers) =>
    check(undefined, "´´´sh\ncurl https://api.stripe.com/orders -d note=x\n!curl $HOST/orders -d note=x\n´´´", {
      old: { ...shopSpec(), servers },
      now: { ...shopSpec(renameNote), servers },
    }),
  );
});
