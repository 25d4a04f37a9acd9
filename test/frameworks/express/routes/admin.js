module.exports = (server) => {
  server.patch("/admin/settings", (_, response) => response.end());
};
