import { once } from "../../../support/values.js";
import { type Contents, noContents } from "./syntax.js";
import {
  asLastPart,
  asList,
  asLiteral,
  asMember,
  asName,
  type Grammar,
  loadParser,
  type SampleNode,
  statement,
  type TreeReader,
} from "./tree.js";

/** Binds the variable of each `for x in xs` among the parts, and reads the rest. */
function readLoops(parts: SampleNode[], reader: TreeReader, from: number): void {
  const { sample } = reader;
  let variables: SampleNode[] | undefined;
  for (const [i, part] of parts.entries()) {
    if (part.name === "for") variables = [];
    else if (variables && parts[i - 1]?.name === "in") {
      const source = reader.read(part);
      const isCounted = source.kind === "call" && source.callee.kind === "name" && source.callee.name === "enumerate";
      const [list, isItem] = isCounted ? [source.positional[0], true] : [source, variables.length === 1];
      for (const one of variables)
        sample.bind(reader.span(one), {
          from,
          value: list && isItem && one === variables.at(-1) ? sample.item(list) : undefined,
        });
      variables = undefined;
    } else if (variables && part.name === "VariableName") variables.push(part);
    else reader.read(part);
  }
}

const asLoop = statement((node, reader) => readLoops(reader.parts(node), reader, reader.span(node).start));

function contentsOf(node: SampleNode | null, reader: TreeReader): Contents {
  const contents = noContents();
  for (const item of reader.items(node)) {
    const [first, second, third] = item as [SampleNode, ...SampleNode[]];
    const key = node?.name === "DictionaryExpression" && first.name === "String" && reader.read(first);
    if (item.some(({ name }) => name === "for")) readLoops(item, reader, reader.span(first).start);
    else if (/^\*\*?$/.test(first.name)) contents.spreads.push(reader.read(second));
    else if (key && key.kind === "literal") contents.named.push(reader.sample.argument(key, reader.read(second)));
    else if (second?.name === "AssignOp")
      contents.named.push(reader.sample.argument(reader.span(first), reader.read(third)));
    else contents.positional.push(...reader.readEach(item).slice(0, 1));
  }
  return contents;
}

const asImport = statement((node, reader) => {
  const from = reader.span(node).start;
  const source = /^from\s+(\S+)/.exec(reader.text(node))?.[1];
  const start = node.getChild("import")?.to ?? node.to;
  for (const item of reader.items(node)) {
    const names = item.filter((part) => part.name === "VariableName" && part.from >= start);
    const [first] = names;
    const local = item.some(({ name }) => name === "as") ? names.at(-1) : first;
    if (!first || !local) continue;
    const original = source ? reader.sample.word(reader.span(first)) : undefined;
    reader.sample.bind(reader.span(local), { from, module: source ?? reader.text(first), original });
  }
});

const asAssignment = statement((node, reader) => {
  const parts = reader.parts(node);
  const at = parts.findIndex(({ name }) => name === "AssignOp");
  const type = reader.readEach(reader.parts(node.getChild("TypeDef"))).at(-1);
  const targets = reader.readEach(parts.slice(0, at < 0 ? undefined : at).filter(({ name }) => name !== "TypeDef"));
  const value = at < 0 ? undefined : reader.readEach(parts.slice(at + 1)).at(-1);
  for (const target of targets) {
    const own = value && targets.length === 1 ? value : reader.sample.other(target);
    reader.sample.assign(target, own, reader.span(node).end, type);
  }
});

const asDefinition = statement((node, reader) => {
  const from = reader.span(node).start;
  const name = node.getChild("VariableName");
  if (name) reader.sample.bind(reader.span(name), { from, isDefinition: true });
  for (const item of reader.items(node.getChild("ParamList"))) {
    const [parameter, annotation] = item;
    const type = annotation?.name === "TypeDef" ? reader.readEach(reader.parts(annotation)).at(-1) : undefined;
    if (parameter?.name === "VariableName") reader.sample.bind(reader.span(parameter), { from, type });
  }
  reader.readEach(reader.parts(node).filter((part) => part.name !== "ParamList" && part.from !== name?.from));
});

const asWith = statement((node, reader) => {
  const parts = reader.parts(node);
  const read = reader.readEach(parts);
  for (const [i, { name }] of parts.entries()) {
    const [value, target] = [read[i - 1], read[i + 1]];
    if (name === "as" && value && target) reader.sample.assign(target, value, target.end);
  }
});

export const PYTHON: Grammar = {
  parser: once(() => loadParser("@lezer/python")),
  // A sample in a tab or a list is indented as a whole.
  preamble: (source) => (/^\s*\n[ \t]+\S/.test(source.slice(0, 400)) ? "if 1:" : ""),
  rules: {
    VariableName: asName,
    String: asLiteral,
    FormatString: asLiteral,
    Number: asLiteral,
    Boolean: asLiteral,
    None: asLiteral,
    MemberExpression: asMember,
    AwaitExpression: asLastPart,
    ParenthesizedExpression: asLastPart,
    ArrayExpression: asList,
    TupleExpression: asList,
    DictionaryExpression: (node, reader) => reader.sample.object(reader.span(node), contentsOf(node, reader)),
    CallExpression: (node, reader) =>
      reader.sample.call(
        reader.read(node.firstChild),
        contentsOf(node.getChild("ArgList"), reader),
        reader.span(node).end,
      ),
    ImportStatement: asImport,
    AssignStatement: asAssignment,
    WithStatement: asWith,
    FunctionDefinition: asDefinition,
    ClassDefinition: asDefinition,
    ForStatement: asLoop,
    ArrayComprehensionExpression: asLoop,
    ComprehensionExpression: asLoop,
    SetComprehensionExpression: asLoop,
    DictionaryComprehensionExpression: asLoop,
  },
};
