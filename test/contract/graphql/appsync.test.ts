import { expect, test } from "vitest";
import { synced, verdicts } from "../../support/specs.js";

const old = "type Query @aws_iam {\n  # When\n  placedAt: AWSDate\n}\n";
const now = "type Query @aws_iam {\n  # When\n  placedAt: AWSDateTime\n  extra: AWSJSON\n}\n";

test("AppSync's scalars need no declaration, and one is no drift", async () => {
  expect(await verdicts(old, now)).toEqual(["breaking type-changed", "safe field-added"]);
  expect(await verdicts(old, `scalar AWSDate\n${old}`)).toEqual([]);
  expect(await synced({ old, now }, "old", "now")).toEqual({ old: now });
});
