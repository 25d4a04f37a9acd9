import { graphql } from "graphql";
import { Hono } from "hono";
import { z } from "zod";
import { requireAuth } from "../auth/middleware.js";
import { describeIssues } from "../http.js";
import { schema } from "./schema.js";

const RequestSchema = z.object({
  query: z.string(),
  variables: z.record(z.string(), z.unknown()).nullish(),
  operationName: z.string().nullish(),
});

export const graphqlRoutes = new Hono();

graphqlRoutes.post("/", requireAuth, async (c) => {
  const request = RequestSchema.safeParse(await c.req.json().catch(() => undefined));
  if (!request.success) return c.json({ errors: [{ message: describeIssues(request.error) }] }, 400);
  const { query, variables, operationName } = request.data;
  return c.json(await graphql({ schema, source: query, variableValues: variables, operationName }));
});
