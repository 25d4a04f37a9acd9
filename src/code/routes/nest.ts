import { type CallExpression, type ClassDeclaration, Node, type SourceFile, SyntaxKind } from "ts-morph";
import { type CodeRoute, routePath } from "../route.js";
import { definitionOf, filesBehind, pathOf, propertyOf, stringsOf } from "./program.js";

const VERBS = /^(Get|Post|Put|Patch|Delete|Head|Options|All)$/;

function elementsOf(node: Node | undefined): Node[] {
  const list = node && definitionOf(node);
  return Node.isArrayLiteralExpression(list) ? list.getElements().map(definitionOf) : [];
}

/** The prefix that `RouterModule.register` gives each module. */
function modulePrefixes(entries: Node[], above: string[], found: Map<Node, string[]>): Map<Node, string[]> {
  for (const entry of entries) {
    const prefixes = [...above, ...stringsOf(propertyOf(entry, "path"))];
    const module = propertyOf(entry, "module");
    found.set(module ? definitionOf(module) : entry, prefixes);
    modulePrefixes(elementsOf(propertyOf(entry, "children")), prefixes, found);
  }
  return found;
}

/** https://docs.nestjs.com/controllers */
export function nestRoutes(sources: readonly SourceFile[]): CodeRoute[] {
  const classes = sources.flatMap((source) => source.getClasses());
  const modules = classes.filter((one) => one.getDecorator("Module"));
  const calls =
    modules.length > 0 ? sources.flatMap((source) => source.getDescendantsOfKind(SyntaxKind.CallExpression)) : [];
  const called = (name: string): CallExpression[] =>
    calls.filter((call) => call.getExpression().getText().endsWith(name));
  const [prefix, prefixOptions] = called(".setGlobalPrefix")[0]?.getArguments() ?? [];
  const unprefixed = elementsOf(propertyOf(prefixOptions, "exclude"))
    .flatMap((one) => stringsOf(propertyOf(one, "path") ?? one))
    .map((path) => routePath([path]));
  const [versioning] = called(".enableVersioning");
  const [versionOptions] = versioning?.getArguments() ?? [];
  const isUriVersioned = versioning !== undefined && /URI|^$/.test(propertyOf(versionOptions, "type")?.getText() ?? "");
  const prefixes = modulePrefixes(
    called("RouterModule.register").flatMap((call) => elementsOf(call.getArguments()[0])),
    [],
    new Map(),
  );

  const routesOf = (module: ClassDeclaration, controller: ClassDeclaration): CodeRoute[] => {
    const [options] = controller.getDecorator("Controller")?.getArguments() ?? [];
    const orNone = (strings: string[]): string[] => (strings.length > 0 ? strings : [""]);
    const shared = [...controller.getDecorators(), ...controller.getConstructors()];
    return controller.getMethods().flatMap((handler) => {
      const verb = handler.getDecorators().find((one) => VERBS.test(one.getName()));
      if (!verb) return [];
      const version =
        handler.getDecorator("Version")?.getArguments()[0] ??
        propertyOf(options, "version") ??
        propertyOf(versionOptions, "defaultVersion");
      const versions = orNone(isUriVersioned ? stringsOf(version).map((one) => `v${one}`) : []);
      const tails = orNone(stringsOf(propertyOf(options, "path") ?? options)).flatMap((base) =>
        orNone(stringsOf(verb.getArguments()[0])).map((own) => routePath([...(prefixes.get(module) ?? []), base, own])),
      );
      const method = verb.getName() === "All" ? "ANY" : verb.getName().toUpperCase();
      const where = {
        file: pathOf(handler),
        line: handler.getNameNode().getStartLineNumber(),
        imports: filesBehind([handler, ...shared]),
        app: "nest",
      };
      return tails.flatMap((tail) =>
        versions.map((one) => ({
          method,
          path: routePath([...(unprefixed.includes(tail) ? [] : stringsOf(prefix)), one, tail]),
          ...where,
        })),
      );
    });
  };
  return modules.flatMap((module) =>
    elementsOf(propertyOf(module.getDecorator("Module")?.getArguments()[0], "controllers"))
      .filter(Node.isClassDeclaration)
      .flatMap((controller) => routesOf(module, controller)),
  );
}
