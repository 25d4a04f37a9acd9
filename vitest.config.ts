import { defineConfig } from "vitest/config";

// graphql-inspector and the source must share one copy of graphql, or it takes each for "another realm".
const resolve = { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] };

// A worker loads the source once for all its files, so a test must leave modules and globals as it found them.
const isolate = false;

export default defineConfig({
  test: {
    // One more than a small runner has cores: some tests wait for a timeout or a retry.
    maxWorkers: 3,
    projects: [
      {
        resolve,
        test: {
          name: "quick",
          isolate,
          include: ["test/**/*.test.ts"],
          exclude: ["test/long", "test/frameworks"],
          testTimeout: 120_000,
        },
      },
      { resolve, test: { name: "long", isolate, include: ["test/long/*.test.ts"], testTimeout: 1_800_000 } },
    ],
  },
});
