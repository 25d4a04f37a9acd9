import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { docdrift, folder } from "../support/cli.js";
import { serve } from "../support/http.js";
import { sending } from "../support/specs.js";

test("a $ref leaves the folder or reaches the network only when allowed", async () => {
  const asked = [];
  const url = await serve(({ url }) => {
    asked.push(url.pathname);
    return [200, url.pathname === "/spec.json" ? sending({ $ref: "type.json" }) : { type: "string" }];
  });
  const outer = folder({
    "secret.json": { type: "string" },
    "in/plain.json": sending({ type: "string" }),
    "in/up.json": sending({ $ref: "../secret.json" }),
    "in/linked.json": sending({ $ref: "link.json" }),
    "in/net.json": sending({ $ref: `${url}/type.json` }),
    "in/example.json": sending({ type: "string", examples: [{ $ref: `${url}/data` }] }),
  });
  symlinkSync("../secret.json", join(outer, "in/link.json"));
  const diff = (...args) => docdrift(join(outer, "in"), ["diff", "plain.json", ...args]);
  for (const file of ["up.json", "linked.json", "net.json"])
    expect(await diff(file)).toMatchObject({ code: 2, stderr: expect.stringContaining("--allow-external-refs") });
  expect([(await diff("example.json")).code, asked]).toEqual([1, []]);
  for (const file of ["up.json", "net.json"]) expect((await diff(file, "--allow-external-refs")).code).toBe(0);
  expect((await diff(`${url}/spec.json`)).code).toBe(0);
});
