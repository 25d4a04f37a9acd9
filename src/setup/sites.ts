import { posix } from "node:path";
import { PAGE_FILE } from "../pages/site/page-kind.js";
import type { Files } from "../support/files.js";
import { type Package, quoted, scriptCommand } from "./packages.js";
import { NOT_OURS, textOf } from "./specs.js";

export interface DocsSite {
  engine: string | undefined;
  docs: string;
  regenerate: string[];
  build: string | undefined;
  /** The package that its commands need installed. */
  owner: Package | undefined;
  /** For Python engines: the program, and how CI installs it. */
  program?: string;
  install?: string;
}

interface Engine {
  name: string;
  config: RegExp;
  /** The docs' folder, from the config's folder and text. */
  docs(folder: string, config: string): string;
  /** Matches the package script that builds the site. */
  script?: RegExp;
  python?: { program: string; requirement: string; build(config: string, folder: string): string };
}

// Python engines build into `.docdrift/`, so that their output is never taken for an edit.
const ENGINES: Engine[] = [
  {
    name: "Docusaurus",
    config: /(^|\/)docusaurus\.config\.\w+$/,
    docs: (folder, config) =>
      posix.join(folder, /\bdocs:\s*\{[^{}]*?\bpath:\s*["']([^"']+)/.exec(config)?.[1] ?? "docs"),
    script: /docusaurus build/,
  },
  {
    name: "MkDocs",
    config: /(^|\/)mkdocs\.ya?ml$/,
    docs: (folder, config) =>
      posix.join(folder, /^docs_dir:\s*["']?([^"'\r\n#]+)/m.exec(config)?.[1]?.trim() ?? "docs"),
    python: {
      program: "mkdocs",
      requirement: "mkdocs-material",
      build: (config) => `mkdocs build --config-file ${quoted(config)} --site-dir .docdrift/site`,
    },
  },
  {
    name: "VitePress",
    config: /(^|\/)\.vitepress\/config\.\w+$/,
    docs: (folder) => posix.dirname(folder),
    script: /vitepress build/,
  },
  {
    name: "Starlight",
    config: /(^|\/)astro\.config\.\w+$/,
    docs: (folder) => posix.join(folder, "src/content/docs"),
    script: /astro build/,
  },
  {
    name: "Mintlify",
    config: /(^|\/)(mint|docs)\.json$/,
    docs: (folder) => folder,
    script: /mint(lify)? broken-links/,
  },
  {
    name: "Sphinx",
    config: /(^|\/)conf\.py$/,
    docs: (folder) => folder,
    python: {
      program: "sphinx-build",
      requirement: "sphinx",
      build: (_, folder) => `sphinx-build -b html ${quoted(folder)} .docdrift/site`,
    },
  },
];

/** The scripts that rebuild a generated reference. Docusaurus's generator never overwrites, so cleaning comes first. */
function regenerateOf(owner: Package | undefined): string[] {
  const scripts = [...(owner?.scripts ?? [])].filter(([, command]) => !/:version|\b(build|start)\b/.test(command));
  const generate = scripts.find(([, command]) => /gen-api-docs/.test(command));
  if (!owner || !generate) return [];
  const run = ([name, command]: [string, string]): string =>
    scriptCommand(owner, name) + (/-api-docs$/.test(command.trim()) ? " all" : "");
  if (/clean-api-docs/.test(generate[1])) return [run(generate)];
  const clean = scripts.find(([, command]) => /clean-api-docs/.test(command));
  return [
    clean
      ? run(clean)
      : scriptCommand(owner, "").replace(
          /run ""$/,
          `exec${owner.manager === "npm" ? " --no --" : ""} docusaurus clean-api-docs all`,
        ),
    run(generate),
  ];
}

/** The docs sites of a repository; with no known engine, its docs folder or README. */
export function findSites(files: Files, paths: readonly string[], packages: readonly Package[]): DocsSite[] {
  const ours = paths.filter((path) => !NOT_OURS.test(path));
  const hasPages = (folder: string): boolean =>
    ours.some((path) => PAGE_FILE.test(path) && (folder === "." || path.startsWith(`${folder}/`)));
  const sites = ours.flatMap((path): DocsSite[] => {
    const engine = ENGINES.find(({ config }) => config.test(path));
    const folder = posix.dirname(path);
    const docs = engine?.docs(folder, textOf(files, path)).replace(/\/$/, "");
    if (!engine || !docs || !hasPages(docs) || (engine.name === "Mintlify" && !/navigation/.test(textOf(files, path))))
      return [];
    const around = packages
      .filter((one) => one.folder === "." || `${folder}/`.startsWith(`${one.folder}/`))
      .sort((a, b) => b.folder.length - a.folder.length);
    const scriptOf = (one: Package): string | undefined =>
      [...one.scripts].find(
        ([name, command]) => engine.script?.test(command) && !/deploy|publish/.test(name + command),
      )?.[0];
    const owner = around.find(scriptOf);
    const requirements = ours.find(
      (one) => /requirements[\w.-]*\.txt$/.test(one) && new RegExp(engine.name, "i").test(textOf(files, one)),
    );
    const python = engine.python && {
      program: engine.python.program,
      install: `pip install ${requirements ? `-r ${quoted(requirements)}` : engine.python.requirement}`,
    };
    const build = engine.python?.build(path, folder) ?? (owner && scriptCommand(owner, scriptOf(owner) ?? ""));
    return [{ engine: engine.name, docs, regenerate: regenerateOf(owner), build, owner, ...python }];
  });
  if (sites.length > 0) return sites;
  const folders = new Set(
    ours
      .filter((path) => PAGE_FILE.test(path))
      .flatMap((path) => /^(?:.*?\/)??(?:docs?|documentation|guides)(?=\/)/i.exec(path)?.[0] ?? []),
  );
  const plain =
    folders.size > 0 ? [...folders] : ours.filter((path) => /^readme\.\w+$/i.test(path) && PAGE_FILE.test(path));
  return plain.map((docs) => ({ engine: undefined, docs, regenerate: [], build: undefined, owner: undefined }));
}
