import SchemaBuilder from "@pothos/core";
import { GraphQLError, type GraphQLSchema } from "graphql";
import type { z } from "zod";
import { describeIssues } from "../http.js";
import { CreateUserSchema, DEFAULT_PAGE_SIZE, PageQuerySchema, type User, type UserPage } from "../users/schemas.js";
import { createUser, getUser, listUsers } from "../users/store.js";

const builder = new SchemaBuilder<{ DefaultFieldNullability: false }>({ defaultFieldNullability: false });

// GraphQL types cannot express ranges or formats, so arguments go through the same rules as REST input.
function validate<Output>(rules: z.ZodType<Output>, input: unknown): Output {
  const result = rules.safeParse(input);
  if (!result.success) throw new GraphQLError(describeIssues(result.error));
  return result.data;
}

const RoleType = builder.enumType("Role", {
  description: "The user's level of access in the workspace.",
  values: { ADMIN: { value: "admin" }, MEMBER: { value: "member" }, VIEWER: { value: "viewer" } } as const,
});

const UserType = builder.objectRef<User>("User").implement({
  description: "A person in the workspace.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "Unique identifier of the user." }),
    name: t.exposeString("name", { description: "How the user is shown to others." }),
    email: t.exposeString("email", { description: "Address that notifications are sent to." }),
    role: t.expose("role", { type: RoleType, description: "The user's level of access in the workspace." }),
    createdAt: t.exposeString("createdAt", { description: "When the user was created." }),
  }),
});

const UserPageType = builder.objectRef<UserPage>("UserPage").implement({
  description: "One page of users.",
  fields: (t) => ({
    data: t.expose("data", { type: [UserType], description: "The users on this page, oldest first." }),
    nextCursor: t.exposeString("nextCursor", {
      nullable: true,
      description: "Cursor for the next page, or null on the last page.",
    }),
  }),
});

const CreateUserInput = builder.inputType("CreateUserInput", {
  description: "A user to create.",
  fields: (t) => ({
    name: t.string({ required: true, description: "How the user is shown to others." }),
    email: t.string({ required: true, description: "Address that notifications are sent to." }),
    role: t.field({ type: RoleType, defaultValue: "member", description: "The user's level of access." }),
  }),
});

builder.queryType({
  fields: (t) => ({
    user: t.field({
      type: UserType,
      nullable: true,
      description: "One user, or null if no user has this ID.",
      args: { id: t.arg.id({ required: true, description: "Unique identifier of the user." }) },
      resolve: (_root, { id }) => getUser(id),
    }),
    users: t.field({
      type: UserPageType,
      description: "One page of users, oldest first.",
      args: {
        first: t.arg.int({ defaultValue: DEFAULT_PAGE_SIZE, description: "Largest number of users to return." }),
        after: t.arg.string({ description: "The nextCursor of the previous page." }),
      },
      resolve: (_root, { first, after }) =>
        listUsers(validate(PageQuerySchema, { limit: first ?? undefined, cursor: after ?? undefined })),
    }),
  }),
});

builder.mutationType({
  fields: (t) => ({
    createUser: t.field({
      type: UserType,
      description: "Adds a user to the workspace.",
      args: { input: t.arg({ type: CreateUserInput, required: true, description: "The user to create." }) },
      resolve: (_root, { input }) =>
        createUser(validate(CreateUserSchema, { ...input, role: input.role ?? undefined })),
    }),
  }),
});

export const schema: GraphQLSchema = builder.toSchema();
