import { posix } from "node:path";
import type { Files } from "../support/files.js";
import { inFolder, type Package, quoted, scriptCommand } from "./packages.js";
import { NOT_OURS, textOf } from "./specs.js";

const ABOUT_SPEC = /openapi|swagger|\boas\b|graphql|\bgql\b|\bsdl\b|(?<![a-z])(spec|schema)(?![a-z])/i;
const WRITES = /export|gen|emit|dump|print|write|build|extract|update|^(openapi|swagger|oas|sdl|schema|spec)$/i;
// Scripts are tried by running them, so anything that may do more than write a spec is left alone.
const DOES_MORE =
  /lint|valid|check|test|serve|watch|\bdev\b|start|push|publish|deploy|release|upload|migrat|\bdb\b|prisma|drizzle|client|sdk|codegen|types|mock|diff|api-docs|docusaurus|redoc|curl|wget|\brm\b|\bgit\b|jest|mocha/i;
const RUNNERS = new Map(
  Object.entries({ ".py": "python3", ".sh": "sh", ".js": "node", ".mjs": "node", ".cjs": "node" }),
);

const isExport = (name: string, command: string): boolean =>
  ABOUT_SPEC.test(name) && WRITES.test(name) && !DOES_MORE.test(`${name} ${command}`);

/** Commands that look as if they write a spec: package scripts, make targets and script files. */
export function exportCandidates(files: Files, paths: readonly string[], packages: readonly Package[]): string[] {
  const scripts = packages.flatMap((one) =>
    [...one.scripts]
      .filter(
        ([name, command]) =>
          !/^(pre|post)/.test(name) &&
          (isExport(name, command) || (/^export/.test(name) && isExport(`${name} ${command}`, ""))),
      )
      .map(([name]) => scriptCommand(one, name)),
  );
  const ours = paths.filter((path) => !NOT_OURS.test(path));
  const targets = ours
    .filter((path) => posix.basename(path) === "Makefile")
    .flatMap((path) =>
      [...textOf(files, path).matchAll(/^([\w-]+):.*((?:\r?\n\t.*)*)/gm)]
        .filter(([, name = "", recipe = ""]) => isExport(name, recipe))
        .map(([, name]) => inFolder(posix.dirname(path), `make ${name}`)),
    );
  const mentioned = [
    ...packages.flatMap((one) => [...one.scripts.values()]),
    ...ours.filter((path) => path.endsWith("Makefile")).map((path) => textOf(files, path)),
  ].join();
  const programs = ours.flatMap((path) => {
    const [runner, name] = [RUNNERS.get(posix.extname(path)), posix.basename(path)];
    const isNamedSo =
      /^(export|generate|gen|dump|extract)[-_]\w+\.\w+$/.test(name) && isExport(name.replaceAll("_", " "), "");
    return runner && isNamedSo && !mentioned.includes(name) ? `${runner} ${quoted(path)}` : [];
  });
  return [...scripts, ...targets, ...programs];
}

const FRAMEWORKS: [name: string, sign: RegExp][] = [
  ["NestJS", /^@nestjs\/core$/m],
  ["Fastify", /^fastify$/m],
  ["Hono", /^hono$/m],
  ["Pothos", /^@pothos\/core$/m],
  ["FastAPI", /\bfastapi\b/i],
];

/** The frameworks in use that docs/exports.md has a recipe for. */
export function frameworksOf(files: Files, paths: readonly string[], packages: readonly Package[]): string[] {
  const python = paths
    .filter((path) => /(^|\/)(requirements[\w.-]*\.txt|pyproject\.toml|Pipfile)$/.test(path))
    .map((path) => textOf(files, path));
  const dependencies = [...packages.flatMap((one) => one.dependencies), ...python].join("\n");
  return FRAMEWORKS.filter(([, sign]) => sign.test(dependencies)).map(([name]) => name);
}
