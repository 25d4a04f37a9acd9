import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { configJsonSchema } from "../../src/config/schema.js";
import { ROOT, read } from "../support/cli.js";
import { shopConfig } from "../support/shop.js";

test("the shipped JSON Schema is the zod schema's (npm run schema), and accepts real configs", () => {
  const shipped = JSON.parse(read(ROOT, "config/docdrift.schema.json"));
  const isValid = new Ajv({ strict: false, validateFormats: false }).compile(shipped);
  expect(shipped).toEqual(configJsonSchema());
  expect(
    [parse(read(ROOT, "docdrift.yaml")), shopConfig(), shopConfig({ docsit: "a" })].map((config) => isValid(config)),
  ).toEqual([true, true, false]);
});
