// Usage: rival.cjs floor|js-yaml|api-smart-diff|openapi-diff OLD NEW
const { readFileSync } = require("node:fs");

const [engine, ...files] = process.argv.slice(2);
const [old, now] = files.map((file) => readFileSync(file, "utf8"));
const spec = (content, location) => ({ content, location, format: "openapi3" });

const engines = {
  floor: () => [JSON.parse(old), JSON.parse(now)].length,
  "js-yaml": () => [old, now].map((text) => require("js-yaml").load(text)).length,
  "api-smart-diff": () => require("api-smart-diff").apiCompare(JSON.parse(old), JSON.parse(now)).diffs.length,
  "openapi-diff": async () =>
    (await require("openapi-diff").diffSpecs({ sourceSpec: spec(old, "old"), destinationSpec: spec(now, "new") }))
      .breakingDifferencesFound,
};

// The rivals print only a count, while docdrift writes its whole report.
Promise.resolve(engines[engine]()).then(console.log);
