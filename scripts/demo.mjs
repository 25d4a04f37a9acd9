// Changes the demo API's code in a temporary repository, and lets docdrift bring the real docs site back in line.
import { spawn, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const repository = mkdtempSync(join(tmpdir(), "docdrift-demo-"));
// The demo calls no model and no GitHub, whatever keys the shell has.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GITHUB|OPENAI|DEVIN)_/.test(name)));

function run(command, args, { cwd = repository, exits = [0] } = {}) {
  const shell = command === "npm" && process.platform === "win32";
  const { status } = spawnSync(command, args, { cwd, env, shell, stdio: "inherit" });
  if (exits.includes(status)) return;
  console.error(`\nThe demo stopped: \`${command} ${args.join(" ")}\` exited with ${status}.`);
  process.exit(1);
}

const say = (title) => console.log(`\n=== ${title} ===\n`);
const git = (...args) =>
  run("git", [
    "--no-pager",
    "-c",
    "user.name=demo",
    "-c",
    "user.email=demo@example.com",
    "-c",
    "commit.gpgSign=false",
    ...args,
  ]);
const docdrift = (args, options) => run(process.execPath, [join(root, "dist/cli.js"), ...args], options);

if (!existsSync(join(root, "node_modules/esbuild"))) {
  say("Installing docdrift's dependencies");
  run("npm", ["ci", "--ignore-scripts"], { cwd: root });
}
run(process.execPath, ["scripts/build.mjs"], { cwd: root });
if (!existsSync(join(root, "docs-site/node_modules/.package-lock.json"))) {
  say("Installing the docs site's dependencies (once; about 1,400 packages, a minute or two)");
  const ticker = `setInterval(() => console.error("  still installing…"), 15000)`;
  const progress = process.stderr.isTTY ? undefined : spawn(process.execPath, ["-e", ticker], { stdio: "inherit" });
  process.on("exit", () => progress?.kill());
  run("npm", ["ci", "--ignore-scripts"], { cwd: join(root, "docs-site") });
  progress?.kill();
}

say("1. A repository whose docs match its API");
const isBuilt = (path) => ["node_modules", "build", ".docusaurus", "generated"].includes(basename(path));
for (const name of ["demo-api", "docs-site", "docdrift.yaml", "package.json", ".gitignore"]) {
  cpSync(join(root, name), join(repository, name), { recursive: true, filter: (path) => !isBuilt(path) });
}
for (const name of ["node_modules", "docs-site/node_modules"])
  symlinkSync(join(root, name), join(repository, name), "junction");
git("init", "--quiet", "--initial-branch=main");
git("add", "--all");
git("commit", "--quiet", "--message=Add the API and its docs");
docdrift(["detect"]);

say("2. The code changes: a user's name becomes fullName, a user gains timeZone, and there is a new endpoint");
git("apply", "demo-api/changes/rename-and-add.patch");
git("commit", "--quiet", "--all", "--message=Rename name to fullName, add timeZone, and list sessions");
git("show", "--stat", "--format=%s");

say("3. docdrift run --base HEAD^ --head HEAD");
docdrift(["run", "--base", "HEAD^", "--head", "HEAD"]);

say("4. The edits to the guides");
git("diff", "--unified=1", "main", "docdrift", "--", "docs-site/docs/guides");

say("5. The pull request");
console.log(readFileSync(join(repository, ".docdrift/pull-request.md"), "utf8"));

say("6. With that branch merged");
git("merge", "--quiet", "--ff-only", "docdrift");
docdrift(["detect", "--base", "HEAD~2"]);
console.log(
  `\nThe repository is in ${repository}. To see the site: npm run build && npm run serve, in its docs-site folder.`,
);
