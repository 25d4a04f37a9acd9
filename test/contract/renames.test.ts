import { describe, expect, test } from "vitest";
import { api, changesOf, integer, object, receiving, ref, string, verdicts } from "../support/specs.js";

describe("renames", () => {
  const pairing = async (old, now) =>
    (
      await changesOf(
        receiving(object(old), { Address: object({ city: string }, { description: "A postal address" }) }),
        receiving(object(now), { Address: object({ city: string }, { description: "A postal address" }) }),
      )
    ).find(({ confidence }) => confidence)?.confidence;
  const said = (description) => ({ ...string, description });

  test.each([
    [{ user_id: string }, { userId: string }, 0.98],
    [{ qty: integer }, { quantity: integer }, 0.9],
    [{ name: string }, { fullName: string }, 0.85],
    [{ blurb: said("Shown under the title.") }, { teaser: said("Shown under the title.") }, 0.9],
    [{ holder: said("A name.") }, { guest: said("A name.") }, 0.8],
    [{ ticket: said("The lookup key") }, { code: said("The public lookup key") }, 0.8],
  ])("%j becomes %j", async (old, now, confidence) => {
    expect(await pairing(old, now)).toBe(confidence);
  });

  test.each([
    [{ email: string }, { phone: string }],
    [{ createdAt: said("When the user was created") }, { updatedAt: said("When the user was updated") }],
    [{ price: integer }, { maxPrice: integer }],
    [{ billingAddress: ref("Address") }, { shippingAddress: ref("Address") }],
    [{ name: string }, { firstName: string, lastName: string }],
    [{ name: string }, { givenName: string, familyName: string }],
    [{ tag: string }, { tagCloud: integer }],
    [
      { a: said("An opaque id"), x: said("An opaque id") },
      { b: said("An opaque id"), x: said("An opaque id") },
    ],
  ])("%j and %j are unrelated", async (old, now) => {
    expect(await pairing(old, now)).toBeUndefined();
  });

  test("paths, parameters and enum values", async () => {
    const spec = (path, name, value) =>
      api({
        [path]: { get: { operationId: "find", parameters: [{ name, in: "query", schema: { enum: ["x", value] } }] } },
      });
    const changes = await changesOf(spec("/search", "page_size", "canceled"), spec("/find", "pageSize", "cancelled"));
    expect(changes.map(({ from, to }) => `${from} > ${to}`).sort()).toEqual([
      "GET /search > GET /find",
      "canceled > cancelled",
      "page_size > pageSize",
    ]);
    expect(await verdicts(api({ "/cats": { get: {} } }), api({ "/dogs": { get: {} } }))).toEqual([
      "breaking operation-removed",
      "safe operation-added",
    ]);
  });
});
