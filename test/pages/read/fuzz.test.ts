import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { callsIn } from "../../../src/pages/read/calls.js";
import { ignoredSpans } from "../../../src/pages/read/ignored.js";
import { readJson } from "../../../src/pages/read/json.js";
import { readMarkdown } from "../../../src/pages/read/markdown.js";
import { readRst } from "../../../src/pages/read/rst.js";
import { readSample } from "../../../src/pages/read/samples/languages.js";
import { termsOf } from "../../../src/pages/read/terms.js";
import { urlsIn } from "../../../src/pages/read/urls.js";
import { readYamlExample } from "../../../src/pages/read/yaml.js";
import { excerptsIn } from "../../../src/pages/resolve/graphql-documents.js";

// For a long run: FUZZ_RUNS=100000 npx vitest run test/pages/read/fuzz.test.ts
const numRuns = Number(process.env.FUZZ_RUNS ?? 300);
const LIMIT_MS = 20_000 + numRuns * 20;

const pieces = (all) => all.replaceAll("´", "`").split("¦");
const COMMON = pieces(
  " ¦  ¦\n¦\r\n¦\n\n¦\t¦\u00a0¦note¦placed_at¦é¦😀¦1¦\\¦\"¦'¦´¦,¦:¦.¦-¦_¦$¦=¦{¦}¦[¦]¦(¦)¦<¦>¦|¦#¦*¦/",
);
const DATA = pieces('"note": ¦\\"¦""¦\\\\\\"¦...¦/*¦*/¦//¦=>¦“¦”¦\'$A\'¦{{id}}¦true¦\\n¦- ¦? ¦&a ¦*a¦!!');
const URLS = pieces(
  "/orders¦https://api.shop.test¦?¦&¦&amp;¦$\u007bid}¦{id}¦<id>¦%ID%¦%s¦$(id)¦$($a.b)¦\\?¦&gt;¦GET ¦[id]¦a=",
);
const SHELL = pieces(
  "curl ¦curl.exe ¦http POST ¦irm ¦ -d ¦ -d'¦ -H ¦ -X¦ -G ¦ --json=¦ -Uri ¦ -Body ¦ -Method Post¦ \\\n¦ ^\n¦ ´\n¦^¦^\"¦´\"¦@{¦@(¦@'\n¦\n'@¦$a = ¦$a¦@a¦$(¦<<EOF\n¦@-¦;¦a:=¦fetch(¦axios.post(¦json=¦POST /orders\n¦ /orders ",
);
const MARKDOWN = pieces(
  '´´´¦´´´js\n¦~~~¦---\n¦> ¦- ¦1. ¦## ¦|---|¦<!--¦-->¦{/*¦*/}¦<pre>¦</pre>¦<tr>¦<td>¦</td>¦</tr>¦<code>¦**¦\\_¦&#95;¦&lt;¦<Field name="¦jq .¦<!-- docdrift-ignore -->',
);
const RST = pieces(
  "===¦===  ===\n¦+--+--+\n¦.. ¦::¦.. code:: json\n¦.. list-table::\n¦* - ¦  - ¦.. http:get:: ¦:param a: ¦´´¦\\_¦\n   ¦.. docdrift-ignore",
);
const PROGRAM = pieces(
  'client.orders.create(¦a.b¦a=¦a: ¦ := ¦->¦::¦?.¦new ¦await ¦for ¦ in ¦ of ¦ as ¦const ¦def ¦func ¦import ¦from ¦use ¦=> ¦...¦**¦f"{¦$\u007b¦"""¦/*¦//¦;¦T{¦.get(¦<KEY>¦range ',
);
const GRAPHQL = pieces(
  "query ¦mutation A¦type Order ¦implements ¦fragment A on B¦@a¦gql´¦...¦…¦//¦\\n¦$\u007ba}¦{ note }",
);

/** Texts of a reader's own tokens. Some come forty times over, which a pattern with two ways to match never ends on. */
function textOf(...own) {
  const piece = fc.oneof(fc.constantFrom(...COMMON), ...own.map((list) => fc.constantFrom(...list)));
  const run = fc.array(piece, { minLength: 1, maxLength: 2 }).map((some) => some.join("").repeat(40));
  const part = fc.oneof({ arbitrary: piece, weight: 20 }, { arbitrary: run, weight: 1 });
  return fc.array(part, { maxLength: 40, size: "max" }).map((all) => all.join(""));
}

/** The spans in a result, at any depth, that are backwards or reach outside the bounds. */
function strays(found, from, to, seen = new Set()) {
  if (typeof found !== "object" || found === null || seen.has(found)) return [];
  seen.add(found);
  const { start = from, end = start, pathEnd = start, commandEnd = start } = found;
  const isInside = from <= start && [end, pathEnd, commandEnd].every((at) => start <= at && at <= to);
  return isInside ? Object.values(found).flatMap((inner) => strays(inner, from, to, seen)) : [found];
}

function fuzz(name, texts, read, margin = "") {
  test(
    name,
    () => {
      const property = fc.property(texts, (text) => {
        const span = { start: margin.length, end: margin.length + text.length };
        expect(strays(read(margin + text + margin, span), span.start, span.end)).toEqual([]);
      });
      fc.assert(property, { seed: 20, numRuns });
    },
    LIMIT_MS,
  );
}

describe("any text is read to its end, and what is found lies within it", () => {
  const page = (read, markup) => (text) => {
    const layout = read(text);
    return [layout.blocks, termsOf(layout, markup, () => 0), ignoredSpans(text, layout.blocks)];
  };
  const after = (starts, texts) => fc.tuple(fc.constantFrom(...starts), texts).map((both) => both.join(""));
  const MARGIN = '"} /a?b=c\n';
  const COMMANDS = [
    "",
    "curl /orders -d ",
    "http POST :80/orders ",
    "irm /orders -Method Post -Body ",
    'fetch("/orders", ',
  ];

  fuzz("Markdown and its terms", textOf(MARKDOWN, MARKDOWN), page(readMarkdown, "markdown"));
  fuzz("reStructuredText and its terms", textOf(RST, RST), page(readRst, "rst"));
  fuzz(
    "loose JSON",
    after(["{", "[", '"a":'], textOf(DATA)),
    (text, span) => [readJson(text, span), readJson(text, span, true)],
    MARGIN,
  );
  fuzz("YAML", textOf(DATA), readYamlExample, MARGIN);
  fuzz("URLs", textOf(URLS, URLS), (text, span) => urlsIn(text, span, "prose"), MARGIN);
  fuzz(
    "requests",
    after(COMMANDS, textOf(SHELL, SHELL, DATA, URLS)),
    (text, span) => ["sh", "bat", "powershell"].map((language) => callsIn(text, span, language)),
    MARGIN,
  );
  for (const language of ["python", "ts", "go", "java"])
    fuzz(
      `samples in ${language}`,
      textOf(PROGRAM, PROGRAM),
      (text, span) => readSample(text, { ...span, kind: "code", language, info: span }, "parser"),
      MARGIN,
    );
  fuzz(
    "GraphQL",
    textOf(GRAPHQL),
    (text, span) =>
      excerptsIn(text, { ...span, kind: "code", language: "graphql", info: span }).map(({ start, end }) => ({
        start,
        end,
      })),
    MARGIN,
  );
});
