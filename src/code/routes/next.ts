import { posix } from "node:path";
import { type Node, type SourceFile, SyntaxKind } from "ts-morph";
import { unique } from "../../support/values.js";
import { type CodeRoute, nextAddressOf, routePath } from "../route.js";
import { filesBehind, pathOf, stringsOf } from "./program.js";

const METHOD = /^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)$/;

/** The handlers of a file, by method. A `pages/api` handler takes every method, so those it tests for are taken. */
function handlersOf(source: SourceFile, isAppRouter: boolean): [string, Node][] {
  const exported = source.getExportedDeclarations();
  if (isAppRouter)
    return [...exported].flatMap(([name, [node]]): [string, Node][] =>
      METHOD.test(name) && node ? [[name, node]] : [],
    );
  const [handler] = exported.get("default") ?? [];
  const tested = unique(
    source.getDescendantsOfKind(SyntaxKind.StringLiteral).map((one) => one.getLiteralText()),
  ).filter((text) => METHOD.test(text));
  return handler ? (tested.length > 0 ? tested : ["ANY"]).map((method) => [method, handler]) : [];
}

/** Routes by file name, for the Next.js applications in `folders`: https://nextjs.org/docs/app/getting-started/route-handlers */
export function nextRoutes(sources: readonly SourceFile[], folders: readonly string[]): CodeRoute[] {
  return folders.flatMap((app) => {
    const inApp = (source: SourceFile): string => posix.relative(`/${app}`, source.getFilePath());
    const config = sources.find((source) => /^next\.config\.\w+$/.test(inApp(source)));
    const basePath = stringsOf(
      config?.getDescendantsOfKind(SyntaxKind.PropertyAssignment).find((one) => one.getName() === "basePath"),
    );
    const middleware = sources.filter((source) => /^(src\/)?(middleware|proxy)\.\w+$/.test(inApp(source)));
    return sources.flatMap((source) => {
      const address = nextAddressOf(inApp(source));
      if (!address) return [];
      const path = routePath([...basePath, ...address.steps]);
      return handlersOf(source, address.isAppRouter).map(([method, node]) => {
        const imports = unique([...middleware.map(pathOf), ...filesBehind([node, ...middleware])]);
        return { method, path, file: pathOf(node), line: node.getStartLineNumber(), imports, app };
      });
    });
  });
}
