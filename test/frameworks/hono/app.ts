import { Hono } from "hono";
import { PATHS } from "./paths.js";
import { books } from "./routes/index.js";

export const app = new Hono().basePath("/api");

app.route(PATHS.books, books);
app.on(["PUT", "PATCH"], "/settings", (c) => c.text("saved"));
