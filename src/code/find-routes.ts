import { posix } from "node:path";
import type { Files } from "../support/files.js";
import { uniqueBy } from "../support/values.js";
import { type CodeRoute, FRAMEWORK_PACKAGE, SOURCE_FILE } from "./route.js";

export const MAX_SOURCES = 5000;
const MAX_SOURCE_BYTES = 500_000;
const NOT_SERVED =
  /(^|\/)(node_modules|dist|build|\.next|coverage|tests?|__tests__|e2e|fixtures?|__mocks__|examples?)\/|\.(test|spec|stories|min|d)\.[cm]?[jt]sx?$/;

export const isSource = (path: string): boolean => SOURCE_FILE.test(path) && !NOT_SERVED.test(path);

/** The routes of the Express, Fastify, Hono, NestJS and Next.js code among `paths`. Undefined when there is too much code. */
export async function findRoutes(files: Files, paths: readonly string[]): Promise<CodeRoute[] | undefined> {
  const manifests = paths
    .filter((path) => posix.basename(path) === "package.json" && !NOT_SERVED.test(path))
    .map((path) => [posix.dirname(path), String(files.read(path))] as const);
  const folders = manifests.filter(([, text]) => FRAMEWORK_PACKAGE.test(text)).map(([folder]) => folder);
  const wanted = folders.length > 0 ? paths.filter(isSource) : [];
  if (wanted.length === 0) return [];
  if (wanted.length > MAX_SOURCES) return undefined;
  const [{ loadSources }, { routerRoutes }, { nestRoutes }, { nextRoutes }] = await Promise.all([
    import("./routes/program.js"),
    import("./routes/routers.js"),
    import("./routes/nest.js"),
    import("./routes/next.js"),
  ]);
  const sources = loadSources(
    files,
    paths,
    wanted.filter((path) => files.contains(path) && (files.read(path)?.length ?? 0) < MAX_SOURCE_BYTES),
  );
  const nextApps = manifests.filter(([, text]) => /"next"\s*:/.test(text)).map(([folder]) => folder);
  return uniqueBy(
    [...routerRoutes(sources), ...nestRoutes(sources), ...nextRoutes(sources, nextApps)],
    ({ method, path, app }) => `${app} ${method} ${path}`,
  );
}
