import type { Span } from "../blocks.js";
import { literalOf } from "../json.js";

export interface Word extends Span {
  name: string;
}

/** A key of an object, or a named argument. */
export interface Argument {
  key: Word;
  value: Expression;
  isQuoted: boolean;
  /** `{ note }`, whose key is a variable too. */
  isShorthand: boolean;
}

/** What stands between a call's parentheses or an object's braces. */
export interface Contents {
  positional: Expression[];
  named: Argument[];
  spreads: Expression[];
}

/** As much of a program as bears on an API, in the same form for every language. */
export type Expression = Span &
  (
    | { kind: "name"; name: string }
    /** `order.note`, `order["note"]`, `order.get("note")` or `const { note } = order`. */
    | { kind: "member"; of: Expression; key: Word; isQuoted: boolean; isShorthand: boolean }
    /** `orders[0]`, or the variable of a loop over `orders`. */
    | { kind: "item"; of: Expression }
    | ({ kind: "call"; callee: Expression; isNew: boolean } & Contents)
    | ({ kind: "object"; type: Expression | undefined } & Contents)
    | { kind: "list"; items: Expression[] }
    /** `value` is undefined for a placeholder. */
    | { kind: "literal"; value: unknown; inner: Span }
    | { kind: "other" }
  );

export type ExpressionOf<K extends Expression["kind"]> = Extract<Expression, { kind: K }>;

/** A name that is given a meaning: a variable, a parameter, a definition or an import. */
export interface Binding {
  name: string;
  /** The offset from which it holds. */
  from: number;
  value?: Expression | undefined;
  type?: Expression | undefined;
  /** For an import: its module, and what that calls it. */
  module?: string;
  original?: Word | undefined;
  /** A function or class of the sample's own. */
  isDefinition?: boolean;
}

const OPENING_QUOTE = /^[a-zA-Z@$]{0,2}("""|'''|["'`])/;
/** These hand each item, or the result, to a function. */
const ITERATES = /^(map|flatMap|forEach|filter|find|some|every|then|each)$/;

export const noContents = (): Contents => ({ positional: [], named: [], spreads: [] });

/** One block of code. A reader builds its expressions through this, which lists each, the inner ones first. */
export class Sample {
  readonly names: ExpressionOf<"name">[] = [];
  readonly members: ExpressionOf<"member">[] = [];
  readonly calls: ExpressionOf<"call">[] = [];
  readonly objects: ExpressionOf<"object">[] = [];
  readonly bindings: Binding[] = [];
  /** `body.note = "x"` or `body.setNote("x")` */
  readonly writes: { target: ExpressionOf<"member">; value: Expression }[] = [];
  readonly comments: Span[] = [];
  readonly strings: Span[] = [];

  constructor(private readonly page: string) {}

  word({ start, end }: Span): Word {
    return { start, end, name: this.page.slice(start, end) };
  }

  other({ start, end }: Span): Expression {
    return { kind: "other", start, end };
  }

  name(at: Span): Expression {
    const name = { kind: "name", ...this.word(at) } as const;
    this.names.push(name);
    return name;
  }

  literal({ start, end }: Span): ExpressionOf<"literal"> {
    const written = this.page.slice(start, end);
    const [opening = "", quote = ""] = OPENING_QUOTE.exec(written) ?? [];
    const inner = { start: start + opening.length, end: Math.max(start + opening.length, end - quote.length) };
    if (quote) this.strings.push(inner);
    return { kind: "literal", start, end, inner, value: literalOf(this.word(inner).name, quote !== "") };
  }

  member(of: Expression, at: Span, { isQuoted = false, isShorthand = false } = {}): Expression {
    const key = this.word(at);
    const member = { kind: "member", start: of.start, end: at.end, of, key, isQuoted, isShorthand } as const;
    this.members.push(member);
    return member;
  }

  item(of: Expression): Expression {
    return { kind: "item", start: of.start, end: of.end, of };
  }

  /** `of[index]` */
  indexed(of: Expression, index: Expression | undefined): Expression {
    const isKey = index?.kind === "literal" && index.inner.start > index.start;
    return isKey ? this.member(of, index.inner, { isQuoted: true }) : this.item(of);
  }

  call(callee: Expression, contents: Contents, end: number, isNew = false): Expression {
    const [first] = contents.positional;
    const isLookup =
      callee.kind === "member" &&
      callee.key.name === "get" &&
      callee.of.kind !== "member" &&
      contents.named.length === 0 &&
      first?.kind === "literal" &&
      /^[a-z]\w*$/i.test(String(first.value)) &&
      !/\d/.test(String(first.value));
    if (isLookup && first.inner.start > first.start) return this.indexed(callee.of, first);
    if (first && callee.kind === "member" && /^[sS]et[A-Z_]/.test(callee.key.name))
      this.writes.push({ target: callee, value: first });
    const call = { kind: "call", start: callee.start, end, callee, isNew, ...contents } as const;
    this.calls.push(call);
    return call;
  }

  object({ start, end }: Span, contents: Contents, type?: Expression): Expression {
    const object = { kind: "object", start, end, type, ...contents } as const;
    this.objects.push(object);
    return object;
  }

  /** `key` is a name as written, or a string. */
  argument(key: Span | ExpressionOf<"literal">, value: Expression, isShorthand = false): Argument {
    const isQuoted = "inner" in key;
    return { key: this.word(isQuoted ? key.inner : key), value, isQuoted, isShorthand };
  }

  bind(at: Span, meaning: Omit<Binding, "name">): void {
    this.bindings.push({ name: this.word(at).name, ...meaning });
  }

  assign(target: Expression, value: Expression, from: number, type?: Expression): void {
    if (target.kind === "name") this.bind(target, { from, value, type });
    else if (target.kind === "member") this.writes.push({ target, value });
  }

  /** What a function that is passed to `callee` gets as its first parameter. */
  handedOver(callee: Expression | undefined): Expression | undefined {
    return callee?.kind === "member" && ITERATES.test(callee.key.name) ? this.item(callee.of) : undefined;
  }
}
