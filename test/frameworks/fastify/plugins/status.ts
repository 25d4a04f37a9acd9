import fp from "fastify-plugin";

export const status = fp(async (instance) => {
  instance.get("/status", async () => ({}));
});
