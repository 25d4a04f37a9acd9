import { buildSchema, getIntrospectionQuery, graphqlSync } from "graphql";
import { describe, expect, test } from "vitest";
import { changesOf, verdicts } from "../../support/specs.js";

describe("GraphQL", () => {
  const SDL = `type Query { user(id: ID!, limit: Int = 5): User, find(by: Filter): [Hit] }
type User { name: String!, role: Role }
type Team { size: Int }
union Hit = User | Team
input Filter { text: String, order: Order }
enum Role { ADMIN GUEST }
enum Order { UP DOWN }`;

  test.each([
    ["name: String!", "fullName: String!", "breaking field-renamed"],
    ["name: String!", "name: String", "breaking type-changed"],
    ["name: String!", 'name: String! @deprecated(reason: "Old")', "safe deprecation-changed"],
    ["name: String!", "name: String! @auth(role: ADMIN)", "risky directive-changed"],
    ["name: String!", '"Shown" name: String!', "text description-changed"],
    ["size: Int", "size: Int, lead(active: Boolean! = true): User", "safe field-added"],
    ["id: ID!", "id: ID", "safe type-changed"],
    ["id: ID!", "userId: ID!", "breaking argument-renamed"],
    ["id: ID!", "id: ID!, org: ID!", "breaking argument-added"],
    ["Int = 5", "Int = 6", "breaking default-changed"],
    ["text: String", "text: String, exact: Boolean! = false", "safe field-added"],
    ["ADMIN GUEST", "ADMIN GUEST OWNER", "risky enum-value-added"],
    ["ADMIN GUEST", "ADMIN", "safe enum-value-removed"],
    ["UP DOWN", "UP DOWN RANDOM", "safe enum-value-added"],
    ["UP DOWN", "UP", "breaking enum-value-removed"],
    ["User | Team", "User", "breaking variant-removed"],
    ["input Filter", "input Filter @oneOf", "breaking constraint-changed"],
    ["enum Order", "type Mutation { ping(a: Int): Int } enum Order", "safe schema-added"],
  ])("%s to %s is one change: %s", async (from, to, verdict) => {
    expect(await verdicts(SDL, SDL.replace(from, to))).toEqual([verdict]);
  });

  test("a change names its root fields and its line", async () => {
    expect(await changesOf(SDL, SDL.replace("size: Int", "size: Float"))).toMatchObject([
      { operations: ["Query.find"], line: 3, pointer: "/Team/size" },
    ]);
  });

  test("extensions, repeated types and introspection are spellings", async () => {
    const split = `${SDL.replace(", role: Role", "").replace(", find(by: Filter): [Hit]", "")}\nextend type User { role: Role }\ntype Query { find(by: Filter): [Hit] }`;
    const rich = SDL.replace("limit: Int = 5", 'limit: Int = 5 @deprecated(reason: "No")').replace(
      "type Team",
      '"People" type Team @key(fields: "size")',
    );
    const introspection = graphqlSync({
      schema: buildSchema(rich.replace(' @key(fields: "size")', "")),
      source: getIntrospectionQuery({ descriptions: false }),
    });
    expect([
      await verdicts(SDL, split),
      await verdicts(rich, introspection),
      await verdicts(introspection, rich),
    ]).toEqual([[], [], []]);
    expect(await verdicts(introspection, rich.replace("size: Int", "size: Int, rank: Int"))).toEqual([
      "safe field-added",
    ]);
  });
});
