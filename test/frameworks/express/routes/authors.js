const express = require("express");

module.exports = function authors() {
  const router = express.Router();
  const cache = new Map();
  router.get("/:name", (request, response) => response.json(cache.get(request.params.name) ?? {}));
  return router;
};
