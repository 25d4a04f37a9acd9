import { createRoute, z } from "@hono/zod-openapi";
import { createRouter, ErrorSchema, invalidRequest, json } from "../http.js";
import { issueToken, TOKEN_LIFETIME_SECONDS } from "./tokens.js";

// Public on purpose: the service listens on loopback only and holds sample data.
const DEMO_CLIENT = { id: "demo-client", secret: "demo-secret" };

const TokenRequestSchema = z
  .object({
    clientId: z.string().openapi({ description: "Identifier of the API client.", example: DEMO_CLIENT.id }),
    clientSecret: z.string().openapi({ description: "Secret of the API client.", example: DEMO_CLIENT.secret }),
  })
  .openapi("TokenRequest", { description: "The credentials of an API client." });

const TokenSchema = z
  .object({
    accessToken: z.string().openapi({ description: "Token to send in the Authorization header." }),
    tokenType: z.literal("Bearer").openapi({ description: "Authorization scheme to use with the token." }),
    expiresIn: z.int().openapi({ description: "Seconds until the token expires.", example: TOKEN_LIFETIME_SECONDS }),
  })
  .openapi("Token", { description: "A short-lived bearer token." });

export const auth = createRouter();

auth.openapi(
  createRoute({
    method: "post",
    path: "/token",
    operationId: "createToken",
    tags: ["Auth"],
    summary: "Create a token",
    description: "Exchanges client credentials for a bearer token.",
    security: [],
    request: { body: { ...json(TokenRequestSchema, "The client's credentials."), required: true } },
    responses: {
      200: json(TokenSchema, "A new token."),
      400: invalidRequest,
      401: json(ErrorSchema, "The credentials are wrong."),
    },
  }),
  (c) => {
    const { clientId, clientSecret } = c.req.valid("json");
    if (clientId !== DEMO_CLIENT.id || clientSecret !== DEMO_CLIENT.secret) {
      return c.json({ code: "invalid_client", message: "The client ID or secret is wrong." }, 401);
    }
    return c.json({ accessToken: issueToken(), tokenType: "Bearer" as const, expiresIn: TOKEN_LIFETIME_SECONDS }, 200);
  },
);
