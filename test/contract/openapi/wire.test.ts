import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { docdrift, read, repository } from "../../support/cli.js";
import { renameIn, renameNote, shopFiles, shopSpec } from "../../support/shop.js";
import { api, changesOf, integer, string, synced, verdicts } from "../../support/specs.js";

const HOST = "https://api.shop.test";
const OK = { responses: { 204: { description: "Done" } } };
const inPath = (name, schema = string) => ({ name, in: "path", required: true, schema });
const at = (url, paths, more = {}) =>
  api(Object.fromEntries(paths.map((path) => [path, { get: OK }])), url ? { servers: [{ url, ...more }] } : {});
const swagger = (basePath, path, host?) => ({ swagger: "2.0", host, basePath, paths: { [path]: { get: OK } } });
const own = (url, path) => api({ [path]: { servers: [{ url }], get: OK } }, { servers: [{ url: HOST }] });

describe("a prefix between the server and the paths", () => {
  const version = { variables: { version: { default: "v1" } } };

  test.each([
    ["a server", at(HOST, ["/v1/a", "/v1/b", "/v1"]), at(`${HOST}/v1/`, ["/a", "/b", "/"])],
    ["a part of it", at(`${HOST}/api`, ["/v1/a"]), at(`${HOST}/api/v1`, ["/a"])],
    ["no server", at(undefined, ["/v1/a"]), at("/v1", ["/a"])],
    ["basePath", swagger("/", "/v1/a", "api.shop.test"), swagger("/v1", "/a", "api.shop.test")],
    ["basePath alone", swagger(undefined, "/v1/a"), swagger("/v1", "/a")],
    ["a path's own server", own(HOST, "/v1/a"), own(`${HOST}/v1`, "/a")],
    ["a path's first server", at(HOST, ["/v1/a"]), own(`${HOST}/v1`, "/a")],
    ["a variable", at(HOST, ["/v1/a"]), at(`${HOST}/{version}`, ["/a"], version)],
    [
      "a placeholder",
      api({ "/{version}/a/{id}": { get: { ...OK, parameters: [inPath("version"), inPath("id", integer)] } } }),
      api(
        { "/a/{id}": { get: { ...OK, parameters: [inPath("id", integer)] } } },
        { servers: [{ url: "/{version}", ...version }] },
      ),
    ],
  ])("moves safely either way, and is synced: %s", async (_, one, other) => {
    for (const [old, now] of [
      [one, other],
      [other, one],
    ]) {
      const found = await verdicts(old, now);
      expect(found).toContain("safe prefix-moved");
      expect(found.filter((verdict) => !verdict.startsWith("safe"))).toEqual([]);
      const { old: text } = await synced(
        { old: `# Kept\n${stringify(old, { aliasDuplicateObjects: false })}`, now },
        "old",
        "now",
      );
      expect([text.startsWith("# Kept"), await verdicts(text, now)]).toEqual([true, []]);
    }
  });

  test("does not hide a path or a server that it left behind", async () => {
    const old = { ...at(HOST, ["/v1/a", "/health"]), servers: [{ url: HOST }, { url: "https://b.test" }] };
    const now = { ...at(HOST, ["/a"]), servers: [{ url: `${HOST}/v1` }, { url: "https://b.test" }] };
    expect(await verdicts(old, now)).toContain("risky server-removed");
    const [first] = await changesOf(at(HOST, ["/v1/a", "/health"]), at(`${HOST}/v1`, ["/a", "/health"]));
    expect(first).toMatchObject({ severity: "breaking", message: "GET /health moves to GET /v1/health" });
    expect(await verdicts(at(HOST, ["/v1/a"]), at(`${HOST}/v2`, ["/a"]))).toContain("breaking operation-renamed");
  });

  const inServer = (spec) => {
    spec.servers[0].url += "/v1";
  };
  const inPaths = (spec) => {
    for (const path of Object.keys(spec.paths)) renameIn(spec.paths, path, `/v1${path}`);
  };
  const page = (field, last) =>
    `\`\`\`sh\ncurl ${HOST}/v1/orders -d '{"item": "tea", "${field}": "x"}'\ncurl ${HOST}/v1/orders/7/${last}\n\`\`\`\n`;

  test.each([
    ["the server", inPaths, inServer],
    ["the paths", inServer, inPaths],
  ])("fix keeps the URLs right when it goes to %s with other changes", async (_, before, after) => {
    const now = shopSpec((spec) => {
      renameNote(spec);
      renameIn(spec.paths, "/orders/{id}/receipt", "/orders/{id}/invoice");
      after(spec);
    });
    const files = {
      "docs/openapi.json": shopSpec(before),
      "src/api.json": now,
      "docs/orders.md": page("note", "receipt"),
    };
    const dir = repository(shopFiles({}, files));
    await docdrift(dir, ["fix"]);
    expect(read(dir, "docs/orders.md")).toBe(page("packing_note", "invoice"));
  });
});

