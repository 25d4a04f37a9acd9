import { posix } from "node:path";
import type { Files } from "../support/files.js";
import { matchesOf } from "../support/text.js";
import { mapInTurns, silentUi, type Ui } from "../support/ui.js";
import { cached, unique, uniqueBy } from "../support/values.js";
import { Imports } from "./imports.js";
import { type CodeRoute, FRAMEWORK_PACKAGE, nextAddressOf, SOURCE_FILE } from "./route.js";

export const MAX_SOURCES = 5000;
const NOT_SERVED =
  /(^|\/)(node_modules|dist|build|\.next|coverage|tests?|__tests__|e2e|fixtures?|__mocks__|examples?)\/|\.(test|spec|stories|min|d)\.[cm]?[jt]sx?$/;
const SERVER_PACKAGE = /"(express|fastify|hono|@hono\/zod-openapi|@nestjs\/core)"\s*:/;
const USES_FRAMEWORK =
  /["'](express|fastify(-plugin)?|hono(\/\w+)?|@hono\/zod-openapi)["']|@(Controller|Module)\(|NestFactory|INestApplication/;
/** A file that is handed its router need not import the framework. */
const ADDS_ROUTES =
  /\.(get|post|put|patch|delete|all|use|route|basePath)\s*(<[^()]*>)?\(\s*["'`]\/|\.(openapi|register|route|setGlobalPrefix)\(|\b(app|router|server|fastify|api)\.(get|post|put|patch|delete|use)\(/;
const PATH_LITERAL = /(?:["'`}]\/|(?:@[A-Z]\w+\(\[?|\bpath: |\bconst \w+ = )["'`])([\w./:{}$-]+)/g;
const NEXT_SETTINGS = /^(next\.config|(src\/)?(middleware|proxy))\.\w+$/;

export const isSource = (path: string): boolean => SOURCE_FILE.test(path) && !NOT_SERVED.test(path);

export interface RouteSearch {
  /** Whether an application with these words in its paths may be the API. Others are not parsed. */
  mayBeApi?(words: ReadonlySet<string>): boolean;
  ui?: Ui;
}

const isUnder = (folder: string, path: string): boolean => folder === "." || path.startsWith(`${folder}/`);

/** The files that make an application or a router, and those they lead to that add routes. */
async function routerFiles(imports: Imports, candidates: readonly string[], ui: Ui): Promise<string[]> {
  const roots = await mapInTurns(ui, "Reading the code", candidates, (path) =>
    USES_FRAMEWORK.test(imports.textOf(path)) ? [path] : [],
  );
  const found = new Set(roots.flat());
  const importers = candidates.filter((path) => !found.has(path) && ADDS_ROUTES.test(imports.textOf(path)));
  for (const path of importers) if (imports.of(path).some((one) => found.has(one))) found.add(path);
  for (const path of found)
    for (const inner of imports.declaring([path])) if (ADDS_ROUTES.test(imports.textOf(inner))) found.add(inner);
  return [...found].sort();
}

/** The routes of the Express, Fastify, Hono, NestJS and Next.js code among `paths`. Undefined when there is too much of it. */
export async function findRoutes(
  files: Files,
  paths: readonly string[],
  { mayBeApi = () => true, ui = silentUi }: RouteSearch = {},
): Promise<CodeRoute[] | undefined> {
  const manifests = paths
    .filter((path) => posix.basename(path) === "package.json" && !NOT_SERVED.test(path))
    .map((path) => [posix.dirname(path), String(files.read(path))] as const)
    .filter(([, text]) => FRAMEWORK_PACKAGE.test(text));
  if (manifests.length === 0) return [];
  const sources = paths.filter(isSource);
  const imports = new Imports(files, paths, sources);
  const foldersWith = (pattern: RegExp): string[] =>
    manifests.filter(([, text]) => pattern.test(text)).map(([folder]) => folder);

  const servers = foldersWith(SERVER_PACKAGE);
  const candidates = sources.filter((path) => servers.some((folder) => isUnder(folder, path)));
  const found = await routerFiles(imports, candidates, ui);
  const wordsIn = (path: string): string[] =>
    matchesOf(PATH_LITERAL, imports.textOf(path)).flatMap(([, literal = ""]) => literal.split("/"));
  const constants = imports
    .declaring(found)
    .filter((path) => /path|route|url|const|endpoint/i.test(posix.basename(path)));
  const routers = mayBeApi(new Set([...found, ...constants].flatMap(wordsIn))) ? found : [];

  const inApp = (app: string): [path: string, inner: string][] =>
    sources.filter((path) => isUnder(app, path)).map((path) => [path, app === "." ? path : path.slice(app.length + 1)]);
  const nextApps = foldersWith(/"next"\s*:/).filter((app) =>
    mayBeApi(new Set(inApp(app).flatMap(([, inner]) => nextAddressOf(inner)?.steps ?? []))),
  );
  const handlers = nextApps
    .flatMap(inApp)
    .flatMap(([path, inner]) => (nextAddressOf(inner) || NEXT_SETTINGS.test(inner) ? [path] : []));

  const entries = unique([...routers, ...handlers]);
  const needed = unique([...entries, ...imports.declaring(entries)]);
  if (needed.length === 0) return [];
  if (needed.length > MAX_SOURCES) return undefined;
  const [{ newProgram, pathOf }, { routerRoutes }, { nestRoutes }, { nextRoutes }] = await Promise.all([
    import("./routes/program.js"),
    import("./routes/routers.js"),
    import("./routes/nest.js"),
    import("./routes/next.js"),
  ]);
  const program = newProgram(imports.aliases());
  const loaded = await mapInTurns(ui, "Reading the routes", needed, (path) =>
    program.createSourceFile(`/${path}`, imports.textOf(path)),
  );
  const isRouter = new Set(routers);
  const serving = loaded.filter((source) => isRouter.has(pathOf(source)));
  const routes = [...(await routerRoutes(serving, ui)), ...nestRoutes(serving), ...nextRoutes(loaded, nextApps)];
  const behind = new Map<string, string[]>();
  return uniqueBy(routes, ({ method, path, app }) => `${app} ${method} ${path}`).map((route) => ({
    ...route,
    imports: cached(behind, route.imports.join("\n"), () => imports.behind(route.imports)).filter(
      (path) => path !== route.file,
    ),
  }));
}
