import { Node, Project, type SourceFile, SyntaxKind, ts } from "ts-morph";
import { cached } from "../../support/values.js";

const MAX_HOPS = 20;

export const pathOf = (node: Node): string => node.getSourceFile().getFilePath().slice(1);

/** For the project's own sources, in memory: no package's types are loaded, and no code is run. */
export function newProgram(aliases: Record<string, string[]>): Project {
  return new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: {
      allowJs: true,
      noLib: true,
      types: [],
      experimentalDecorators: true,
      jsx: ts.JsxEmit.Preserve,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      paths: aliases,
    },
  });
}

function moduleAt(specifier: Node | undefined): SourceFile | undefined {
  return specifier?.getSymbol()?.getDeclarations().find(Node.isSourceFile);
}

/** What `require` or a default import of a module gives. */
function mainExportOf(file: SourceFile | undefined): Node | undefined {
  const assigned = file
    ?.getDescendantsOfKind(SyntaxKind.BinaryExpression)
    .find((one) => one.getLeft().getText() === "module.exports");
  return assigned?.getRight() ?? file?.getDefaultExportSymbol()?.getDeclarations()[0];
}

function nextHop(node: Node): Node | undefined {
  if (
    Node.isParenthesizedExpression(node) ||
    Node.isAwaitExpression(node) ||
    Node.isAsExpression(node) ||
    Node.isSatisfiesExpression(node)
  )
    return node.getExpression();
  if (Node.isNonNullExpression(node) || Node.isExportAssignment(node)) return node.getExpression();
  if (
    Node.isVariableDeclaration(node) ||
    Node.isPropertyAssignment(node) ||
    Node.isPropertyDeclaration(node) ||
    Node.isEnumMember(node)
  )
    return node.getInitializer();
  if (Node.isBinaryExpression(node) && node.getOperatorToken().getText() === "=") return node.getRight();
  if (Node.isShorthandPropertyAssignment(node))
    return (
      node.getValueSymbol()?.getAliasedSymbol()?.getDeclarations()[0] ?? node.getValueSymbol()?.getDeclarations()[0]
    );
  if (Node.isCallExpression(node) && /^(require|import)$/.test(node.getExpression().getText()))
    return mainExportOf(moduleAt(node.getArguments()[0]));
  if (!Node.isIdentifier(node) && !Node.isPropertyAccessExpression(node)) return undefined;
  const parent = node.getParent();
  if (Node.isBinaryExpression(parent) && parent.getLeft() === node && parent.getOperatorToken().getText() === "=")
    return parent.getRight();
  const symbol = node.getSymbol();
  const [declaration] = (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations() ?? [];
  return Node.isSourceFile(declaration) ? mainExportOf(declaration) : declaration;
}

/** Follows names, imports and assignments to the expression or declaration behind them. */
export function definitionOf(start: Node): Node {
  let node = start;
  for (let hops = 0, next = nextHop(node); next && next !== node && hops < MAX_HOPS; hops++, next = nextHop(node))
    node = next;
  return node;
}

/** The strings that an expression is known to be: one, or those of a list. Empty when they are only known at run time. */
export function stringsOf(start: Node | undefined, depth = 0): string[] {
  const node = start && depth < MAX_HOPS ? definitionOf(start) : undefined;
  const inner = (part: Node): string[] => stringsOf(part, depth + 1);
  const joined = (parts: (string | undefined)[]): string[] => (parts.includes(undefined) ? [] : [parts.join("")]);
  if (Node.isStringLiteral(node) || Node.isNoSubstitutionTemplateLiteral(node)) return [node.getLiteralText()];
  if (Node.isArrayLiteralExpression(node)) return node.getElements().flatMap(inner);
  if (Node.isTemplateExpression(node)) {
    return joined([
      node.getHead().getLiteralText(),
      ...node
        .getTemplateSpans()
        .flatMap((span) => [inner(span.getExpression())[0], span.getLiteral().getLiteralText()]),
    ]);
  }
  if (!Node.isBinaryExpression(node)) return [];
  // `process.env.PREFIX ?? "/api"` is taken at its default.
  return node.getOperatorToken().getText() === "+"
    ? joined([inner(node.getLeft())[0], inner(node.getRight())[0]])
    : inner(node.getRight());
}

/** A property of an object literal, also one that is passed through a helper such as `createRoute`, or spread in. */
export function propertyOf(start: Node | undefined, name: string, depth = 0): Node | undefined {
  const node = start && depth < MAX_HOPS ? definitionOf(start) : undefined;
  if (Node.isCallExpression(node)) return propertyOf(node.getArguments()[0], name, depth + 1);
  if (!Node.isObjectLiteralExpression(node)) return undefined;
  const spreads = node.getProperties().filter(Node.isSpreadAssignment);
  return (
    node.getProperty(name) ??
    spreads.map((spread) => propertyOf(spread.getExpression(), name, depth + 1)).findLast(Boolean)
  );
}

const named = new WeakMap<Node, Node[]>();

/** The declarations of the names in some code. A member's name is left out: finding it would need its object's type. */
function declarationsIn(node: Node): Node[] {
  return cached(named, node, () => {
    const names = [node, ...node.getDescendantsOfKind(SyntaxKind.Identifier)].filter(Node.isIdentifier);
    return names.flatMap((name) => {
      const parent = name.getParent();
      if (Node.isPropertyAccessExpression(parent) && parent.getNameNode() === name) return [];
      if (Node.isPropertyAssignment(parent) && parent.getNameNode() === name) return [];
      const symbol = Node.isShorthandPropertyAssignment(parent) ? parent.getValueSymbol() : name.getSymbol();
      return (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations().slice(0, 1) ?? [];
    });
  });
}

/** The other files that some code names, directly or through its own file's helpers. */
export function filesBehind(nodes: readonly Node[]): string[] {
  const found = new Set<SourceFile>();
  const local = new Set(nodes);
  for (const node of local) {
    for (const declaration of declarationsIn(node)) {
      if (declaration.getSourceFile() !== node.getSourceFile()) found.add(declaration.getSourceFile());
      else if (Node.isFunctionDeclaration(declaration) || Node.isVariableDeclaration(declaration))
        local.add(declaration);
    }
  }
  return [...found].map(pathOf);
}
