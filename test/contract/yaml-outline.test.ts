import fc from "fast-check";
import yaml from "js-yaml";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { yamlLocator } from "../../src/contract/data/locate-yaml.js";
import { parsingLocator, readYaml } from "../../src/contract/data/yaml.js";
import { parsedSyntax, yamlSyntax } from "../../src/contract/data/yaml-syntax.js";

const pointersIn = (value, keys = []) => [
  keys,
  ...(typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => pointersIn(inner, [...keys, key]))
    : []),
];

const spansOf = ({ kind, start, end, anchor, entries }) => ({
  ...{ kind, start, end, anchor },
  entries: entries.map(({ key, start, keyEnd, end, value }) => [key, start, keyEnd, end, spansOf(value)]),
});

function expectSameAsLibraries(text) {
  const pointers = pointersIn(readYaml(text, "a"));
  expect(yamlLocator(text, "a")(pointers)).toEqual(parsingLocator(text, "a")(pointers));
  expect(spansOf(yamlSyntax(text))).toEqual(spansOf(parsedSyntax(text, { start: 0, stop: text.length })));
}

const BY_HAND = `# Head
---
a: &shared # note
  b: |
    c: not a key
    # not a comment

  # a comment
  "d e": 'x'
    # a deep comment
list:
- one
-   two: 1
    three:
      - - 4
- {five: 5,
   six: 6}
200 : "long
  text"
/p/{id}:verb:
  <<: *shared
  own:
copy: *shared
`;

test.each(["\n", "\r\n"])("indentation gives the places that the libraries give (%j)", (end) => {
  expectSameAsLibraries(BY_HAND.replaceAll("\n", end));
});

test("so it does for whatever a dumper writes", () => {
  const word = fc.constantFrom(
    "a",
    "b c",
    "- d",
    "e: f",
    "#g",
    "it's",
    "1",
    "/h/{i}",
    "j\n# k",
    "l:\n- m\n",
    "*n",
    "&o",
  );
  const { map } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, word, fc.array(tie("value"), { maxLength: 3 }), tie("map")),
    map: fc.dictionary(
      word.filter((key) => !key.includes("\n")),
      tie("value"),
      { minKeys: 1, maxKeys: 3, noNullPrototype: true },
    ),
  }));
  const dumpers = [stringify, (value) => yaml.dump(value, { noArrayIndent: true })];
  fc.assert(
    fc.property(map, fc.constantFrom(...dumpers), (value, dump) => expectSameAsLibraries(dump(value))),
    { seed: 1, numRuns: 150 },
  );
});
