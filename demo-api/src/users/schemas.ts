import { z } from "@hono/zod-openapi";

export const RoleSchema = z
  .enum(["admin", "member", "viewer"])
  .openapi("Role", { description: "The user's level of access in the workspace." });

export const UserSchema = z
  .object({
    id: z.string().openapi({ description: "Unique identifier of the user.", example: "usr_1" }),
    name: z.string().min(1).openapi({ description: "How the user is shown to others.", example: "Ada Lovelace" }),
    email: z.email().openapi({ description: "Address that notifications are sent to.", example: "ada@example.com" }),
    role: RoleSchema,
    createdAt: z.iso.datetime().openapi({ description: "When the user was created.", example: "2025-01-06T09:00:00Z" }),
  })
  .openapi("User", { description: "A person in the workspace." });

// Strict, so that a misspelt or outdated field is an error instead of being dropped silently.
const writableFields = z.strictObject({
  name: UserSchema.shape.name,
  email: UserSchema.shape.email,
  role: RoleSchema.optional(),
});

export const CreateUserSchema = writableFields.openapi("CreateUser", {
  description: "A user to create. The role defaults to member.",
});

export const UpdateUserSchema = writableFields
  .partial()
  .openapi("UpdateUser", { description: "The fields to change. Those left out keep their value." });

export const UserPageSchema = z
  .object({
    data: z.array(UserSchema).openapi({ description: "The users on this page, oldest first." }),
    nextCursor: z
      .string()
      .nullable()
      .openapi({ description: "Cursor for the next page, or null on the last page.", example: "usr_2" }),
  })
  .openapi("UserPage", { description: "One page of users." });

export const UserParamsSchema = z.object({ id: UserSchema.shape.id });

export const DEFAULT_PAGE_SIZE = 20;

export const PageQuerySchema = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .max(100)
    .default(DEFAULT_PAGE_SIZE)
    .openapi({ description: "Largest number of users to return." }),
  cursor: z
    .string()
    .regex(/^usr_\d+$/)
    .optional()
    .openapi({ description: "The nextCursor of the previous page." }),
});

export type User = z.infer<typeof UserSchema>;
export type CreateUser = z.infer<typeof CreateUserSchema>;
export type UpdateUser = z.infer<typeof UpdateUserSchema>;
export type UserPage = z.infer<typeof UserPageSchema>;
export type PageQuery = z.infer<typeof PageQuerySchema>;
