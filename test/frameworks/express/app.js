const express = require("express");
const { requireKey } = require("./middleware");
const addAdminRoutes = require("./routes/admin");
const books = require("./routes/books");

const BASE = "/api";
const app = express();
const api = express.Router();

app.get("env");
app.use(express.json());
api.use("/books", requireKey, books);
api.use("/authors", require("./routes/authors")());
app.use([`${BASE}/v1`, "/legacy"], api);
addAdminRoutes(app);

// Never mounted, so never served.
express.Router().get("/unused", (_, response) => response.end());

module.exports = app;
