// How a build is looked at. The recorder and the tests share it, so that both see a build in the same way.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "yaml";
import { BASE_ENV, folder, git, write } from "../support/cli.js";
import { serve } from "../support/http.js";

/** The arguments, subcommands and flags that `--help` lists, without the wording. */
export async function usageOf(cli, command) {
  const { code, stdout } = await cli(folder(), [...(command ? [command] : []), "--help"]);
  const rows = [...stdout.replace(/\n {3,}/g, " ").matchAll(/^ {2}(\S.*?) {2,}(.*)$/gm)];
  const flags = rows
    .filter(([, term]) => term.startsWith("-"))
    .flatMap(([, term, text]) => {
      const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(text)?.[1].match(/[\w-]+/g);
      const flag = { takesValue: term.includes("<"), choices, default: /default: "([^"]*)"/.exec(text)?.[1] };
      return term.match(/(?<!\S)-[\w-]+/g).map((name) => [name, flag]);
    });
  return {
    code,
    requiredArguments: /^Usage:.*/m.exec(stdout)?.[0].match(/<[^>]+>/g)?.length ?? 0,
    commands: rows.flatMap(([, term]) => /^(?!help)[a-z][\w-]*/.exec(term)?.[0] ?? []),
    flags: Object.fromEntries(flags),
  };
}

const without = (keys, map) =>
  Object.fromEntries(
    Object.entries(map).map(([name, entry]) => [
      name,
      Object.fromEntries(Object.entries(entry ?? {}).filter(([key]) => !keys.includes(key))),
    ]),
  );

export function workflowsOf(root) {
  const read = (path) => parse(readFileSync(join(root, path), "utf8"));
  const sides = ({ inputs, outputs, secrets = {} }) => ({
    inputs: without(["description"], inputs),
    secrets: without(["description"], secrets),
    outputs: without(["description", "value"], outputs),
  });
  return {
    action: sides(read("action.yml")),
    reusable: sides(read(".github/workflows/reusable.yml").on.workflow_call),
  };
}

/** Each form that each config key may take, as `path: type`, with its default, choices and limits. */
export function configKeysOf(root) {
  const walk = ({ anyOf, oneOf, properties = {}, items, description: _, title: __, ...rest }, path) => {
    const forms = anyOf ?? oneOf;
    if (forms) return forms.flatMap((form) => walk({ ...rest, ...form }, path));
    const { type, $schema, additionalProperties, propertyNames, pattern, ...rules } = rest;
    return [
      [`${path}: ${type}`, rules],
      ...(items ? walk(items, `${path}[]`) : []),
      ...Object.entries(properties).flatMap(([key, inner]) => walk(inner, `${path}.${key}`)),
    ];
  };
  return Object.fromEntries(walk(JSON.parse(readFileSync(join(root, "config/docdrift.schema.json"), "utf8")), ""));
}

/** Imports the package's entry in a process of its own, and calls it in a checkout of the `project` state. */
export function libraryOf(root, dir) {
  const { bin, exports, type } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const script = `
    const library = await import(process.argv[1]);
    const cwd = process.argv[2];
    console.log(JSON.stringify({
      exports: Object.fromEntries(Object.entries(library).map(([name, value]) => [name, typeof value])),
      diff: await library.diff("docs/openapi.json", "src/api.json", { cwd, docs: ["docs"], allowExternalRefs: false }),
      detect: await library.detect({ cwd, config: "plain.yaml", base: "HEAD^", head: "HEAD" }),
      onMissingSpec: await library.diff("none.json", "none.json", { cwd }).then(() => "resolves", () => "rejects"),
    }));`;
  const args = ["--input-type=module", "-e", script, pathToFileURL(join(root, exports["."].default)).href, dir];
  const output = execFileSync(process.execPath, args, { cwd: folder(), env: BASE_ENV, encoding: "utf8" });
  return { manifest: { bin, exports, type }, ...JSON.parse(output) };
}

/** Runs one case in a checkout. `{{server}}` in its environment is a model that notes a request and refuses it. */
export async function perform(cli, dir, { args, files = {}, env = {}, input = "", reads = [], branch }) {
  write(dir, files);
  const requests = [];
  const server = await serve(({ url, body }) => {
    if (url.pathname.endsWith("/attachments")) return [200, "attachment"];
    requests.push({ path: url.pathname, body });
    return [401, { error: { message: "Refused" } }];
  });
  const filled = JSON.parse(JSON.stringify(env).replaceAll("{{server}}", server));
  if (env.GITHUB_OUTPUT) filled.GITHUB_OUTPUT = join(dir, env.GITHUB_OUTPUT);
  const { code, stdout, stderr } = await cli(dir, args, { env: filled, input });
  const present = reads.filter((path) => existsSync(join(dir, path)));
  // The task and the tools that an agent gets are free to change.
  const { messages, tools, tool_choice, prompt, title, structured_output_schema, ...settings } =
    requests[0]?.body ?? {};
  return {
    code,
    stderr,
    json: args.includes("json") && stdout ? JSON.parse(stdout) : undefined,
    replies: input ? stdout.trim().split("\n").map(parseReply) : undefined,
    files: Object.fromEntries(present.map((path) => [path, readFileSync(join(dir, path), "utf8")])),
    touched: branch && git(dir, "diff", "--name-only", "main", branch).split("\n"),
    request: requests[0] && { path: requests[0].path, settings },
  };
}

function parseReply(line) {
  const tools = JSON.parse(line).result?.tools ?? [];
  const inputsOf = ({ properties, required = [] }) => ({ properties: without(["description"], properties), required });
  return Object.fromEntries(tools.map(({ name, inputSchema }) => [name, inputsOf(inputSchema)]));
}
