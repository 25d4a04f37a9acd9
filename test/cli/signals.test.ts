import { chmodSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { builtDocdrift, folder, read, repository } from "../support/cli.js";
import { shopConfig, shopFiles } from "../support/shop.js";

test.each(["INT", "TERM", "HUP"])("SIG%s is exit 2, and leaves no scratch checkout", async (signal) => {
  // The export's shell signals its parent, which is docdrift.
  const openapi = { ...shopConfig().openapi, export: `kill -${signal} $PPID; sleep 60` };
  const temp = folder();
  const { code, stderr } = await builtDocdrift(repository(shopFiles({ openapi })), ["run"], { env: { TMPDIR: temp } });
  expect([code, stderr.includes("error:"), readdirSync(temp)]).toEqual([2, false, []]);
});

/** An environment whose `git` signals its caller at one subcommand. No handler can run while git does. */
function signalAt(subcommand, signal) {
  const tools = folder({
    git: `#!/bin/sh\ncase " $* " in *" ${subcommand} "*) kill -${signal} $PPID;; esac\nPATH="\${PATH#*:}" exec git "$@"\n`,
  });
  chmodSync(join(tools, "git"), 0o755);
  return { PATH: tools + delimiter + process.env.PATH, TMPDIR: folder() };
}

test.each([
  ["INT", ["audit"], "log", shopConfig().openapi],
  ["TERM", ["detect", "--head", "HEAD"], "read-tree", { published: "docs/openapi.json" }],
])("SIG%s in the work of %j is exit 2, with no report and no scratch checkout", async (signal, args, at, openapi) => {
  const env = signalAt(at, signal);
  const { code, stdout } = await builtDocdrift(repository(shopFiles({ openapi })), args, { env });
  expect([code, stdout, readdirSync(env.TMPDIR)]).toEqual([2, "", []]);
});

test("with nothing to clean up, the signal itself ends the command", async () => {
  const args = ["diff", "HEAD:docs/openapi.json", "src/api.json"];
  const { code, stdout } = await builtDocdrift(repository(shopFiles()), args, { env: signalAt("cat-file", "INT") });
  expect([code, stdout]).toEqual([null, ""]);
});

test("a published spec that an interrupted export wrote over is put back", async () => {
  const openapi = { ...shopConfig().openapi, export: "echo half > docs/openapi.json; kill -INT $PPID; sleep 60" };
  const dir = repository(shopFiles({ openapi }));
  const before = read(dir, "docs/openapi.json");
  const { code } = await builtDocdrift(dir, ["audit"]);
  expect([code, read(dir, "docs/openapi.json")]).toEqual([2, before]);
});
