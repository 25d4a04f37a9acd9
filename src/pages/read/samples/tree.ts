import { createRequire } from "node:module";
import type { parser } from "@lezer/python";
import type { Span } from "../blocks.js";
import type { Expression, Sample } from "./syntax.js";

export type LezerParser = typeof parser;
export type SampleNode = ReturnType<LezerParser["parse"]>["topNode"];

/** How to read one kind of node. With no result, it is an expression of no interest. */
export type NodeRule = (node: SampleNode, reader: TreeReader) => Expression | undefined;

/** The rule for a node that has effects and no value. */
export const statement =
  (read: (node: SampleNode, reader: TreeReader) => void): NodeRule =>
  (node, reader) =>
    void read(node, reader);

export interface Grammar {
  parser(): LezerParser;
  rules: Record<string, NodeRule>;
  /** What to put before a sample so that it parses. */
  preamble?(source: string): string;
}

/** Pages are judged synchronously, and only then is it known which grammars they need. */
export const loadParser = (name: string): LezerParser => createRequire(import.meta.url)(name).parser;

const ELISION = /([=:][ \t]*)?(?:\.\.\.|…)(?![\w$[{(.])([ \t]*,)?/g;
const PLACEHOLDER = /(?<=[=:(,] ?)<[\w -]{1,40}>(?=[,)\r\n])/g;
const PROMPT = /^>>> /gm;

/** Samples leave things out in ways that no grammar allows, and recovering from those loses the arguments after them. */
function withoutElisions(source: string): string {
  return source
    .replace(PROMPT, "    ")
    .replace(PLACEHOLDER, (all) => "_".repeat(all.length))
    .replace(ELISION, (all, before = "", comma = "") =>
      before ? before + "_".repeat(all.length - before.length - comma.length) + comma : " ".repeat(all.length),
    );
}

const PUNCTUATION = /^[()[\]{},.;:]$|Comment$/;

/** Turns a Lezer tree into a sample by a grammar's rules. */
export class TreeReader {
  private shift = 0;
  private start = 0;

  constructor(
    readonly sample: Sample,
    private readonly grammar: Grammar,
  ) {}

  /** False if the code has errors, so that some of it may have been passed over. */
  readAll(page: string, block: Span): boolean {
    const source = withoutElisions(page.slice(block.start, block.end));
    const preamble = this.grammar.preamble?.(source) ?? "";
    this.start = block.start;
    this.shift = block.start - preamble.length;
    const tree = this.grammar.parser().parse(preamble + source);
    let isWhole = true;
    tree.iterate({
      enter: (node) => {
        isWhole &&= !node.type.isError;
        if (node.name.endsWith("Comment")) this.sample.comments.push(this.span(node));
      },
    });
    this.read(tree.topNode);
    return isWhole;
  }

  span({ from, to }: { from: number; to: number }): Span {
    return { start: Math.max(this.start, from + this.shift), end: Math.max(this.start, to + this.shift) };
  }

  text(node: SampleNode): string {
    return this.sample.word(this.span(node)).name;
  }

  children(node: SampleNode | null | undefined): SampleNode[] {
    const all: SampleNode[] = [];
    for (let child = node?.firstChild; child; child = child.nextSibling) all.push(child);
    return all;
  }

  /** The children without brackets, separators, comments and the empty marks of errors. */
  parts(node: SampleNode | null | undefined): SampleNode[] {
    return this.children(node).filter(({ name, from, to }) => from < to && !PUNCTUATION.test(name));
  }

  /** The parts between the commas. */
  items(node: SampleNode | null | undefined): SampleNode[][] {
    const all: SampleNode[][] = [[]];
    for (const child of this.children(node)) {
      if (child.name === ",") all.push([]);
      else if (child.from < child.to && !PUNCTUATION.test(child.name)) all.at(-1)?.push(child);
    }
    return all.filter((item) => item.length > 0);
  }

  read(node: SampleNode | null | undefined): Expression {
    if (!node) return this.sample.other({ start: this.start, end: this.start });
    const rule = Object.hasOwn(this.grammar.rules, node.name) ? this.grammar.rules[node.name] : undefined;
    if (!rule) this.readEach(this.parts(node));
    return rule?.(node, this) ?? this.sample.other(this.span(node));
  }

  readEach(nodes: readonly SampleNode[]): Expression[] {
    return nodes.map((node) => this.read(node));
  }
}

export const asName: NodeRule = (node, reader) => reader.sample.name(reader.span(node));

export const asLiteral: NodeRule = (node, reader) => {
  reader.readEach(reader.parts(node));
  return reader.sample.literal(reader.span(node));
};

/** `await x`, `(x)` and `&x` are `x`. */
export const asLastPart: NodeRule = (node, reader) => reader.readEach(reader.parts(node)).at(-1);

export const asList: NodeRule = (node, reader) => ({
  kind: "list",
  ...reader.span(node),
  items: reader.readEach(reader.parts(node)),
});

/** `a.b` and `a[b]`, in every grammar. */
export const asMember: NodeRule = (node, reader) => {
  const [first, ...rest] = reader.parts(node);
  const [of, last] = [reader.read(first), rest.at(-1)];
  if (last && /^(Property|Field|Type)Name$/.test(last.name)) return reader.sample.member(of, reader.span(last));
  return reader.sample.indexed(of, reader.readEach(last?.name === "Subscript" ? reader.parts(last) : rest).at(-1));
};
