import { buildSchema, introspectionFromSchema } from "graphql";
import { expect, test } from "vitest";
import { BY_HAND, synced } from "../../support/specs.js";

test("GraphQL files keep their comments, order and split", async () => {
  const files = {
    "gql/a.graphql": "# Entry points\ntype Query {\n    user(id: ID!): User # by id\n    old: Int\n}\n",
    "gql/b.graphql": "type User {\n    name: String\n}\n\nextend type User {\n    age: Int\n}\n",
    "new.graphql":
      'type Query {\n  user(id: ID!, deep: Boolean): User\n}\n\ntype Team {\n  size: Int\n}\n\n"""A person"""\ntype User {\n  age: Int\n  fullName: String\n  """Where"""\n  team: Team\n}\n',
  };
  expect(await synced(files, "gql", "new.graphql")).toEqual({
    "gql/a.graphql":
      "# Entry points\ntype Query {\n    user(id: ID!, deep: Boolean): User # by id\n}\n\ntype Team {\n  size: Int\n}\n",
    "gql/b.graphql":
      '"""A person"""\ntype User {\n    fullName: String\n}\n\nextend type User {\n    age: Int\n    """Where"""\n    team: Team\n}\n',
  });
});

test("a published introspection result stays one", async () => {
  const json = (sdl) => JSON.stringify({ data: introspectionFromSchema(buildSchema(sdl)) }, null, 2);
  const result = await synced(
    { "api.json": json("type Query { a: String }"), "new.graphql": "type Query { a: String, b: String }" },
    "api.json",
    "new.graphql",
  );
  expect(result["api.json"]).toBe(json("type Query { a: String, b: String }"));
});

test("a published introspection result keeps its ignored parts", async () => {
  const json = (sdl) => JSON.stringify({ data: introspectionFromSchema(buildSchema(sdl)) }, null, 2);
  const result = await synced(
    {
      "api.json": json("type Query { a: String }"),
      "new.graphql": "type Query { a: String, b: String, hidden: String }",
    },
    "api.json",
    "new.graphql",
    [{ pointer: "/Query/hidden", reason: "Not public" }],
  );
  expect(result["api.json"]).toBe(json("type Query { a: String, b: String }"));
});

test("a type that an ignored field shares with a published one is published", async () => {
  const files = {
    "api.graphql": "# Kept\ntype Query {\n  price: String\n}\n",
    "new.graphql": "type Query {\n  price: Money\n  internal: Money\n}\n\nscalar Money\n",
  };
  expect(await synced(files, "api.graphql", "new.graphql", [{ pointer: "/Query/internal" }])).toEqual({
    "api.graphql": "# Kept\ntype Query {\n  price: Money\n}\n\nscalar Money\n",
  });
});

test("GraphQL arguments and types change on their own, and an emptied extension goes", async () => {
  const users =
    '# People\ntype Query {\n  "By hand"\n  users(\n    # Page size\n    first: Int = 10\n  ): Float\n  user(id: ID, old: Int): ID\n}\n';
  const files = {
    "gql/orders.graphql": "# Orders\nextend type Query {\n  orders: Boolean\n}\n",
    "gql/users.graphql": users,
    "new.graphql": "type Query { users(first: Int = 20, q: String): Int, user(id: ID): ID }",
  };
  expect(await synced(files, "gql", "new.graphql", BY_HAND)).toEqual({
    "gql/orders.graphql": "# Orders\n",
    "gql/users.graphql": users.replace("10", "20\n    q: String").replace("Float", "Int").replace(", old: Int", ""),
  });
});
