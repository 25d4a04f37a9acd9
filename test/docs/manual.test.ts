import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { olderSchema } from "../../src/config/older.js";
import { parseConfig } from "../../src/config/parse.js";
import { CHANGE_CODES } from "../../src/contract/codes.js";
import { docdrift, ROOT } from "../support/cli.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const sorted = (items) => [...new Set(items)].sort();
const withoutCode = (text) => text.replace(/^ *(`{3,}).*\n[\s\S]*?^ *\1 *$/gm, "");

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith(".md"),
);
const SCHEMA = JSON.parse(read("config/docdrift.schema.json"));

/** The names in backticks in the first column of each table. */
const tableNames = (text) => captures(text, /^\| (`[^|]+)\|/gm).flatMap((cell) => captures(cell, /`([^`]+)`/g));

/** The dotted keys of a JSON Schema. What may be one object or a list of them goes by the former. */
function keysOf(schema, path = "") {
  const forms = schema.anyOf ?? schema.oneOf ?? [schema];
  const objects = forms.filter((form) => form.properties);
  if (objects.length === 0) return forms.flatMap(({ items }) => (items ? keysOf(items, `${path}[]`) : []));
  return objects
    .flatMap(({ properties }) => Object.entries(properties))
    .flatMap(([name, inner]) => {
      const key = path ? `${path}.${name}` : name;
      return [{ key, schema: inner }, ...keysOf(inner, key)];
    });
}

describe("commands.md", () => {
  const sections = new Map(
    read("docs/commands.md")
      .split(/^## /m)
      .map((section) => [section.split("\n")[0], section]),
  );
  const documented = [...sections.keys()].flatMap((title) => captures(title, /^`docdrift ([\w-]+)`$/g));
  const flagsIn = (title) => sorted(tableNames(sections.get(title)).flatMap((name) => captures(name, /^(--[\w-]+)/g)));
  const help = async (...args) => (await docdrift(ROOT, [...args, "--help"])).stdout;
  const block = (text, title) => text.split("\n\n").find((one) => one.startsWith(`${title}:`)) ?? "";
  const optionsIn = (text) => sorted(captures(block(text, "Options"), /^ {2}(?:-\w, )?(--[\w-]+)/gm));

  test("has the real commands and global flags", async () => {
    const text = await help();
    const commands = captures(block(text, "Commands"), /^ {2}([\w-]+)/gm).filter((name) => name !== "help");
    expect(sorted(documented)).toEqual(sorted(commands));
    expect(flagsIn("Flags of every command")).toEqual(optionsIn(text));
  });

  test.each(documented)("has the real flags of %s", async (name) => {
    expect(sorted([...flagsIn(`\`docdrift ${name}\``), "--help"])).toEqual(optionsIn(await help(name)));
  });
});

describe("config keys", () => {
  test("configuration.md has the real keys", () => {
    expect(sorted(tableNames(read("docs/configuration.md")))).toEqual(sorted(keysOf(SCHEMA).map(({ key }) => key)));
  });

  test("configuration.md has the real defaults", () => {
    const page = read("docs/configuration.md");
    const plain = keysOf(SCHEMA).filter(({ schema }) => !["undefined", "object"].includes(typeof schema.default));
    const rows = plain.map(({ key, schema }) => `| \`${key}\` | \`${schema.default}\` |`);
    expect(rows.length).toBeGreaterThan(0);
    expect(rows.filter((row) => !page.includes(row))).toEqual([]);
  });

  test("migrating.md has the real older keys", () => {
    const documented = tableNames(read("docs/migrating.md"));
    const real = keysOf(z.toJSONSchema(olderSchema, { io: "input" })).map(({ key }) => key);
    const leaves = real.filter(
      (key) => !real.some((other) => other.startsWith(`${key}.`) || other.startsWith(`${key}[`)),
    );
    expect(leaves.filter((key) => !documented.includes(key))).toEqual([]);
    // The rest are outside the schema: they load with a warning.
    for (const key of documented.filter((one) => !real.includes(one))) {
      const { warnings } = parseConfig(`openapi: { published: a.json }\ndocsite: docs\n${key}: x`, "docdrift.yaml");
      expect(warnings.join()).toContain(`\`${key}\` has no effect`);
    }
  });
});

test("change-codes.md has every change code", () => {
  const page = read("docs/change-codes.md");
  expect(CHANGE_CODES.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});

test("every page that the source names exists", () => {
  const named = readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .flatMap((path) => captures(read(join("src", path)), /\b(docs\/[\w-]+\.md)\b/g));
  expect(sorted(named).filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

describe.each(PAGES)("%s", (page) => {
  const anchorsOf = (path) =>
    captures(withoutCode(read(path)), /^#+ (.*)/gm).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

  test("its relative links lead somewhere", () => {
    const prose = withoutCode(read(page)).replace(/`[^`\n]*`/g, "");
    const links = captures(prose, /(?:\]\(|^\[[^\]]+\]: |\b(?:src|href)=")([^\s)"]+)/gm);
    const isBroken = (link) => {
      const [file, anchor] = link.split("#");
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, path)) || (anchor && path.endsWith(".md") && !anchorsOf(path).includes(anchor));
    };
    expect(links.filter((link) => !/^\w+:/.test(link) && isBroken(link))).toEqual([]);
  });

  test("its config examples load", () => {
    const isConfigKey = (key) => key in SCHEMA.properties || key in olderSchema.shape;
    for (const text of captures(read(page), /^```ya?ml.*\n([\s\S]*?)^```/gm)) {
      const value = parse(text) ?? {};
      const keys = Object.keys(value);
      const isWhole =
        keys.some((key) => ["docAreas", "specProviders"].includes(key)) ||
        (value.docsite && (value.openapi || value.graphql));
      // A fragment is laid over the smallest config.
      const filled = JSON.stringify({ openapi: { published: "a.json" }, docsite: "docs", ...value });
      if (isWhole || keys.every(isConfigKey)) expect(() => parseConfig(isWhole ? text : filled, page)).not.toThrow();
    }
  });

  test("it tells nobody to fetch the npm package named docdrift, which is not ours", () => {
    const byName = /\b(npx|bunx|dlx|npm (exec|install|i|add)|(pnpm|yarn) add)( -[\w-]+)* docdrift(?![\w./-])/;
    const text = read(page);
    const inCode = captures(text, /^ *`{3,}.*\n([\s\S]*?)^ *`{3,} *$/gm).filter((code) => byName.test(code));
    const unwarned = withoutCode(text)
      .split(/(?<=\.)\s|\n\n/)
      .filter((sentence) => byName.test(sentence) && !/\b(never|not|don't|no)\b/i.test(sentence));
    expect([...inCode, ...unwarned]).toEqual([]);
  });
});
