import { expect, test } from "vitest";
import { findRoutes } from "../../src/code/find-routes.js";
import { dependencesOf, pathImpacts } from "../../src/code/impacts.js";
import { diskFiles } from "../../src/support/files.js";
import { audit, published } from "../support/audit.js";
import { folder } from "../support/cli.js";
import { shopSpec } from "../support/shop.js";

const APP = {
  "package.json": { dependencies: { hono: "4" } },
  "src/app.ts": `import { Hono } from "hono";
import { addOrders } from "./all.js";
const v1 = new Hono();
addOrders(v1);
export default new Hono().route("/v1", v1).get("/welcome", (c) => c.text(""));`,
  "src/all.ts": 'export * from "./orders.js";',
  "src/orders.ts": `import { save } from "./store.js";
export function addOrders(app) {
  app.post("/orders", (c) => save(c));
  app.delete("/orders/:id", (c) => c.json({}));
}`,
  "src/store.ts": 'import "./disk.js";\nexport const save = () => {};',
  "src/disk.ts": "",
};

test("a route is in the spec when the server's path ends with its prefix, and is owed only under that prefix", async () => {
  const spec = shopSpec((one) => Object.assign(one, { servers: [{ url: "https://shop.test/api/v1" }] }));
  const { findings } = await audit(folder(published({ ...APP, "docs/a.md": "" }, spec)));
  expect(findings.map(({ message }) => message)).toEqual([
    "The code serves DELETE /v1/orders/{id}, which the spec lacks",
  ]);
});

test("a handler leads to all that it imports, and an application that is not the API is not parsed", async () => {
  const files = diskFiles(folder(APP));
  expect((await findRoutes(files, files.list(".")))?.find(({ method }) => method === "POST")).toMatchObject({
    path: "/v1/orders",
    imports: ["src/store.ts", "src/disk.ts"],
  });
  expect(await findRoutes(files, files.list("."), { mayBeApi: (words) => words.has("parcels") })).toEqual([]);
});

test("a file that most handlers share is a lead only for a page about it", () => {
  const handlers = ["orders", "receipts", "parcels"].map((name) => ({
    ...{ method: "GET", path: `/${name}`, file: "src/app.ts", line: 1, app: "", operation: `GET /${name}` },
    imports: ["src/log.ts", "src/auth/check.ts", `src/${name}.ts`],
  }));
  const pages = [
    { file: "docs/buying.md", title: "Buying", covers: [], operations: ["GET /orders"] },
    { file: "docs/keys.md", title: "Authentication", covers: [], operations: ["GET /receipts"] },
  ];
  const leadsFor = (file) => pathImpacts(dependencesOf(pages, [], handlers), [file]).map((lead) => lead.file);
  expect(["src/log.ts", "src/auth/check.ts", "src/orders.ts"].map(leadsFor)).toEqual([
    [],
    ["docs/keys.md"],
    ["docs/buying.md"],
  ]);
  // The contract's change already says more about that page.
  expect(pathImpacts(dependencesOf(pages, [], handlers), ["src/orders.ts"], new Set(["docs/buying.md"]))).toEqual([]);
});
