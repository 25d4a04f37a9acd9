import { OpenAPIHono, z } from "@hono/zod-openapi";

export const ErrorSchema = z
  .object({
    code: z.string().openapi({ description: "Stable identifier for the kind of error.", example: "not_found" }),
    message: z.string().openapi({ description: "What went wrong, written for people.", example: "No such user." }),
  })
  .openapi("Error", { description: "The body of a failed request." });

interface JsonContent<Schema> {
  description: string;
  content: { "application/json": { schema: Schema } };
}

export function json<Schema extends z.ZodType>(schema: Schema, description: string): JsonContent<Schema> {
  return { description, content: { "application/json": { schema } } };
}

export const invalidRequest = json(ErrorSchema, "The request is not valid.");

export function describeIssues(error: z.ZodError): string {
  return error.issues.map((issue) => `${issue.path.join(".") || "body"}: ${issue.message}`).join("; ");
}

export function createRouter(): OpenAPIHono {
  return new OpenAPIHono({
    // The validator's own failure body would not match the documented Error schema.
    defaultHook: (result, c) =>
      result.success ? undefined : c.json({ code: "invalid_request", message: describeIssues(result.error) }, 400),
  });
}
