import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { groupBy } from "../src/support/values.js";
import { ROOT } from "./support/cli.js";

const sources = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => ({ path: path.replaceAll("\\", "/"), text: readFileSync(join(ROOT, "src", path), "utf8") }));

const crowded = (groups, most) => [...groups].filter(([, all]) => all.length > most).map(([key]) => key);

test("no folder holds more than 22 files", () => {
  expect(
    crowded(
      groupBy(sources, ({ path }) => dirname(path)),
      22,
    ),
  ).toEqual([]);
});

test("no exported type name is used twice", () => {
  const names = sources.flatMap(({ text }) => text.match(/(?<=^export (?:interface|type|class) )\w+/gm) ?? []);
  expect(names.length).toBeGreaterThan(100);
  expect(
    crowded(
      groupBy(names, (name) => name),
      1,
    ),
  ).toEqual([]);
});

test("nothing branches on a contract's kind outside its folder", () => {
  const branching = sources.filter(({ text }) => /\bkind [!=]== "(openapi|graphql)"/.test(text));
  expect(branching.map(({ path }) => path).filter((path) => !/^contract\/(openapi|graphql)\//.test(path))).toEqual([]);
});
