import { escapeRegExp } from "../../support/text.js";
import { linesOf, type Span } from "./blocks.js";
import { type Json, readJson } from "./json.js";
import { formOf, headerOf, shellCalls } from "./shell-calls.js";
import { type Call, METHOD, type Pair, pairsIn, type Url, urlsIn } from "./urls.js";

export type Request = Url & { call: Call; commandEnd: number };

/** Requests written as they go over the wire, with or without the protocol's name. */
function rawCalls(text: string, block: Span): Request[] {
  const lines = linesOf(text, block.start, block.end);
  return lines.flatMap((line, i) => {
    const method = new RegExp(`^[ \\t>]*(${METHOD}) +\\S+( +HTTP/[\\d.]+)?\\s*$`).exec(line.text)?.[1];
    const [url] = method ? urlsIn(text, line, "code") : [];
    if (!url) return [];
    let next = i + 1;
    const headers: Pair[] = [];
    for (let one = lines[next]; one && /^\s*[\w-]+: /.test(one.text); one = lines[++next]) {
      headers.push(...headerOf({ ...one, start: one.start + one.indent, text: one.text.trim() }));
    }
    const first = lines.slice(next).find((one) => one.text.trim() !== "");
    const form =
      first && /^\s*[\w.-]+=\S*\s*$/.test(first.text)
        ? formOf(pairsIn(text, { ...first, start: first.start + first.indent }))
        : undefined;
    // Under a GET, what follows is the answer.
    const body =
      first && /^P/.test(method ?? "") ? (form ?? readJson(text, { start: first.start, end: block.end })) : undefined;
    // A request line alone names an operation; it does not claim to be a complete request.
    const call = { start: line.start + line.indent, headers, body, isOpaque: !body && headers.length === 0 };
    return [
      { ...url, method, isMethodGuessed: false, call, commandEnd: body?.end ?? lines[next - 1]?.end ?? line.end },
    ];
  });
}

function closingParenthesis(text: string, open: number, limit: number): number {
  let depth = 0;
  for (const { index, 0: token } of text
    .slice(open, limit)
    .matchAll(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`|[()]/g)) {
    depth += Number(token === "(") - Number(token === ")");
    if (depth === 0) return open + index;
  }
  return limit;
}

/** `fetch`, `axios`, `requests`, `httpx` and their like, with arguments given in place or through a variable. */
function libraryCalls(text: string, block: Span): Request[] {
  const source = text.slice(block.start, block.end);
  if (!source.includes("(")) return [];
  const assigned = (name: string, before: number): number | undefined => {
    const last = [
      ...text
        .slice(block.start, before)
        .matchAll(new RegExp(`\\b${escapeRegExp(name)}\\s*:?=\\s*(?:json\\.dumps\\(|JSON\\.stringify\\()?`, "g")),
    ].at(-1);
    return last && block.start + last.index + last[0].length;
  };
  const opening = new RegExp(`\\bfetch\\(|\\b[\\w$]+\\.(${METHOD.toLowerCase()}|request)\\(`, "g");
  return [...source.matchAll(opening)].flatMap(({ index, 0: head, 1: verb }) => {
    const start = block.start + index;
    const args = { start: start + head.length, end: closingParenthesis(text, start + head.length - 1, block.end) };
    const written = text.slice(args.start, args.end);
    const valueAfter = (label: RegExp): Json | undefined => {
      const match = label.exec(written);
      const at = match ? args.start + match.index + match[0].length : undefined;
      const name = at === undefined ? undefined : /^[a-z_]\w*/i.exec(text.slice(at, args.end))?.[0];
      const from = name ? assigned(name, start) : at;
      return from !== undefined && /[{[]/.test(text[from] ?? "")
        ? readJson(text, { start: from, end: block.end }, true)
        : undefined;
    };
    const variable = assigned(/^\s*(?:["']\w+["'],\s*)?([a-z_]\w*)\s*(,|$)/i.exec(written)?.[1] ?? "\0", start);
    const address =
      variable === undefined ? args : { start: variable, end: linesOf(text, variable, block.end)[0]?.end ?? variable };
    const [url] = urlsIn(text, address, "code").filter(({ host, hasLeadingSlash }) => host ?? hasLeadingSlash);
    // `app.get("/users", handler)` defines a route.
    if (!url || /^(app|router|server)\./.test(head)) return [];
    const named = new RegExp(`["'](${METHOD})["']`, "i").exec(written)?.[1];
    const method = (verb && verb !== "request" ? verb : (named ?? "GET")).toUpperCase();
    const sends = /\b(?:json|data|body)["']?\s*[:=]\s*(?:JSON\.stringify\(|json\.dumps\()?\s*/;
    const body =
      valueAfter(sends) ?? (verb && /^P/.test(method) && !/\w=/.test(written) ? valueAfter(/["'`]\s*,\s*/) : undefined);
    const pairsOf = (json: Json | undefined): Pair[] =>
      json?.kind !== "object"
        ? []
        : json.members.map(({ name, key, value }) => {
            const isLiteral = value.kind === "scalar" && value.value !== undefined;
            return {
              name,
              at: key,
              value: isLiteral ? { ...value.inner, text: String(value.value) } : undefined,
              object: json,
            };
          });
    const query = [...url.query, ...pairsOf(valueAfter(/\b(?:params|searchParams)["']?\s*[:=]\s*/))];
    // Code may add to a request in ways that are not read here, so only a body that is shown counts as complete.
    const call = { start, headers: pairsOf(valueAfter(/\bheaders["']?\s*[:=]\s*/)), body, isOpaque: !body };
    // A path that is continued by `+ id` is longer than it looks.
    const isCut = /^["'`]\s*\+/.test(text.slice(url.end, url.end + 8)) && text[url.pathEnd - 1] === "/";
    const segments = isCut ? [...url.segments, { text: "{}", start: url.pathEnd, end: url.pathEnd }] : url.segments;
    return [{ ...url, segments, query, method, isMethodGuessed: false, call, commandEnd: args.end }];
  });
}

export function callsIn(text: string, block: Span): Request[] {
  return [...shellCalls(text, block), ...rawCalls(text, block), ...libraryCalls(text, block)];
}
