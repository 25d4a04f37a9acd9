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
