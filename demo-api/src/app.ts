import { HTTPException } from "hono/http-exception";
import { auth } from "./auth/routes.js";
import { graphqlRoutes } from "./graphql/routes.js";
import { createRouter } from "./http.js";
import { users } from "./users/routes.js";

export const app = createRouter();

app.openAPIRegistry.registerComponent("securitySchemes", "bearerAuth", {
  type: "http",
  scheme: "bearer",
  description: "A token from POST /v1/auth/token.",
});

app.route("/v1/auth", auth);
app.route("/v1/users", users);
app.route("/graphql", graphqlRoutes);

app.notFound((c) => c.json({ code: "not_found", message: "No such endpoint." }, 404));

app.onError((error, c) => {
  // Malformed JSON is thrown before validation, and would otherwise be answered in plain text.
  if (error instanceof HTTPException) return c.json({ code: "invalid_request", message: error.message }, error.status);
  console.error(error);
  return c.json({ code: "internal_error", message: "Something went wrong." }, 500);
});
