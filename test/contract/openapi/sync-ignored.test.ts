import { load } from "js-yaml";
import { expect, test } from "vitest";
import { api, BY_HAND, content, object, ref, synced } from "../../support/specs.js";

const HAND_WRITTEN = `openapi: 3.0.3
info: {title: Pets, version: '1'}
paths:
  /pets/{id}:
    # Read by the mobile app
    get:
      x-codeSamples: [{lang: sh}]
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Pet'
components:
  schemas:
    # An animal
    Pet:
      type: object
      properties:
        <<: &stamps
          born: {type: string}
        # Legal wording
        name:
          type: string
          description: By the docs team
        price:
          type: number  # euros
        kind:
          enum:
            - cat  # the default
            - dog
        friend:
          $ref: '#/components/schemas/Pet'
`;

test.each([
  ["a placeholder", (text) => text.replace("{id}", "{petId}")],
  ["a property", (text) => text.replace(" name:", " petName:")],
  ["a schema", (text) => text.replaceAll(/Pet(?=[:'])/g, "Animal").replace("- dog\n", "- dog\n            - owl\n")],
  ["a value", (text) => text.replace("cat  # the default", "zebra")],
  ["a type", (text) => text.replace("number  # euros", "string  # euros")],
])("when %s changes, comments, merge keys and ignored parts stay where they belong", async (_, change) => {
  const generated = load(change(HAND_WRITTEN).replace(/^.*(x-codeSamples|description).*\n/gm, ""));
  const files = { "api.yaml": HAND_WRITTEN, "new.json": generated };
  expect(await synced(files, "api.yaml", "new.json", BY_HAND)).toEqual({ "api.yaml": change(HAND_WRITTEN) });
});

test("an ignored endpoint keeps its schemas out of the drift, on either side", async () => {
  const spec = (path, schemas, more = {}) =>
    api(
      { [path]: { get: { responses: { 200: content(ref(Object.keys(schemas)[0])) } } }, ...more },
      { components: { schemas } },
    );
  const published = spec("/token", { Token: object({ scope: ref("Scope") }), Scope: { type: "string" } });
  const shared = { "/new": { get: { responses: { 200: content(ref("State")) } } } };
  const generated = spec("/internal", { Job: object({ state: ref("State") }), State: { type: "integer" } }, shared);
  const ignore = [{ pointer: "/paths/~1token" }, { pointer: "/paths/~1internal" }];
  const result = await synced({ "api.json": published, "new.json": generated }, "api.json", "new.json", ignore);
  const { paths, components } = JSON.parse(result["api.json"]);
  expect([paths, components.schemas].map((all) => Object.keys(all).sort())).toEqual([
    ["/new", "/token"],
    ["Scope", "State", "Token"],
  ]);
});

test("a pointer rule holds across files, and a moved path keeps its file", async () => {
  const item = { get: { operationId: "listPets", responses: { 200: { description: "Fine" } } } };
  const files = {
    "api.json": api({ "/pets": { $ref: "pets.json" } }),
    "pets.json": { get: { ...item.get, "x-codeSamples": [{ lang: "sh" }] } },
    "new.json": api({ "/animals": item }),
  };
  expect(await synced(files, "api.json", "new.json", BY_HAND)).toEqual({
    "api.json": JSON.stringify(api({ "/animals": { $ref: "pets.json" } }), null, 2),
  });
});

test("ignoring one endpoint does not hide a change in a file that another uses too", async () => {
  const item = { get: { responses: { 200: content({ $ref: "User.json" }) } } };
  const inline = { get: { responses: { 200: content(object({ id: { type: "integer" } })) } } };
  const files = {
    "api.json": api({ "/internal": item, "/users": item }),
    "User.json": object({ id: { type: "string" }, gone: { type: "boolean" } }),
    "new.json": api({ "/internal": inline, "/users": inline }),
  };
  const result = await synced(files, "api.json", "new.json", [{ pointer: "/paths/~1internal" }]);
  expect(JSON.parse(result["User.json"])).toEqual(object({ id: { type: "integer" } }));
});

test("an operation that is kept by an ignore rule does not move with its path", async () => {
  const get = { operationId: "listOrders" };
  const files = { "api.json": api({ "/orders": { get, delete: {} } }), "new.json": api({ "/purchases": { get } }) };
  const result = await synced(files, "api.json", "new.json", [{ code: "operation-removed" }]);
  expect(JSON.parse(result["api.json"]).paths).toEqual({ "/orders": { delete: {} }, "/purchases": { get } });
});
