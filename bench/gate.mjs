import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, check, diff, inspect, race, rival, shown } from "./measure.mjs";
import { filesOf, PAIRS } from "./pairs.mjs";

for (const name of Object.keys(PAIRS)) {
  const files = filesOf(name);
  const rivals = ["floor", "api-smart-diff", "openapi-diff"].map((engine) => [engine, rival(engine, files)]);
  const times = race({ docdrift: diff(...files), ...Object.fromEntries(rivals) });
  const { mb, output } = inspect(diff(...files));
  console.log(
    `${name} (${JSON.parse(output).changes.length} changes, ${Math.round(mb)} MB): ${Object.entries(times)
      .map(([engine, time]) => `${engine} ${shown(time)}`)
      .join(", ")}`,
  );
  const lead = { GitHub: 6, Stripe: 10 }[name];
  if (name === "GitHub") check("against the floor", times.docdrift.ms / times.floor.ms, "at most", 2.5);
  if (lead) check("faster than api-smart-diff", times["api-smart-diff"].ms / times.docdrift.ms, "at least", lead);
  if (lead) check("peak memory", mb, "at most", 400, " MB");
}

for (const format of ["json", "yaml"]) {
  const tiny = (type) =>
    format === "json"
      ? JSON.stringify({
          openapi: "3.1.0",
          paths: { "/a": { get: { parameters: [{ name: "p", in: "query", schema: { type } }] } } },
        })
      : `openapi: 3.1.0\npaths:\n  /a:\n    get:\n      parameters:\n        - {name: p, in: query, schema: {type: ${type}}}\n`;
  for (const type of ["string", "integer"]) writeFileSync(join(CACHE, `${type}.${format}`), tiny(type));
  const times = race({ docdrift: diff(`string.${format}`, `integer.${format}`), node: ["-e", "0"] }, 15);
  console.log(`A tiny ${format} diff: docdrift ${shown(times.docdrift)}, node -e 0 ${shown(times.node)}`);
  check("against node -e 0", times.docdrift.ms / times.node.ms, "at most", 4);
}
