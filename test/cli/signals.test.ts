import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { builtDocdrift, folder, repository } from "../support/cli.js";
import { shopConfig, shopFiles } from "../support/shop.js";

test.each(["INT", "TERM", "HUP"])("SIG%s is exit 2, and leaves no scratch checkout", async (signal) => {
  // The export's shell signals its parent, which is docdrift.
  const openapi = { ...shopConfig().openapi, export: `kill -${signal} $PPID; sleep 60` };
  const temp = folder();
  const { code, stderr } = await builtDocdrift(repository(shopFiles({ openapi })), ["run"], { env: { TMPDIR: temp } });
  expect([code, stderr.includes("error:"), readdirSync(temp)]).toEqual([2, false, []]);
});
