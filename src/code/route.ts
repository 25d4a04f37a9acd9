/** A route that the code serves. */
export interface CodeRoute {
  /** Upper case; `ANY` when the code does not say. */
  method: string;
  /** With `{name}` placeholders. */
  path: string;
  file: string;
  line: number;
  /** The other files that its handler and middleware lead to through imports. */
  imports: string[];
  /** Routes of one application share this. */
  app: string;
}

export const SOURCE_FILE = /\.[cm]?[jt]sx?$/;
export const FRAMEWORK_PACKAGE = /"(express|fastify|hono|@hono\/zod-openapi|@nestjs\/core|next)"\s*:/;

/** Joins the parts of a path, and spells every framework's placeholders as OpenAPI does. */
export function routePath(parts: readonly string[]): string {
  const segments = parts
    .flatMap((part) => part.replace(/(:\w+)(\([^)]*\)|\{[^}]*\})/g, "$1").split("/"))
    .filter(Boolean);
  return `/${segments.map((segment) => segment.replace(/:(\w+)\??/g, "{$1}").replace(/^\[+(?:\.\.\.)?(\w+)\]+$/, "{$1}")).join("/")}`;
}

/** The URL's steps for a file of a Next.js application that handles requests, given its path inside the application. */
export function nextAddressOf(path: string): { steps: string[]; isAppRouter: boolean } | undefined {
  const [, appPath, pagePath] =
    /^(?:src\/)?(?:app((?:\/.*)?)\/route|pages(\/api(?:\/.*?)??)(?:\/index)?)\.[jt]sx?$/.exec(path) ?? [];
  const steps = (appPath ?? pagePath)?.split("/");
  const isAppRouter = appPath !== undefined;
  // `_private` folders are not routed; `(groups)` and `@slots` are not part of the URL.
  if (!steps || (isAppRouter && steps.some((step) => step.startsWith("_")))) return undefined;
  return { steps: steps.filter((step) => !/^[(@]/.test(step)), isAppRouter };
}
