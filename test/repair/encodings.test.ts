import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { commit, docdrift, folder, git, repository, write } from "../support/cli.js";
import { apiWith, ORDERS_PAGE, renameNote, shopConfig, shopFiles, shopSpec } from "../support/shop.js";

describe("files as people save them", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const FORMS = {
    "UTF-8 with a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
    "UTF-16 LE with CRLF": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    "UTF-16 BE": (text) => utf16(`\ufeff${text}`).swap16(),
    "UTF-16 without a mark": utf16,
    "Windows-1252": (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1"),
    CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
    "CR alone": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  };
  const priced = (change) => shopSpec((spec) => [change(spec), Object.assign(spec.info, { title: "Café, 5 €" })]);
  const json = (spec) => `${JSON.stringify(spec, null, 2)}\n`;
  const page = `---\ntitle: Café, 5 €\n---\n${ORDERS_PAGE}`;

  test.each(
    Object.keys(FORMS).flatMap((form) => [
      [form, "JSON"],
      [form, "YAML"],
    ]),
  )("%s, %s spec: the same findings, and edits keep the form", async (form, format) => {
    const [save, spell] = [FORMS[form], format === "JSON" ? json : stringify];
    const config = `# Café\n${stringify(shopConfig({ openapi: { generated: "code.json", published: `.\\dócs\\API.${format}` }, docsite: "./dócs/" }))}`;
    const dir = repository({
      "docdrift.yaml": save(config),
      "code.json": json(priced(() => {})),
      [`dócs/API.${format}`]: save(spell(priced(() => {}))),
      "dócs/ÉTÉ.MD": save(page),
    });
    expect((await docdrift(dir, ["detect"])).stdout).toBe("No drift.\n");
    write(dir, { "code.json": json(priced(renameNote)) });
    const { findings } = (await docdrift(dir, ["fix", "--format", "json"])).json();
    expect(findings.map(({ file, line, column }) => [file, line, column])).toEqual([
      ["dócs/ÉTÉ.MD", 11, 64],
      ["dócs/ÉTÉ.MD", 14, 6],
    ]);
    expect(readFileSync(join(dir, "dócs/ÉTÉ.MD"))).toEqual(save(page.replace(/(?<=["`])note/g, "packing_note")));
    expect(readFileSync(join(dir, `dócs/API.${format}`))).toEqual(save(spell(priced(renameNote))));
  });

  test("a page in a code page that is not Windows-1252 keeps every other byte", async () => {
    const shiftJis = Buffer.from([0x83, 0x81, 0x83, 0x82, 0x8d, 0x90, 0x9d, 0x8f, 0x0a, 0x0a]);
    const dir = repository(shopFiles({}, { "docs/orders.md": Buffer.concat([shiftJis, Buffer.from(ORDERS_PAGE)]) }));
    write(dir, apiWith(renameNote));
    await docdrift(dir, ["fix"]);
    expect(readFileSync(join(dir, "docs/orders.md"))).toEqual(
      Buffer.concat([shiftJis, Buffer.from(ORDERS_PAGE.replace(/(?<=["`])note/g, "packing_note"))]),
    );
  });

  test("with core.autocrlf, the commit changes only its lines", async () => {
    const dir = repository(shopFiles());
    commit(dir, apiWith(renameNote));
    git(dir, "config", "core.autocrlf", "true");
    await docdrift(dir, ["run"]);
    expect(git(dir, "diff", "--numstat", "main", "docdrift")).toBe("2\t2\tdocs/openapi.json\n2\t2\tdocs/orders.md");
  });
});

test("a page whose lines end in CR alone is read block by block", async () => {
  const page = "# Orders\n\n| Field | Type |\n|---|---|\n| id | string |\n| item | string |\n| note | string |\n";
  const dir = folder({
    "old.json": shopSpec(),
    "new.json": shopSpec(renameNote),
    "docs/a.md": page.replaceAll("\n", "\r"),
  });
  const { findings } = (
    await docdrift(dir, ["diff", "old.json", "new.json", "--docs", "docs", "--format", "json"])
  ).json();
  expect(findings.map(({ line, column }) => [line, column])).toEqual([[7, 3]]);
});
