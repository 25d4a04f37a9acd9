import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import yaml from "js-yaml";
import { CACHE, CLI, check, diff, inspect, race, rival, shown } from "./measure.mjs";
import { filesOf } from "./pairs.mjs";

const pair = filesOf("GitHub");
const read = (file) => JSON.parse(readFileSync(join(CACHE, file), "utf8"));
const toYaml = (spec) => yaml.dump(spec, { noRefs: true, lineWidth: -1 });
const write = (file, text) => writeFileSync(join(CACHE, file), text);

function asYaml() {
  const files = pair.map((file) => {
    const copy = file.replace(/json$/, "yaml");
    if (!existsSync(join(CACHE, copy))) write(copy, toYaml(read(file)));
    return copy;
  });
  const times = race({ docdrift: diff(...files), floor: rival("js-yaml", files) }, 5);
  const { mb, output } = inspect(diff(...files));
  console.log(
    `GitHub as YAML (${JSON.parse(output).changes.length} changes, ${Math.round(mb)} MB): docdrift ${shown(times.docdrift)}, js-yaml ${shown(times.floor)}`,
  );
  check("against js-yaml", times.docdrift.ms / times.floor.ms, "at most", 2);
}

function withOnePage() {
  const { changes } = JSON.parse(inspect(diff(...pair)).output);
  const { from, operations } = changes.find(({ code, operations }) => code === "property-removed" && operations[0]);
  mkdirSync(join(CACHE, "one-page"), { recursive: true });
  write(
    "one-page/page.md",
    `# Guide\n\nCall \`${operations[0]}\` and read \`${from}\`.\n\nEach has an \`id\`, a \`name\` and a \`url\`.\n`,
  );
  const command = diff(...pair, "--docs", "one-page");
  const times = race({ docdrift: command, floor: rival("floor", pair) }, 5);
  const { mb, output } = inspect(command);
  const { findings, leads } = JSON.parse(output);
  console.log(`GitHub with one page: docdrift ${shown(times.docdrift)}, floor ${shown(times.floor)}`);
  check("findings and leads", findings.length + leads.length, "at least", 1, "");
  check("against the floor", times.docdrift.ms / times.floor.ms, "at most", 4);
  check("peak memory", mb, "at most", 400, " MB");
}

/** A spec of about 5 MB as YAML: GitHub's, without its webhooks and their schemas. */
function trimmed(spec) {
  return JSON.parse(JSON.stringify(spec, (key, value) => (/^(x-webhooks|webhook-.*)$/.test(key) ? undefined : value)));
}

/** In turn a renamed, an added and a removed property and a new description, spread over the schemas. */
function change(spec, wanted) {
  const owners = [];
  const visit = (value) => {
    if (typeof value !== "object" || value === null) return;
    if (value.type === "object" && Object.keys(value.properties ?? {}).length > 1) owners.push(value);
    if (!value.oneOf && !value.anyOf) Object.values(value).forEach(visit);
  };
  visit(spec.components.schemas);
  for (let i = 0; i < wanted; i++) {
    const owner = owners[Math.floor((i * owners.length) / wanted)];
    const name = Object.keys(owner.properties).find((key) => owner.properties[key].type === "string");
    if (i % 4 === 0 || !name) owner.properties[`extra_${i}`] = { type: "integer" };
    else if (i % 4 === 1) owner.description = `Reworded, number ${i}.`;
    else {
      if (i % 4 === 2) owner.properties[`${name}_text`] = owner.properties[name];
      delete owner.properties[name];
      owner.required &&= owner.required.flatMap((one) => (one !== name ? one : i % 4 === 2 ? `${name}_text` : []));
    }
  }
  return spec;
}

function syncing() {
  rmSync(join(CACHE, "sync"), { recursive: true, force: true });
  mkdirSync(join(CACHE, "sync/docs"), { recursive: true });
  const files = ["sync/published.yaml", "sync/generated.yaml"];
  const published = toYaml(trimmed(read(pair[0])));
  write(files[0], published);
  write(files[1], toYaml(change(trimmed(read(pair[0])), 1000)));
  write("sync/docs/index.md", "# Welcome\n");
  write("sync/docdrift.yaml", "openapi: { generated: generated.yaml, published: published.yaml }\ndocsite: docs\n");
  const identity = ["-c", "user.name=Bench", "-c", "user.email=bench@example.com", "-c", "commit.gpgSign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Start"]])
    execFileSync("git", [...identity, ...args], { cwd: join(CACHE, "sync"), stdio: "ignore" });
  const command = [CLI, "fix", "--cwd", "sync", "--dry-run", "--format", "json"];
  const times = race({ docdrift: command, floor: rival("js-yaml", files) }, 3);
  const { mb, output } = inspect(command);
  const { changes, changed } = JSON.parse(output);
  console.log(
    `Syncing ${changes.length} changes into ${(published.length / 1e6).toFixed(1)} MB of YAML: docdrift fix ${shown(times.docdrift)}, js-yaml ${shown(times.floor)}`,
  );
  check("changes synced", changed.length > 0 ? changes.length : 0, "at least", 1000, "");
  check("against js-yaml", times.docdrift.ms / times.floor.ms, "at most", 10);
  check("peak memory", mb, "at most", 500, " MB");
}

asYaml();
withOnePage();
syncing();