describe("a server's variables", () => {
  const withRegion = (region) => at("https://{region}.shop.test", ["/a"], { variables: { region } });
  const old = withRegion({ default: "eu", enum: ["eu", "us"], description: "Where" });

  test.each([
    [{ default: "eu", enum: ["us", "eu"], description: "Where it runs" }, "text description-changed"],
    [{ default: "eu", enum: ["eu", "us", "ap"], description: "Where" }, "safe keyword-changed"],
    [{ default: "eu", enum: ["eu"], description: "Where" }, "risky keyword-changed"],
    [{ default: "us", enum: ["eu", "us"], description: "Where" }, "risky keyword-changed"],
  ])("%j is %s", async (region, verdict) => {
    expect(await verdicts(old, withRegion(region))).toEqual([verdict]);
  });
});

describe("a mended path parameter", () => {
  const taking = (path, ...parameters) => api({ [path]: { get: { ...OK, parameters } } });

  test.each([
    ["respelled", taking("/a/{order_id}", inPath("orderId"))],
    ["of another name", taking("/a/{order_id}", inPath("key"))],
    ["one too many", taking("/a/{order_id}", inPath("order_id"), inPath("shop"))],
    ["listed in the query", taking("/a/{order_id}", { ...inPath("order_id"), in: "query" })],
    ["written as a router does", taking("/a/:order_id", inPath("order_id"))],
  ])("is safe: %s", async (_, old) => {
    const changes = await changesOf(old, taking("/a/{order_id}", inPath("order_id")));
    expect([...new Set(changes.map(({ severity }) => severity))]).toEqual(["safe"]);
  });
});

describe("security schemes", () => {
  const bearer = { type: "http", scheme: "bearer" };
  const header = (name) => ({ type: "apiKey", in: "header", name });
  const secured = (securitySchemes, ...asked) =>
    api(
      Object.fromEntries(
        asked.map((names, i) => [
          `/p${i}`,
          { get: { ...OK, security: [Object.fromEntries(names.split("+").map((name) => [name, []]))] } },
        ]),
      ),
      { components: { securitySchemes } },
    );
  const two = secured({ a: bearer, b: bearer }, "a", "b");

  test.each([
    ["a new one", secured({ c: bearer }, "c", "c")],
    ["one of them", secured({ b: bearer }, "b", "b")],
  ])("merged into %s are safe, and synced whole", async (_, now) => {
    expect(await verdicts(two, now)).toEqual(["safe component-removed"]);
    expect(JSON.parse((await synced({ two, now }, "two", "now")).two)).toEqual(now);
  });

  test("renamed in another order are no drift", async () => {
    expect(await verdicts(two, secured({ d: bearer, c: bearer }, "c", "d"))).toEqual([]);
  });

  test.each([
    ["another of the same mechanism", two, secured({ a: bearer, b: bearer }, "b", "b"), "risky"],
    [
      "another header",
      secured({ a: header("X-A"), b: header("X-B") }, "a", "b"),
      secured({ b: header("X-B") }, "b", "b"),
      "breaking",
    ],
    ["a second one", two, secured({ a: bearer, b: bearer }, "a+b", "b"), "breaking"],
  ])("asking for %s is not safe", async (_, old, now, severity) => {
    expect((await verdicts(old, now))[0]).toBe(`${severity} security-tightened`);
  });
});
