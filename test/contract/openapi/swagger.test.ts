import { expect, test } from "vitest";
import { api, content, integer, object, ref, string, verdicts } from "../../support/specs.js";

test("Swagger 2 and OpenAPI 3 spellings of one API do not drift", async () => {
  const list = { type: "array", items: string };
  const two = {
    swagger: "2.0",
    info: { title: "T", version: "1" },
    host: "api.test",
    basePath: "/v1",
    schemes: ["https"],
    securityDefinitions: {
      basic: { type: "basic" },
      oauth: { type: "oauth2", flow: "application", tokenUrl: "/t", scopes: { r: "Read" } },
    },
    definitions: {
      Pet: object({ age: { type: "integer", minimum: 0, exclusiveMinimum: true, "x-nullable": true, example: 3 } }),
    },
    paths: {
      "/pets": {
        put: {
          parameters: [
            { name: "pet", in: "body", required: true, schema: { $ref: "#/definitions/Pet" } },
            { name: "tags", in: "query", ...list },
          ],
          responses: {
            200: { description: "Fine", schema: { $ref: "#/definitions/Pet" }, headers: { "X-Left": integer } },
          },
        },
        post: {
          parameters: [
            { name: "photo", in: "formData", type: "file", required: true },
            { name: "tags", in: "formData", ...list },
          ],
          responses: {},
        },
      },
    },
  };
  const form = {
    schema: object(
      { photo: { ...string, contentMediaType: "application/octet-stream" }, tags: list },
      { required: ["photo"] },
    ),
    encoding: { tags: { explode: false } },
  };
  const three = api(
    {
      "/pets": {
        put: {
          parameters: [{ name: "tags", in: "query", explode: false, schema: list }],
          requestBody: { required: true, ...content(ref("Animal")) },
          responses: {
            200: { description: "Fine", ...content(ref("Animal")), headers: { "x-left": { schema: integer } } },
          },
        },
        post: { requestBody: { required: true, content: { "multipart/form-data": form } } },
      },
    },
    {
      servers: [{ url: "https://api.test/v1" }],
      components: {
        schemas: { Animal: object({ age: { type: ["integer", "null"], exclusiveMinimum: 0, examples: [3] } }) },
        securitySchemes: {
          basic: { type: "http", scheme: "Basic" },
          oauth: { type: "oauth2", flows: { clientCredentials: { tokenUrl: "/t", scopes: { r: "Read" } } } },
        },
      },
    },
  );
  expect([await verdicts(two, three), await verdicts(three, two)]).toEqual([[], []]);
});
