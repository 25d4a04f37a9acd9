import { type ArrowFunction, type CallExpression, Node, type SourceFile, SyntaxKind } from "ts-morph";
import { mapInTurns, type Ui } from "../../support/ui.js";
import { append } from "../../support/values.js";
import { type CodeRoute, routePath } from "../route.js";
import { definitionOf, filesBehind, pathOf, propertyOf, stringsOf } from "./program.js";

const VERBS = new Set(["get", "post", "put", "patch", "delete", "head", "options", "all"]);
/** Calls that give back the router they were made on. */
const CHAINED = new Set([
  ...VERBS,
  ..."use on openapi route register addHook withTypeProvider onError notFound doc doc31 decorate".split(" "),
]);
const APP = /^(express|fastify|Hono|OpenAPIHono|require\(["'](express|fastify)["']\)|\w+\.(default|fastify))$/i;
const MAX_DEPTH = 200;

interface Mount {
  router: Node;
  prefix: string;
  /** Middleware given with the mount. */
  through: Node[];
}

interface Definition {
  methods: string[];
  paths: string[];
  call: CallExpression;
}

interface Middleware {
  prefix: string;
  nodes: Node[];
}

const memberOf = (call: CallExpression): [object: Node, name: string] | undefined => {
  const callee = call.getExpression();
  return Node.isPropertyAccessExpression(callee) ? [callee.getExpression(), callee.getName()] : undefined;
};

const isFunction = (node: Node): node is ArrowFunction =>
  Node.isArrowFunction(node) ||
  Node.isFunctionDeclaration(node) ||
  Node.isFunctionExpression(node) ||
  Node.isMethodDeclaration(node);

/** Hono's `basePath(p)` and Express's `route(p)` give a new router under the old one. */
function isSubRouter(call: CallExpression): boolean {
  const name = memberOf(call)?.[1];
  return (
    name === "basePath" ||
    (name === "route" && call.getArguments().length === 1 && stringsOf(call.getArguments()[0]).length > 0)
  );
}

/** What stands for a router: the expression that made it, or the parameter through which it is passed. */
function routerOf(start: Node, depth = 0): Node {
  const node = definitionOf(start);
  if (!Node.isCallExpression(node) || isSubRouter(node) || depth > MAX_DEPTH) return node;
  const [object, name = ""] = memberOf(node) ?? [];
  if (object && CHAINED.has(name)) return routerOf(object, depth + 1);
  const callee = definitionOf(node.getExpression());
  if (!isFunction(callee)) return node;
  const body = callee.getBody();
  const returned = Node.isBlock(body) ? body.getStatements().findLast(Node.isReturnStatement)?.getExpression() : body;
  const made = returned && routerOf(returned, depth + 20);
  // A factory that only constructs gives each caller a router of its own; one that adds routes gives that router.
  const isFactory =
    made &&
    callee
      .getDescendantsOfKind(SyntaxKind.CallExpression)
      .every((call) => !/^(route|register|openapi|get|post|put|patch|delete)$/.test(memberOf(call)?.[1] ?? ""));
  return made &&
    !(isFactory && isMade(made) && !callee.getDescendantsOfKind(SyntaxKind.CallExpression).some(isMounting))
    ? made
    : node;
}

const isMade = (node: Node): boolean => Node.isCallExpression(node) || Node.isNewExpression(node);
const isMounting = (call: CallExpression): boolean =>
  memberOf(call)?.[1] === "use" &&
  call.getArguments().some((one) => Node.isIdentifier(one) || stringsOf(one).length > 0);

function isApp(node: Node, depth = 0): boolean {
  if (!Node.isCallExpression(node) && !Node.isNewExpression(node)) return false;
  if (APP.test(node.getExpression().getText())) return true;
  const callee = definitionOf(node.getExpression());
  return depth < 3 && isFunction(callee) && callee.getDescendants().some((inner) => isApp(inner, depth + 3));
}

/** Express, Fastify and Hono: routers, what is mounted on each, and the routes each defines. */
class Routers {
  private readonly mounts = new Map<Node, Mount[]>();
  private readonly definitions = new Map<Node, Definition[]>();
  private readonly middleware = new Map<Node, Middleware[]>();

  private mount(parent: Node, router: Node, prefixes: string[], through: Node[] = []): void {
    for (const prefix of prefixes.length > 0 ? prefixes : [""])
      append(this.mounts, parent, { router, prefix, through });
  }

  /** A plugin wrapped in fastify-plugin shares its parent's scope, prefix included. */
  private register(parent: Node, [plugin, options]: Node[]): void {
    const given = plugin && definitionOf(plugin);
    const wrapped =
      Node.isCallExpression(given) && /^(fp|fastifyPlugin|plugin)$/.test(given.getExpression().getText())
        ? given.getArguments()[0]
        : undefined;
    const body = wrapped ? definitionOf(wrapped) : given;
    const parameter = body && isFunction(body) ? body.getParameters()[0] : undefined;
    if (parameter) this.mount(parent, parameter, wrapped ? [] : stringsOf(propertyOf(options, "prefix")));
    if (wrapped && plugin) append(this.middleware, parent, { prefix: "", nodes: [plugin] });
  }

  read(call: CallExpression): void {
    const args = call.getArguments();
    const [object, name = ""] = memberOf(call) ?? [];
    if (!object || !(CHAINED.has(name) || name === "basePath")) {
      // `addRoutes(app)` goes on with the same router under another name.
      const callee = args.some(Node.isIdentifier) ? definitionOf(call.getExpression()) : undefined;
      const parameters = callee && isFunction(callee) ? callee.getParameters() : [];
      for (const [i, parameter] of parameters.entries())
        if (Node.isIdentifier(args[i])) this.mount(routerOf(args[i]), parameter, []);
      return;
    }
    const router = routerOf(object);
    const [first, second] = args;
    const strings = stringsOf(first);
    const define = (methods: string[], paths: string[]): void =>
      append(this.definitions, router, { methods, paths, call });
    if (isSubRouter(call)) this.mount(router, call, strings);
    else if (name === "register") this.register(router, args);
    else if (name === "addHook") append(this.middleware, router, { prefix: "", nodes: args });
    else if (name === "on") define(strings, args.length > 2 ? stringsOf(second) : []);
    else if (name === "openapi" || (name === "route" && !second))
      define(stringsOf(propertyOf(first, "method")), stringsOf(propertyOf(first, "path") ?? propertyOf(first, "url")));
    else if (name === "use" || name === "route") {
      const given = args.slice(Number(strings.length > 0));
      for (const [i, one] of given.entries()) this.mount(router, routerOf(one), strings, given.slice(0, i));
      append(this.middleware, router, { prefix: strings[0]?.replace(/\/?\*.*/, "") ?? "", nodes: given });
    } else if (VERBS.has(name)) {
      const isOnRoute = Node.isCallExpression(router) && memberOf(router)?.[1] === "route";
      // With one argument, `app.get("name")` reads a setting.
      define([name], isOnRoute ? [""] : second ? strings : []);
    }
  }

  private isRouter(node: Node): boolean {
    return this.definitions.has(node) || this.mounts.has(node);
  }

  private routesOf(app: Node, router: Node, prefixes: string[], around: Middleware[], open: Node[]): CodeRoute[] {
    if (open.includes(router)) return [];
    const own = (this.middleware.get(router) ?? []).map(({ prefix, nodes }) => ({
      prefix: routePath([...prefixes, prefix]),
      nodes: nodes.filter((one) => !this.isRouter(routerOf(one))),
    }));
    const middleware = [...around, ...own];
    const defined = (this.definitions.get(router) ?? []).flatMap(({ methods, paths, call }) =>
      paths.flatMap((part) => {
        const path = routePath([...prefixes, part]);
        const before = middleware
          .filter(({ prefix }) => prefix === "/" || `${path}/`.startsWith(`${prefix}/`))
          .flatMap(({ nodes }) => nodes);
        const named = definitionOf(call.getArguments().at(-1) ?? call);
        const handler =
          isFunction(named) && !call.containsRange(named.getPos(), named.getEnd())
            ? named
            : (call.getExpression().getLastChild() ?? call);
        const file = pathOf(handler);
        const imports = filesBehind([...call.getArguments(), ...before]).filter((other) => other !== file);
        const where = {
          path,
          file,
          line: handler.getStartLineNumber(),
          imports,
          app: `${pathOf(app)}:${app.getStartLineNumber()}`,
        };
        return methods.map((method) => ({ method: method === "all" ? "ANY" : method.toUpperCase(), ...where }));
      }),
    );
    const mounted = (this.mounts.get(router) ?? []).flatMap(({ router: inner, prefix, through }) =>
      this.routesOf(
        app,
        inner,
        [...prefixes, prefix],
        [...middleware, { prefix: "/", nodes: through.filter((one) => !this.isRouter(routerOf(one))) }],
        [...open, router],
      ),
    );
    return [...defined, ...mounted];
  }

  /** Only what an application leads to is served. A router that is mounted in a way not read here is left out. */
  routes(): CodeRoute[] {
    const mounted = new Set([...this.mounts.values()].flat().map(({ router }) => router));
    const apps = [...new Set([...this.definitions.keys(), ...this.mounts.keys()])].filter(
      (node) => !mounted.has(node) && isApp(node),
    );
    return apps.flatMap((app) => this.routesOf(app, app, [], [], []));
  }
}

export async function routerRoutes(sources: readonly SourceFile[], ui: Ui): Promise<CodeRoute[]> {
  const routers = new Routers();
  await mapInTurns(ui, "Following the routers", sources, (source) => {
    for (const call of source.getDescendantsOfKind(SyntaxKind.CallExpression)) routers.read(call);
  });
  return routers.routes();
}
