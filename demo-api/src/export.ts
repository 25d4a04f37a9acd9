import { mkdirSync, writeFileSync } from "node:fs";
import { lexicographicSortSchema, printSchema } from "graphql";
import { app } from "./app.js";
import { schema } from "./graphql/schema.js";

function openApiDocument(): object {
  return app.getOpenAPI31Document({
    openapi: "3.1.0",
    info: { title: "Workspace API", version: "1.0.0", description: "Manage the users of a workspace." },
    servers: [{ url: "http://localhost:3000", description: "Local server" }],
    tags: [
      { name: "Auth", description: "Get a bearer token." },
      { name: "Users", description: "Create, read, update and delete users." },
    ],
  });
}

function write(file: string, text: string): void {
  const folder = new URL("../generated/", import.meta.url);
  mkdirSync(folder, { recursive: true });
  writeFileSync(new URL(file, folder), `${text}\n`);
  console.log(`Wrote demo-api/generated/${file}`);
}

const format = process.argv[2];
if (format === "openapi") {
  write("openapi.json", JSON.stringify(openApiDocument(), null, 2));
} else if (format === "graphql") {
  write("schema.graphql", printSchema(lexicographicSortSchema(schema)));
} else {
  console.error("Usage: tsx demo-api/src/export.ts <openapi|graphql>");
  process.exitCode = 2;
}
