import Fastify from "fastify";
import { status } from "./plugins/status.js";
import books from "./routes/books.js";

export const app = Fastify({ exposeHeadRoutes: false });
export const served: string[] = [];

app.addHook("onRoute", ({ method, url }) => {
  served.push(...[method].flat().map((one) => `${one} ${url}`));
});
app.register(status, { prefix: "/ignored" });
app.register(
  async (v1) => {
    await v1.register(books, { prefix: "/books" });
    v1.route({ method: ["PUT", "PATCH"], url: "/settings", handler: async () => ({}) });
  },
  { prefix: "/v1" },
);
