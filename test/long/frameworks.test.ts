import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { findRoutes } from "../../src/code/find-routes.js";
import { routePath } from "../../src/code/route.js";
import { diskFiles } from "../../src/support/files.js";
import { ROOT } from "../support/cli.js";

const FIXTURES = join(ROOT, "test/frameworks");
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

beforeAll(() => {
  if (!existsSync(join(FIXTURES, "node_modules/.package-lock.json")))
    execFileSync("npm", ["ci", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"], {
      cwd: FIXTURES,
      stdio: "inherit",
    });
}, 900_000);

async function found(folder, only = ".") {
  const files = diskFiles(folder);
  const routes = await findRoutes(files, [...files.list(only), "package.json"]);
  return { routes, names: routes.map(({ method, path }) => `${method} ${path}`).sort() };
}

/** Runs a script beside the application, and reads the list that it prints. */
function ask(cwd, script) {
  const tsx = join(ROOT, "node_modules/.bin/tsx");
  return JSON.parse(
    execFileSync(tsx, ["--eval", `(async () => console.log(JSON.stringify(await (async () => { ${script} })())))()`], {
      cwd,
      encoding: "utf8",
    }),
  );
}

const spelled = (served) =>
  [...new Set(served.map((one) => one.replace(/ (.*)/, (_, path) => ` ${routePath([path])}`)))].sort();
const HONO_ROUTES =
  'return app.routes.filter(({ method }) => method !== "ALL").map(({ method, path }) => method + " " + path)';

test.each([
  ["the demo API", ROOT, "demo-api", `const { app } = await import("./demo-api/src/app.ts"); ${HONO_ROUTES}`, 7],
  ["Hono", join(FIXTURES, "hono"), ".", `const { app } = await import("./app.ts"); ${HONO_ROUTES}`, 5],
  [
    "Fastify",
    join(FIXTURES, "fastify"),
    ".",
    'const { app, served } = await import("./app.ts"); await app.ready(); return served',
    6,
  ],
  [
    "NestJS",
    join(FIXTURES, "nest"),
    ".",
    `const app = await (await import("./app.ts")).createApp();
     const routes = app.getHttpAdapter().getInstance().router.stack.flatMap(({ route }) => route ?? []).filter(({ methods }) => Object.keys(methods).length === 1);
     return routes.map(({ methods, path }) => Object.keys(methods)[0].toUpperCase() + " " + path)`,
    4,
  ],
])("%s: the routes found are those that the framework registers", async (_, folder, only, script, count) => {
  const { names } = await found(folder, only);
  expect(names).toEqual(spelled(ask(folder, script)));
  expect(names).toHaveLength(count);
});

test("Express: every route found answers, and the application has no others", async () => {
  const folder = join(FIXTURES, "express");
  const { routes } = await found(folder);
  // Express keeps no full paths, so its handlers are counted. The API router is mounted under two prefixes.
  const [statuses, handlers] = ask(
    folder,
    `const app = require("./app.js");
     const count = (stack) => stack.reduce((sum, layer) => sum + (layer.route ? Object.keys(layer.route.methods).length : count(layer.handle.stack ?? []) * layer.matchers.length), 0);
     const server = app.listen(0, "127.0.0.1");
     await new Promise((ready) => server.once("listening", ready));
     const calls = ${JSON.stringify(routes)}.map(({ method, path }) => fetch("http://127.0.0.1:" + server.address().port + path.replace(/\\{\\w+\\}/g, "1"), { method }));
     const statuses = (await Promise.all(calls)).map(({ status }) => status);
     server.closeAllConnections(); server.close();
     return [statuses, count(app.router.stack)];`,
  );
  expect([statuses, handlers]).toEqual([Array(13).fill(200), 13]);
  expect(
    routes.filter(({ imports }) => imports.includes("middleware.js")).every(({ path }) => path.includes("/books")),
  ).toBe(true);
  expect(routes.find(({ path }) => path === "/legacy/books/{id}/reviews/{reviewId}")).toMatchObject({
    file: "routes/books.js",
    imports: ["middleware.js"],
  });
});

test("Next.js: the routes found are those that the built application answers", async () => {
  const cwd = join(FIXTURES, "next");
  const [next, env] = [
    join(FIXTURES, "node_modules/next/dist/bin/next"),
    { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" },
  ];
  execFileSync(process.execPath, [next, "build", "--webpack"], { cwd, env });
  const server = spawn(process.execPath, [next, "start", "--hostname", "127.0.0.1", "--port", "0"], { cwd, env });
  onTestFinished(() => void server.kill());
  const url = await new Promise((ready) =>
    server.stdout.on("data", (chunk) => /http:\/\/127[\d.:]+/.exec(chunk)?.forEach(ready)),
  );
  const manifest = (name) => JSON.parse(readFileSync(join(cwd, ".next", name), "utf8"));
  const paths = [
    ...Object.values(manifest("app-path-routes-manifest.json")),
    ...Object.keys(manifest("server/pages-manifest.json")),
  ].filter((path) => !/^\/(_|\d)/.test(path));
  const served = [];
  for (const path of paths) {
    for (const method of METHODS)
      if ((await fetch(`${url}/shop${path.replace(/\[\w+\]/g, "1")}`, { method })).ok)
        served.push(`${method} /shop${path}`);
  }
  expect((await found(cwd)).names).toEqual(spelled(served));
  expect(served).toHaveLength(4);
});
