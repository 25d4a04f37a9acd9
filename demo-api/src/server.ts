import { serve } from "@hono/node-server";
import { app } from "./app.js";

const HOST = "127.0.0.1";

serve({ fetch: app.fetch, hostname: HOST, port: Number(process.env.PORT || 3000) }, ({ port }) => {
  console.log(`Listening on http://${HOST}:${port}`);
});
