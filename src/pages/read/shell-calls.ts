import { commandsIn, type Word } from "../../support/shell.js";
import { matchesOf } from "../../support/text.js";
import { reachOf, type Span } from "./blocks.js";
import { type Json, literalOf, type Member, readJson } from "./json.js";
import { type Call, METHOD, type Pair, pairsIn, type Request, type Url, urlsIn } from "./urls.js";
import { type WindowsShell, WindowsWords, windowsShellOf } from "./windows-words.js";

/** A word without its outer quotes. */
type Argument = Span & { text: string };

const DATA = /^(-d|-F|--data(-\w+)?|--json|--form(-string)?|--post-data|--body-data)$/;
const TAKES_VALUE =
  /^(-[AbcCDeEKmoTuUwxyYz]|--(unix-socket|user|output|cacert|cert|key|cookie|cookie-jar|proxy|resolve|referer|user-agent|write-out|max-time|upload-file|auth|session))$/;

function argumentOf(text: string, offset: number, word: Word): Argument {
  const quote = /^\$?(["']).*\1$/s.test(word.text) ? word.text.search(/["']/) + 1 : 0;
  const [start, end] = [offset + word.pos + quote, offset + word.end - Math.min(quote, 1)];
  return { start, end, text: text.slice(start, end) };
}

export function headerOf({ start, text }: Argument): Pair[] {
  const name = /^[\w-]+(?=:)/.exec(text)?.[0];
  return name ? [{ name, at: { start, end: start + name.length }, value: undefined }] : [];
}

/** Form fields as an object, so that they are checked like any body. */
export function formOf(pairs: Pair[], read: (value: Argument) => Json | undefined = () => undefined): Json | undefined {
  const members = pairs.map(({ name, at, value }): Member => {
    const inner = value ?? at;
    // Form values are all text, so only a word, which may be an enum's, is taken literally.
    const literal =
      value && /^[a-z][\w-]*$/i.test(value.text) && literalOf(value.text, false) === undefined
        ? literalOf(value.text, true)
        : undefined;
    return {
      name,
      key: at,
      value: (value && read(value)) ?? { kind: "scalar", value: literal, inner, ...inner },
      start: at.start,
      end: inner.end,
    };
  });
  const [first, last] = [members[0], members.at(-1)];
  return first && last && { kind: "object", members, isPartial: false, start: first.start, end: last.end };
}

/** The last argument that is an address; with the quotes of `"$HOST"/users` blanked. */
function urlAmong(text: string, args: Argument[]): Url | undefined {
  const urls = args.flatMap((arg) => urlsIn(text, arg, "code").slice(-1));
  return urls.find((url) => url.host) ?? urls[0];
}

function curl(text: string, args: Argument[], call: Call, block: Span): Url | undefined {
  const [data, plain]: [Argument[], Argument[]] = [[], []];
  let method: string | undefined;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i] as Argument;
    const [, flag = "", glued] = /^(--[\w-]+|-[a-zA-Z]*?[XHdF]|-\w+)=?(.+)?$/s.exec(arg.text) ?? [];
    const option = flag.replace(/^-[a-zA-Z]+([XHdF])$/, "-$1");
    const value = (): Argument => {
      const quote = Number(/^["']/.test(glued ?? ""));
      const rest = glued && {
        start: arg.end - glued.length + quote,
        end: arg.end - quote,
        text: glued.slice(quote, glued.length - quote),
      };
      return rest || (args[++i] ?? arg);
    };
    if (/^(-X|--request|--method)$/.test(option)) method = value().text.toUpperCase();
    else if (/^(-[sSLkv]*I[sSLkv]*|--head)$/.test(arg.text)) method ??= "HEAD";
    else if (/^(-H|--header)$/.test(option)) call.headers.push(...headerOf(value()));
    else if (DATA.test(option)) data.push(value());
    else if (TAKES_VALUE.test(option)) value();
    else if (flag === "") plain.push(arg);
  }
  const url = urlAmong(text, plain);
  const pairs = data.filter((one) => /^[\w.[\]-]+=/.test(one.text)).flatMap((one) => pairsIn(text, one));
  const isGet = args.some((arg) => arg.text === "-G" || arg.text === "--get");
  const heredoc = data.some((one) => /^(@-|\$\(cat)/.test(one.text))
    ? /<<-?\s*["']?\w[^\n]{0,500}\n/.exec(text.slice(call.start, block.end))
    : null;
  const written = heredoc ? [{ start: call.start + heredoc.index + heredoc[0].length, end: block.end }] : data;
  call.body = written.map((one) => readJson(text, one)).find(Boolean) ?? (isGet ? undefined : formOf(pairs));
  call.isOpaque = data.length > 0 && !call.body && !isGet;
  return (
    url &&
    Object.assign(url, {
      query: [...url.query, ...(isGet ? pairs : [])],
      method: method ?? (data.length > 0 && !isGet ? "POST" : "GET"),
    })
  );
}

/** https://httpie.io/docs/cli/request-items */
function httpie(text: string, all: Argument[], call: Call): Url | undefined {
  const args = all.filter(
    (arg, i) => !arg.text.startsWith("-") && !/^(-a|-A|--auth|--session)$/.test(all[i - 1]?.text ?? ""),
  );
  const method = new RegExp(`^(${METHOD})$`, "i").test(args[0]?.text ?? "")
    ? args.shift()?.text.toUpperCase()
    : undefined;
  const url = urlAmong(text, args.slice(0, 1));
  const [query, fields, raw]: [Pair[], Pair[], Set<number>] = [[], [], new Set()];
  for (const arg of args.slice(1)) {
    const [lead, name, separator] = /^([\w.-]+)(?:\[[\w.-]*\])*(==|:=|=|:|@)["']?/.exec(arg.text) ?? [];
    if (!lead || !name) continue;
    const rest = arg.text.slice(lead.length).replace(/["']$/, "");
    const value = { text: rest, start: arg.start + lead.length, end: arg.start + lead.length + rest.length };
    const pair = {
      name,
      at: { start: arg.start, end: arg.start + name.length },
      value: lead.includes("[") ? undefined : value,
    };
    if (separator === ":=") raw.add(value.start);
    (separator === "==" ? query : separator === ":" ? call.headers : fields).push(pair);
  }
  const typed = (value: Argument): Json | undefined =>
    raw.has(value.start)
      ? (readJson(text, value) ?? { kind: "scalar", value: literalOf(value.text, false), inner: value, ...value })
      : undefined;
  call.body = formOf(fields, typed);
  call.isOpaque = !call.body && method !== undefined && /^P/.test(method);
  return url && { ...url, query: [...url.query, ...query], method: method ?? (call.body ? "POST" : "GET") };
}

/** Where a command ends: at the first line break outside quotes that is not continued. */
function endOfCommand(source: string): number {
  const piece = /\\[ \t]*\r?\n|\\.|'[^']*'|"(?:\\[\s\S]|[^"\\])*"|\r?\n(?=[ \t]*--?[a-zA-Z])|[^\r\n\\'"]+|[^\r\n]/y;
  let end = 0;
  while (piece.test(source)) end = piece.lastIndex;
  return end;
}

type Program = (text: string, args: Argument[], call: Call, reach: Span) => Url | undefined;

/** The parser reads a nested `$(...)` again at each level. */
const MOST_EXPANSIONS = 40;

function posixCall(text: string, reach: Span, written: string, program: Program): Request | undefined {
  const { start } = reach;
  let expansions = 0;
  // Docs write `<id>` and `&` unquoted and forget backslashes, which a shell would read as operators.
  const command = written
    .replace(/\\[ \t]*\r?\n|\r?\n(?=[ \t]*--?[a-zA-Z])/g, (gap) => " ".repeat(gap.length))
    .replace(/<[\w|:. -]+>|(?<=\w)&(?=\w+=)/g, (placeholder) => "_".repeat(placeholder.length))
    .replace(/\$[({]/g, (opening) => (++expansions > MOST_EXPANSIONS ? "__" : opening));
  const args = (commandsIn(command)[0] ?? []).slice(1).map((word) => argumentOf(text, start, word));
  const call: Call = { start, headers: [], body: undefined, isOpaque: false };
  const url = program(text, args, call, reach);
  const commandEnd = Math.max(start + written.length, call.body?.end ?? 0);
  return url && Object.assign(url, { isMethodGuessed: false, call, commandEnd });
}

function windowsCall(text: string, reach: Span, shell: WindowsShell, program: Program): Request | undefined {
  const words = new WindowsWords(text, reach, shell);
  const spans: Span[] = [];
  while (words.hasWord()) spans.push(words.word());
  const { plain } = words;
  const args = spans.slice(1).map((span) => ({ ...span, text: plain.text.slice(span.start, span.end) }));
  const read: Call = { start: 0, headers: [], body: undefined, isOpaque: false };
  const url = program(plain.text, args, read, { start: 0, end: plain.text.length });
  const body = read.body && plain.jsonOnPage(read.body);
  const call = { start: reach.start, headers: plain.pairsOnPage(read.headers), body, isOpaque: read.isOpaque };
  return url && { ...plain.urlOnPage(url), isMethodGuessed: false, call, commandEnd: words.at };
}

// With `-Uri`, it is PowerShell's command of the same name.
const PROGRAM =
  /(?<![\w/.-])(?:(?:curl|wget)(?:\.exe|(?![^\n]{0,200} -[Uu]ri ))|(?:https?|xh)(?<=^[ \t$>%]*\w+))(?=[ \t]+\S)/gm;

/** The requests that curl, wget and HTTPie commands make. Each is parsed alone: what follows it may be its output. */
export function shellCalls(text: string, block: Span, language = ""): Request[] {
  const starts = matchesOf(PROGRAM, text.slice(block.start, block.end)).map(({ index, 0: name }) => ({
    start: block.start + index,
    program: /^(http|xh)/.test(name) ? httpie : curl,
  }));
  return starts.flatMap(({ start, program }, i) => {
    const reach = { start, end: reachOf(starts, i, block.end) };
    const written = text.slice(start, start + endOfCommand(text.slice(start, reach.end)));
    const shell = windowsShellOf(written, language);
    return (shell ? windowsCall(text, reach, shell, program) : posixCall(text, reach, written, program)) ?? [];
  });
}
