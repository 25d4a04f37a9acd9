import { lastAtOrBefore } from "../../support/sorted.js";
import { matchesOf } from "../../support/text.js";
import { cached, groupBy } from "../../support/values.js";
import { reachOf, type Span } from "./blocks.js";
import { type Json, literalOf, MAX_DEPTH, type Member, readJson } from "./json.js";
import { formOf } from "./shell-calls.js";
import { METHOD, pairsIn, pairsOf, type Request, urlsIn } from "./urls.js";
import { POWERSHELL, WindowsWords } from "./windows-words.js";

// In Windows PowerShell, `curl` and `wget` are names of Invoke-WebRequest.
const CMDLET =
  /(?<![\w$/.-])(?:Invoke-(?:RestMethod|WebRequest)|irm|iwr|(?:curl|wget)(?=[^\n]{0,200} -Uri ))(?=[ \t])/gi;
const ASSIGNMENT = /\$(\w+)[ \t]*=[ \t]*/g;
/** What may stand before a value without changing what is sent. */
const WRAPPER =
  /\(\s*|\[(?:ordered|pscustomobject|hashtable)\]\s*|\[[\w.]+\]::\w+\.GetBytes(?=\()|ConvertTo-Json\s+(?:-(?:Depth\s+\d+|Compress|InputObject)\s+)*/iy;
const SWITCH = /^(usebasicparsing|usedefaultcredentials|skip\w+|allow\w+|no\w+|passthru|verbose|disablekeepalive)$/;

const unknown = (span: Span): Json => ({ kind: "scalar", value: undefined, inner: span, ...span });

/** Reads strings, hash tables and arrays as data. A string or a variable is a scalar that can be looked into. */
class Values {
  readonly words: WindowsWords;

  constructor(
    private readonly text: string,
    span: Span,
  ) {
    this.words = new WindowsWords(text, span, POWERSHELL);
  }

  value(depth = 0): Json {
    let open = 0;
    for (let one = this.words.take(WRAPPER); one; one = this.words.take(WRAPPER)) open += Number(one[0] === "(");
    const start = this.words.at;
    const value = this.unwrapped(depth);
    const from = this.words.at;
    if (!this.close(open) && /^[\s)]*(\|\s*ConvertTo-Json\b[^|]*)?$|^\s+-(Depth|Compress)/i.test(this.since(from)))
      return value;
    return unknown({ start, end: this.words.at });
  }

  private since(start: number): string {
    return this.text.slice(start, this.words.at);
  }

  /** Skips to the end of the open parentheses, and gives the number that stay open. */
  private close(open: number): number {
    let left = open;
    while (left > 0 && this.words.take(/[^()]*[()]/y)) left += this.text[this.words.at - 1] === "(" ? 1 : -1;
    return left;
  }

  private unwrapped(depth: number): Json {
    const { words } = this;
    const start = words.at;
    if (depth < MAX_DEPTH && words.take(/@\{/y)) return this.table(start, depth);
    if (depth < MAX_DEPTH && words.take(/@\(/y)) return this.list(start, depth);
    if (words.take(/(?=@?["'])/y) !== undefined) {
      const inner = words.plain.onPage(words.word(true));
      const content = this.text.slice(inner.start, inner.end);
      return { kind: "scalar", value: literalOf(content, true), inner, start, end: words.at };
    }
    const bare = words.take(/(?:\$?\{\w[\w:]*\}|\$\([^()\n]*\)|[^\s;,|(){}`])*/y) ?? "";
    const span = { start, end: words.at };
    const value = literalOf(bare.replace(/^\$(?=true$|false$|null$)/i, "").toLowerCase(), false);
    return { kind: "scalar", value, inner: span, ...span };
  }

  private gap(): void {
    while (this.words.take(/[\s;,`]+|#.*/y));
  }

  private list(start: number, depth: number): Json {
    const items: Json[] = [];
    for (this.gap(); /[^)}]/.test(this.words.peek()); this.gap()) {
      const from = this.words.at;
      items.push(this.value(depth + 1));
      if (this.words.at === from) this.words.at++;
    }
    this.words.take(/\)/y);
    return { kind: "list", items, start, end: this.words.at };
  }

  private table(start: number, depth: number): Json {
    const { words } = this;
    const members: Member[] = [];
    let isPartial = false;
    for (this.gap(); /[^}]/.test(words.peek()); this.gap()) {
      const from = words.at;
      const name = /[\w.-]+/.exec(words.take(/(["']?)[\w.-]{1,200}\1[ \t]*=[ \t]*/y) ?? "");
      if (!name) {
        isPartial = true;
        words.take(/(?:\{[^{}]*\}|[^\r\n;}])+/y);
        continue;
      }
      const read = this.value(depth + 1);
      // After a comma or an operator, what was read is only the value's first part.
      const more = words.take(/[ \t]*(?![\s#]|\|\s*ConvertTo-Json)(?:\{[^{}]*\}|[^\r\n;}])+/iy);
      const value = more ? unknown({ start: read.start, end: words.at }) : read;
      const key = { start: from + name.index, end: from + name.index + name[0].length };
      members.push({ name: name[0], key, value, start: from, end: words.at });
    }
    isPartial = !words.take(/\}/y) || isPartial;
    return { kind: "object", members, isPartial, start, end: words.at };
  }
}

/** A command's arguments by their names in lower case. Unnamed ones go by `uri`, or by `@` when they are splatted. */
function argumentsOf(values: Values): Map<string, Json> {
  const { words } = values;
  const named = new Map<string, Json>();
  while (words.hasWord()) {
    const from = words.at;
    const flag = words
      .take(/-[a-z]+:?/iy)
      ?.replace(/\W/g, "")
      .toLowerCase();
    if (flag && (SWITCH.test(flag) || !words.hasWord() || words.peek() === "-")) continue;
    const name = flag ?? (words.take(/(?=@\w)/y) === undefined ? "uri" : "@");
    const value = values.value();
    if (flag || !named.has(name)) named.set(name, value);
    if (words.at === from) words.at++;
  }
  return named;
}

/** Gives the value that a variable was last given before it is used, and anything else as it is. */
function variablesIn(text: string, block: Span): (value: Json | undefined) => Json | undefined {
  const all = matchesOf(ASSIGNMENT, text.slice(block.start, block.end)).map(({ index, 0: head, 1: name = "" }) => ({
    name: name.toLowerCase(),
    start: block.start + index + head.length,
  }));
  const byName = groupBy(
    all.map((one, i) => ({ ...one, end: reachOf(all, i, block.end) })),
    ({ name }) => name,
  );
  const read = new Map<Span, Json | undefined>();
  const follow = (value: Json | undefined, steps: number): Json | undefined => {
    const name = value && /^[$@](\w+)$/.exec(text.slice(value.start, value.end))?.[1];
    const given = (name && byName.get(name.toLowerCase())) || [];
    const last = value && given[lastAtOrBefore(given, value.start - 1, ({ start }) => start)];
    if (!last || steps === 0) return value;
    return cached(read, last, () => follow(new Values(text, last).value(), steps - 1));
  };
  return (value) => follow(value, 3);
}

/** https://learn.microsoft.com/powershell/module/microsoft.powershell.utility/invoke-restmethod */
export function powershellCalls(text: string, block: Span): Request[] {
  const source = text.slice(block.start, block.end);
  const starts = matchesOf(CMDLET, source).map(({ index, 0: name }) => ({ start: block.start + index, name }));
  if (starts.length === 0) return [];
  const followed = variablesIn(text, block);
  const opened = (value: Span): WindowsWords => {
    const words = new WindowsWords(text, value, POWERSHELL);
    words.word();
    return words;
  };
  const dataIn = (value: Json | undefined): Json | undefined => {
    if (value?.kind !== "scalar") return value;
    const { plain } = opened(value);
    const all = { start: 0, end: Math.max(0, plain.text.length - 1) };
    const json = /^[\w.-]+=/.test(plain.text) ? formOf(pairsIn(plain.text, all)) : readJson(plain.text, all);
    return json && plain.jsonOnPage(json);
  };
  return starts.flatMap(({ start, name }, i): Request[] => {
    const values = new Values(text, { start: start + name.length, end: reachOf(starts, i, block.end) });
    const named = argumentsOf(values);
    const splat = followed(named.get("@"));
    for (const member of splat?.kind === "object" ? splat.members : [])
      named.set(member.name.toLowerCase(), member.value);
    const [uri, verb, headers, sent] = [
      followed(named.get("uri")),
      followed(named.get("method")),
      followed(named.get("headers")),
      followed(named.get("body") ?? named.get("form")),
    ];
    const { plain } = opened(uri ?? { start, end: start });
    const found = urlsIn(plain.text, { start: 0, end: plain.text.length }, "code").at(-1);
    const isMethodHidden = verb ? verb.kind !== "scalar" : splat?.kind === "scalar";
    const written = verb?.kind === "scalar" ? text.slice(verb.inner.start, verb.inner.end).toUpperCase() : "GET";
    if (!found || isMethodHidden || !METHOD.split("|").includes(written)) return [];
    const url = plain.urlOnPage(found);
    const data = dataIn(sent);
    // The body of a GET becomes its query.
    const [query, body] = written === "GET" ? [pairsOf(data), undefined] : [[], data];
    const isOpaque = !data && (sent !== undefined || named.has("infile") || splat?.kind === "scalar");
    const call = { start, headers: pairsOf(headers), body, isOpaque };
    return [
      {
        ...url,
        query: [...url.query, ...query],
        method: written,
        isMethodGuessed: false,
        call,
        commandEnd: values.words.at,
      },
    ];
  });
}
