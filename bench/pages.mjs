import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, CLI, check, inspect, ROOT, race, shown } from "./measure.mjs";

const PAGE_BYTES = 6000;
const read = (path) => readFileSync(join(ROOT, "docs-site", path), "utf8");
// One page in fifty uses the renamed field. The others call the same API, and have the same word in plain English.
const [affected, other] = [read("docs/guides/users.md"), read("docs/guides/auth.md")].map((page) =>
  page.repeat(Math.ceil(PAGE_BYTES / page.length)).slice(0, PAGE_BYTES),
);

function site(pages) {
  const folder = `site-${pages}`;
  for (let i = 0; i < pages && !existsSync(join(CACHE, folder, "done")); i++) {
    mkdirSync(join(CACHE, folder, `part-${i % 40}`), { recursive: true });
    writeFileSync(join(CACHE, folder, `part-${i % 40}`, `page-${i}.md`), i % 50 === 0 ? affected : other);
  }
  writeFileSync(join(CACHE, folder, "done"), "");
  return folder;
}

writeFileSync(join(CACHE, "old.json"), read("openapi/openapi.json"));
writeFileSync(join(CACHE, "new.json"), read("openapi/openapi.json").replace(/"name"(?=: \{|,|\n)/g, '"fullName"'));
const diff = (pages) => [
  CLI,
  "diff",
  "old.json",
  "new.json",
  "--docs",
  site(pages),
  "--format",
  "json",
  "--fail-on",
  "never",
];
const READ_ALL = `const fs = require("fs"); for (const file of fs.readdirSync("site-5000", { recursive: true })) if (file.endsWith(".md")) fs.readFileSync("site-5000/" + file, "utf8")`;

const times = race({ small: diff(500), large: diff(5000), read: ["-e", READ_ALL] });
const { mb, output } = inspect(diff(5000));
const stale = new Set(JSON.parse(output).findings.map(({ file }) => file)).size;
console.log(
  `Pages of 6 kB: 500 in ${shown(times.small)}, 5,000 in ${shown(times.large)}, only reading 5,000 in ${shown(times.read)}`,
);
check("pages found stale", stale, "at least", 100, "");
check("5,000 against 500", times.large.ms / times.small.ms, "at most", 10);
check("5,000 against reading them", times.large.ms / times.read.ms, "at most", 6);
check("peak memory", mb, "at most", 300, " MB");

// Each shape is a head, a piece that is repeated and a tail. Every piece has the renamed field, and so gets a fix.
const SHAPES = {
  sections: [
    "",
    '## Users\n\nCall `GET /users` for `User.name`.\n\n```sh\ncurl /users -d \'{"name": "Ada"}\'\n```\n\n',
    "",
  ],
  "table rows": [
    "Call `GET /users`.\n\n| Field       | Type |\n|-------------|------|\n",
    "| `User.name` | text |\n",
    "",
  ],
  "one line": ["", "Call `GET /users` for `User.name` [or <!-- not. ", "\n"],
  "one line of JSON": ["`GET /users` gives:\n\n```json\n[", '{"id": "1", "name": "Ada"}, ', "{}]\n```\n"],
};
for (const [shape, [head, piece, tail]] of Object.entries(SHAPES)) {
  const [short, long] = [2000, 10_000].map((pieces) => {
    const page = `${shape.replaceAll(" ", "-")}-${pieces}.md`;
    writeFileSync(join(CACHE, page), head + piece.repeat(pieces) + tail);
    return [CLI, "diff", "old.json", "new.json", "--docs", page, "--format", "json", "--fail-on", "never"];
  });
  const grown = race({ short, long }, 3);
  console.log(`One page, ${shape}: 2,000 pieces in ${shown(grown.short)}, 10,000 in ${shown(grown.long)}`);
  check("findings", grown.long.failure ? 0 : JSON.parse(inspect(long).output).findings.length, "at least", 10_000, "");
  check("five times as long", grown.long.ms / grown.short.ms, "at most", 6);
}
