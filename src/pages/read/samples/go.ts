import { once } from "../../../support/values.js";
import { type Expression, noContents } from "./syntax.js";
import {
  asLastPart,
  asLiteral,
  asMember,
  asName,
  type Grammar,
  loadParser,
  type SampleNode,
  statement,
  type TreeReader,
} from "./tree.js";

/** A struct or map if it has keys, else a slice. */
function compositeOf(node: SampleNode, reader: TreeReader, type?: Expression): Expression {
  const { sample } = reader;
  const contents = noContents();
  for (const element of node.getChildren("Element")) {
    const key = element.getChild("Key")?.firstChild;
    const value = reader.read(reader.parts(element).at(-1));
    if (!key) contents.positional.push(value);
    else {
      const at = reader.span(key);
      contents.named.push(sample.argument(key.name === "String" ? sample.literal(at) : at, value));
    }
  }
  return contents.positional.length > 0
    ? { kind: "list", ...reader.span(node), items: contents.positional }
    : sample.object(reader.span(node), contents, type);
}

/** `a, err := f()` gives the result to `a`, and `for i, a := range list` each item. */
const asDeclaration = statement((node, reader) => {
  const { sample } = reader;
  const parts = reader.parts(node);
  const at = parts.findIndex(({ name }) => name === ":=" || name === "=");
  const left = at < 0 ? parts : parts.slice(0, at);
  const value = at < 0 ? undefined : reader.readEach(parts.slice(at + 1)).at(-1);
  const from = reader.span(node).end;
  const names = left.filter(({ name }) => name === "DefName");
  const [other] = reader.readEach(left.filter(({ name }) => name !== "DefName" && name !== "var"));
  if (node.name === "Assignment" && other && value) sample.assign(other, value, from);
  for (const [i, name] of names.entries()) {
    const own = node.name === "RangeClause" ? i === 1 && value && sample.item(value) : i === 0 && value;
    sample.bind(reader.span(name), { from, value: own || undefined, type: other });
  }
});

const asImport = statement((node, reader) => {
  const [alias, path] = [node.getChild("DefName"), node.getChild("String")];
  if (!path) return;
  const module = reader.text(path).slice(1, -1);
  const last = module.replace(/\/v\d+$/, "").replace(/^.*\/(go-)?|(-sdk)?-go(-sdk)?$/g, "");
  reader.sample.bindings.push({ name: alias ? reader.text(alias) : last, from: reader.span(node).start, module });
});

const asDefinition = statement((node, reader) => {
  const name = node.getChild("DefName");
  if (name) reader.sample.bind(reader.span(name), { from: reader.span(node).start, isDefinition: true });
  reader.readEach(reader.parts(node));
});

export const GO: Grammar = {
  parser: once(() => loadParser("@lezer/go")),
  rules: {
    VariableName: asName,
    TypeName: asName,
    String: asLiteral,
    Number: asLiteral,
    Bool: asLiteral,
    SelectorExpr: asMember,
    IndexExpr: asMember,
    QualifiedType: asMember,
    UnaryExp: (node, reader) => {
      const operand = asLastPart(node, reader);
      return node.firstChild?.name === "DerefOp" ? operand : undefined;
    },
    PointerType: asLastPart,
    ParenthesizedExpr: asLastPart,
    LiteralValue: (node, reader) => compositeOf(node, reader),
    TypedLiteral(node, reader) {
      const [type, value] = [reader.read(node.firstChild), node.getChild("LiteralValue")];
      return value ? compositeOf(value, reader, type) : undefined;
    },
    CallExpr(node, reader) {
      const callee = reader.read(node.firstChild);
      const positional = reader.readEach(reader.parts(node.getChild("Arguments")));
      return reader.sample.call(callee, { ...noContents(), positional }, reader.span(node).end);
    },
    ImportSpec: asImport,
    VarDecl: asDeclaration,
    VarSpec: asDeclaration,
    Parameter: asDeclaration,
    Assignment: asDeclaration,
    RangeClause: asDeclaration,
    FunctionDecl: asDefinition,
    TypeSpec: asDefinition,
  },
};
