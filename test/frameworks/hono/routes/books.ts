import { Hono } from "hono";

const reviews = new Hono().post("/", (c) => c.text(c.req.header("x") ?? ""));

export default new Hono()
  .get("/", (c) => c.json([]))
  .delete("/:id{[0-9]+}", (c) => c.body(null, 204))
  .route("/:id/reviews", reviews);
