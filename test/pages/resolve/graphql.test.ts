import { test } from "vitest";
import { check } from "../../support/pages.js";

test("GraphQL operations, variables, responses, excerpts and props", async () => {
  const old =
    "type Query { user(id: ID!): User }\ntype Mutation { addUser(input: NewUser!): User }\ntype User { name: String, team: Team, role: Role }\ntype Team { name: String }\ninput NewUser { name: String, role: Role }\nenum Role { ADMIN GUEST }";
  const now = old
    .replace(/(User \{) name/g, "$1 fullName")
    .replace("user(id", "user(userId")
    .replace(" GUEST", "");
  await check(
    undefined,
    `´´´graphql
query {
!  user(id: 1) {
!    name
    team { name }
    ...
  }
}
´´´

´´´json
{ "data": { "user": {
!  "name": "Ada",
  "team": { "name": "Core" } } } }
´´´

´´´graphql
mutation ($input: NewUser!) { addUser(input: $input) { name: role } }
´´´

´´´json
!{ "input": { "name": "Ada" } }
{ "data": { "addUser": { "name": "ADMIN" } } }
´´´

´´´graphql
!user(id: ID!): User
´´´

´´´sh
!curl localhost/graphql -d '{"query": "mutation { addUser(input: {role: GUEST}) { role } }"}'
´´´

!<Explorer query={´{ user(userId: 1) { name } }´} />

´´´graphql
type Team { name: String }
!type User { name: String }
´´´
`,
    { old, now, file: "docs/page.mdx" },
  );
});
