import { createRoute } from "@hono/zod-openapi";
import { requireAuth } from "../auth/middleware.js";
import { createRouter, ErrorSchema, invalidRequest, json } from "../http.js";
import {
  CreateUserSchema,
  PageQuerySchema,
  UpdateUserSchema,
  UserPageSchema,
  UserParamsSchema,
  UserSchema,
} from "./schemas.js";
import { createUser, deleteUser, getUser, listUsers, updateUser } from "./store.js";

const common = { tags: ["Users"], security: [{ bearerAuth: [] }] };
const unauthorized = json(ErrorSchema, "The bearer token is missing, unknown or expired.");
const notFound = json(ErrorSchema, "No user has this ID.");
const NO_SUCH_USER = { code: "not_found", message: "No such user." };

export const users = createRouter();

users.use(requireAuth);

users.openapi(
  createRoute({
    ...common,
    method: "get",
    path: "/",
    operationId: "listUsers",
    summary: "List users",
    description: "Returns one page of users, oldest first.",
    request: { query: PageQuerySchema },
    responses: { 200: json(UserPageSchema, "A page of users."), 400: invalidRequest, 401: unauthorized },
  }),
  (c) => c.json(listUsers(c.req.valid("query")), 200),
);

users.openapi(
  createRoute({
    ...common,
    method: "post",
    path: "/",
    operationId: "createUser",
    summary: "Create a user",
    description: "Adds a user to the workspace.",
    request: { body: { ...json(CreateUserSchema, "The user to create."), required: true } },
    responses: { 201: json(UserSchema, "The new user."), 400: invalidRequest, 401: unauthorized },
  }),
  (c) => c.json(createUser(c.req.valid("json")), 201),
);

users.openapi(
  createRoute({
    ...common,
    method: "get",
    path: "/{id}",
    operationId: "getUser",
    summary: "Get a user",
    description: "Returns one user.",
    request: { params: UserParamsSchema },
    responses: { 200: json(UserSchema, "The user."), 401: unauthorized, 404: notFound },
  }),
  (c) => {
    const user = getUser(c.req.valid("param").id);
    return user ? c.json(user, 200) : c.json(NO_SUCH_USER, 404);
  },
);

users.openapi(
  createRoute({
    ...common,
    method: "patch",
    path: "/{id}",
    operationId: "updateUser",
    summary: "Update a user",
    description: "Changes the fields that are sent and keeps the rest.",
    request: { params: UserParamsSchema, body: { ...json(UpdateUserSchema, "The fields to change."), required: true } },
    responses: { 200: json(UserSchema, "The updated user."), 400: invalidRequest, 401: unauthorized, 404: notFound },
  }),
  (c) => {
    const user = updateUser(c.req.valid("param").id, c.req.valid("json"));
    return user ? c.json(user, 200) : c.json(NO_SUCH_USER, 404);
  },
);

users.openapi(
  createRoute({
    ...common,
    method: "delete",
    path: "/{id}",
    operationId: "deleteUser",
    summary: "Delete a user",
    description: "Removes a user for good.",
    request: { params: UserParamsSchema },
    responses: { 204: { description: "The user was deleted." }, 401: unauthorized, 404: notFound },
  }),
  (c) => (deleteUser(c.req.valid("param").id) ? c.body(null, 204) : c.json(NO_SUCH_USER, 404)),
);
