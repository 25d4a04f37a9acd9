import type { FastifyInstance } from "fastify";

async function reviews(instance: FastifyInstance): Promise<void> {
  instance.post("/reviews", async () => ({}));
}

export default async function books(instance: FastifyInstance): Promise<void> {
  instance.get("/", { schema: {} }, async () => []);
  instance.delete("/:id(^\\d+)", async () => ({}));
  instance.register(reviews, { prefix: "/:id" });
}
