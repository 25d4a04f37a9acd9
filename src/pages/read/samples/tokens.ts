import { matchesOf } from "../../../support/text.js";
import type { Span } from "../blocks.js";
import { MAX_DEPTH } from "../json.js";
import { type Contents, type Expression, noContents, type Sample } from "./syntax.js";

interface Token extends Span {
  kind: "word" | "literal" | "mark";
  text: string;
  startsLine: boolean;
}

const TOKEN =
  /(\/\/.*|#(?![[{]).*|\/\*(?:(?!\/\*)[\s\S])*?\*\/)|("""[\s\S]*?"""|`[^`]*`|"(?:\\.|[^"\\\r\n])*"?|'(?:\\.|[^'\\\r\n])*'|\d[\w.]*|(?:true|false|null)\b)|([$@]?[a-zA-Z_]\w*)|\?->|[?&!]\.|->|::|=>|[:=!<>]=|\n|\S/g;
const DOT = /^([?&!]?\.|\??->|::|\\)$/;
const CLOSER = /^[)\]}]$/;
const PREFIX = /^(await|try|mut|const|&)$/;
const KEYWORD = /^(if|else|for|foreach|while|switch|catch|return|do|in|fn|func|function|def|class|struct)$/;
const DEFINES = /^(fn|fun|func|function|def|class|struct|interface|record)$/;

