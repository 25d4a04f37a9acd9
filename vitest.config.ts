import { defineConfig } from "vitest/config";

// graphql-inspector and the source must share one copy of graphql, or it takes each for "another realm".
const resolve = { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { resolve, test: { name: "quick", include: ["test/*.test.ts"], testTimeout: 120_000 } },
      { resolve, test: { name: "long", include: ["test/long/*.test.ts"], testTimeout: 1_800_000 } },
    ],
  },
});
