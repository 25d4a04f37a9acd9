// Has a built release write the fixtures that test/promises holds every later build to.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { startVitest } from "vitest/node";

function refuse(message) {
  console.error(`${message}\nUsage: node scripts/record-release.mjs PATH, where PATH is a clean, built checkout.`);
  process.exit(2);
}

if (!process.argv[2]) refuse("No release is named.");
const release = resolve(process.argv[2]);
const missing = [".git", "dist/cli.js"].find((path) => !existsSync(join(release, path)));
if (missing) refuse(`${release} has no ${missing}.`);
const git = (...args) => execFileSync("git", args, { cwd: release, encoding: "utf8" }).trim();
if (git("status", "--porcelain", "--untracked-files=no")) refuse(`${release} has uncommitted changes.`);

const root = fileURLToPath(new URL("..", import.meta.url));
const target = join(root, "test/promises", git("rev-parse", "--short=7", "HEAD"));
const draft = mkdtempSync(join(tmpdir(), "dd-record-"));
try {
  // The GitHub stand-in and the other test helpers live only inside a test.
  const vitest = await startVitest("test", [], {
    root,
    config: false,
    watch: false,
    include: ["test/promises/record/record.ts"],
    testTimeout: 600_000,
    env: { RELEASE: release, FIXTURES: draft },
  });
  await vitest.close();
  if (!process.exitCode) {
    rmSync(target, { recursive: true, force: true });
    cpSync(draft, target, { recursive: true });
    console.log(`Wrote ${target}`);
  }
} finally {
  rmSync(draft, { recursive: true, force: true });
}