/** Import lines, with the module and the list of names that each brings in. */
const IMPORTS = [
  /^[ \t]*from +(?<module>\S+) +import +(?<names>\([^()]*\)|.*)/dgm,
  /^[ \t]*import +(?<names>[\w*, ]*(?:\{[^{}]*\})?) *from +["'](?<module>[^"'\n]+)/dgm,
  /^[ \t]*(?:import|use) +(?<module>(?:\w+(?:\.|::|\\))*(?<names>\w+|\{[^{}]*\}))(?=;|[ \t]*$)/dgm,
];

function noteImports(sample: Sample, source: string, offset: number): void {
  for (const { index, groups, indices } of IMPORTS.flatMap((pattern) => matchesOf(pattern, source))) {
    for (const word of matchesOf(/\w+/g, groups?.names ?? "")) {
      const start = offset + (indices?.groups?.names?.[0] ?? 0) + word.index;
      const original = sample.word({ start, end: start + word[0].length });
      sample.bind(original, { from: offset + index, module: groups?.module ?? "", original });
    }
  }
}

/** Finds chains, calls, keys and assignments in any language with C's brackets, and skips the rest. */
class TokenReader {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly sample: Sample,
    private readonly tokens: Token[],
  ) {}

  private peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? "";
  }

  private get end(): number {
    return this.tokens[this.at - 1]?.end ?? 0;
  }

  /** One expression or assignment; always moves on. */
  statement(): Expression {
    const [previous, first] = [this.tokens[this.at - 1], this.tokens[this.at] as Token];
    if (DEFINES.test(previous?.text ?? "") && first.kind === "word")
      this.sample.bind(first, { from: first.start, isDefinition: true });
    const target = this.expression();
    const isLoop = this.peek() === "in" && target.kind === "name";
    if ((!isLoop && !/^:?=$/.test(this.peek())) || this.at + 1 >= this.tokens.length) return target;
    this.at++;
    const value = this.expression();
    // Go's `order, err := ...` gives the result to the first.
    const result = previous?.text === "," && /^(err|_)$/.test(first.text) && this.before(first, 2);
    if (result) this.sample.bind(result, { from: this.end, value });
    else this.sample.assign(target, isLoop ? this.sample.item(value) : value, this.end);
    return target;
  }

  private before(token: Token, steps: number): Token | undefined {
    return this.tokens[this.tokens.lastIndexOf(token, this.at) - steps];
  }

  private expression(): Expression {
    while (PREFIX.test(this.peek()) && this.at + 1 < this.tokens.length) this.at++;
    const isNew = this.peek() === "new" && this.at + 1 < this.tokens.length;
    if (isNew) this.at++;
    const token = this.tokens[this.at++] as Token;
    if (token.kind === "literal") return this.chain(this.sample.literal(token), false);
    if (token.kind === "word")
      return KEYWORD.test(token.text) ? this.sample.other(token) : this.chain(this.sample.name(token), isNew);
    if (!/^[([{]$/.test(token.text)) return this.sample.other(token);
    const contents = this.contents();
    const at = { start: token.start, end: this.end };
    if (contents.named.length > 0) return this.sample.object(at, contents);
    const [only] = contents.positional;
    return token.text === "(" && only ? this.chain(only, false) : { kind: "list", ...at, items: contents.positional };
  }

  private chain(head: Expression, isNew: boolean): Expression {
    const { sample } = this;
    for (let value = head; ; ) {
      const [token, next] = [this.tokens[this.at], this.tokens[this.at + 1]];
      const isDot = token !== undefined && DOT.test(token.text) && next?.kind === "word";
      if (!token || (token.startsLine && !isDot && token.text !== "{")) return value;
      if (value.kind === "member" && token.kind === "word" && next?.text === ":")
        return sample.call(value, this.bareArguments(), this.end);
      const isType = /^[A-Z]/.test(value.kind === "name" ? value.name : value.kind === "member" ? value.key.name : "");
      if (!isDot && !/^[([?!]$/.test(token.text) && !(token.text === "{" && (isType || isNew))) return value;
      this.at += isDot ? 2 : 1;
      if (isDot) value = next.text === "await" ? value : sample.member(value, next);
      else if (token.text === "(") value = sample.call(value, this.contents(), this.end, isNew && value === head);
      else if (token.text === "[") value = this.indexed(value);
      else if (token.text === "{") value = this.initialised(value);
    }
  }

  /** Ruby leaves the parentheses out: `create item: "tea", note: "x"`. */
  private bareArguments(): Contents {
    const contents = noContents();
    if (this.depth >= MAX_DEPTH) return contents;
    this.depth++;
    for (this.item(contents); this.peek() === "," && this.peek(2) === ":"; this.item(contents)) this.at++;
    this.depth--;
    return contents;
  }

  private indexed(of: Expression): Expression {
    const isSymbol = this.peek() === ":" && this.tokens[this.at + 1];
    const { positional } = this.contents();
    return isSymbol ? this.sample.member(of, isSymbol) : this.sample.indexed(of, positional[0]);
  }

  /** `Order { note: "x" }` and `new Order() { Note = "x" }`. */
  private initialised(type: Expression): Expression {
    const contents = this.contents();
    return this.sample.object(
      { start: type.start, end: this.end },
      contents,
      type.kind === "call" ? type.callee : type,
    );
  }

  /** Reads up to the next closing bracket. In a block of statements nothing is an argument. */
  private contents(): Contents {
    const contents = noContents();
    if (this.depth >= MAX_DEPTH) return contents;
    this.depth++;
    let isBlock = false;
    for (let isFirst = true; this.at < this.tokens.length && !CLOSER.test(this.peek()); ) {
      if (/^[,;]$/.test(this.peek())) {
        isBlock ||= this.peek() === ";";
        isFirst = !isBlock;
        this.at++;
        continue;
      }
      if (isFirst) this.item(contents);
      else this.statement();
      isFirst = false;
    }
    this.at = Math.min(this.at + 1, this.tokens.length);
    this.depth--;
    if (!isBlock) return contents;
    for (const { key, value } of contents.named) this.sample.bind(key, { from: value.end, value });
    return noContents();
  }

  private item(contents: Contents): void {
    if (this.peek() === ":" && this.peek(2) === "=>") this.at++;
    const key = this.tokens[this.at] as Token;
    const hasValue = this.at + 2 < this.tokens.length && !CLOSER.test(this.peek(2));
    if (key.kind !== "mark" && !key.text.startsWith("$") && /^(:|=|=>)$/.test(this.peek(1)) && hasValue) {
      this.at += 2;
      contents.named.push(
        this.sample.argument(key.kind === "word" ? key : this.sample.literal(key), this.expression()),
      );
    } else if (/^[*.…]$/.test(key.text)) contents.spreads.push(this.statement());
    else contents.positional.push(this.statement());
  }

  readAll(): void {
    while (this.at < this.tokens.length) this.statement();
  }
}

export function readTokens(sample: Sample, page: string, block: Span): void {
  const source = page.slice(block.start, block.end);
  const tokens: Token[] = [];
  let startsLine = true;
  for (const { index, 0: text, 1: comment, 2: literal, 3: word } of matchesOf(TOKEN, source)) {
    const [start, end] = [block.start + index, block.start + index + text.length];
    if (comment) sample.comments.push({ start, end });
    else if (text !== "\n")
      tokens.push({ start, end, text, startsLine, kind: word ? "word" : literal ? "literal" : "mark" });
    startsLine = text === "\n";
  }
  noteImports(sample, source, block.start);
  new TokenReader(sample, tokens).readAll();
}
