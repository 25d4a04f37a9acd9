// Run by scripts/record-release.mjs, which names the release and the folder to write to.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { BASE_ENV, commit, folder, git, repository, write } from "../../support/cli.js";
import { stateOf } from "../forge-state.js";
import { configKeysOf, libraryOf, perform, usageOf, workflowsOf } from "../observe.js";
import { checkout } from "../releases.js";
import { PROJECT_COMMITS, recordCases } from "./cases.js";
import { recordStories } from "./stories.js";

const { RELEASE, FIXTURES } = process.env;
const DATE = "2020-01-01T00:00:00Z";
Object.assign(BASE_ENV, { GIT_AUTHOR_DATE: DATE, GIT_COMMITTER_DATE: DATE });

const STOPPED_CLOCK = `--import=data:text/javascript,${encodeURIComponent(`
  const now = Date.parse("${DATE}");
  globalThis.Date = class extends Date {
    constructor(...args) { super(...(args.length > 0 ? args : [now])); }
    static now() { return now; }
  };`)}`;

const released =
  (...node) =>
  (cwd, args, { env = {}, input = "" } = {}) =>
    new Promise((done) => {
      const all = [...node, join(RELEASE, "dist/cli.js"), ...args];
      const child = execFile(process.execPath, all, { cwd, env: { ...BASE_ENV, ...env } }, (error, stdout, stderr) =>
        done({ code: error?.code ?? 0, stdout, stderr, json: () => JSON.parse(stdout) }),
      );
      child.stdin.end(input);
    });

/** Without the tarballs, which name the machine's user. */
function recordsIn(dir) {
  const paths = readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.endsWith(".tar.gz"))
    .map((entry) => relative(dir, join(entry.parentPath, entry.name)))
    .filter((path) => path.startsWith(".docdrift/"));
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(dir, path), "utf8")]));
}

/** What is nested deeply goes on one line, which keeps the files small. */
function save(name, content) {
  const text =
    typeof content === "string"
      ? content
      : `${JSON.stringify(content, null, "\t").replace(/\n\t{5,}|\n\t{4}(?=[\]}])/g, "")}\n`;
  for (const local of [RELEASE, `${tmpdir()}/`, new Date().toISOString().slice(0, 10)])
    expect(text.includes(local), `${name} holds ${local}`).toBe(false);
  expect(text.match(/(localhost|127\.0\.0\.1):\d{2,}/g), `${name} holds a port`).toBeNull();
  write(FIXTURES, { [name]: text });
}

test("the release writes its fixtures", async () => {
  const archive = folder();
  git(archive, "init", "--quiet", "--bare");
  const keepBranches = (dir, name) => git(archive, "fetch", "--quiet", dir, `refs/heads/*:refs/states/${name}/*`);
  const history = () => `${git(archive, "fast-export", "--all")}\n`;
  const project = repository(PROJECT_COMMITS[0]);
  commit(project, PROJECT_COMMITS[1]);
  keepBranches(project, "project");

  const usage = { "": await usageOf(released(), "") };
  for (const command of usage[""].commands) usage[command] = await usageOf(released(), command);
  const library = libraryOf(RELEASE, checkout(history(), "project"));
  save("interface.json", { usage, workflows: workflowsOf(RELEASE), config: configKeysOf(RELEASE), library });

  const cases = [];
  await recordCases(async (name, code, given) => {
    const dir = checkout(history(), "project");
    const { stderr, ...gave } = await perform(released(STOPPED_CLOCK), dir, given);
    expect(gave.code, `${name}: ${stderr}`).toBe(code);
    cases.push({ name, given, gave });
    return { ...gave, records: recordsIn(dir) };
  });
  save("cases.json", cases);

  const states = {};
  const forge = await recordStories(released(), async (w, name) => {
    keepBranches(w.origin, name);
    states[name] = await stateOf(w.hub);
  });
  save("forge.json", { ...forge, states });
  save("history.fi", history());
});
