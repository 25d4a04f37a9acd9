import { lastAtOrBefore } from "../../support/sorted.js";
import { lineStop, matchesOf } from "../../support/text.js";
import { cached, groupBy, once } from "../../support/values.js";
import { isBlank, linesOf, reachOf, type Span } from "./blocks.js";
import { type Json, readJson } from "./json.js";
import { powershellCalls } from "./powershell-calls.js";
import { formOf, headerOf, shellCalls } from "./shell-calls.js";
import { METHOD, type Pair, pairsIn, pairsOf, type Request, urlsIn } from "./urls.js";

const ANY_METHOD = new RegExp(`(?:${METHOD}) `);
const REQUEST_LINE = new RegExp(`^[ \\t>]*(${METHOD}) +\\S+( +HTTP/[\\d.]+)?\\s*$`);
const LIBRARY_CALL = new RegExp(`\\bfetch\\(|(?<!\\w)\\w+\\$?\\.(${METHOD.toLowerCase()}|request)\\(`, "g");
const QUOTED_METHOD = new RegExp(`["'](${METHOD})["']`, "i");
const ASSIGNMENT = /\b(\w+)\s*:?=\s*(?:json\.dumps\(|JSON\.stringify\()?/g;
const LONGEST_ADDRESS = 2000;

/** Requests written as they go over the wire, with or without the protocol's name. */
function rawCalls(text: string, block: Span): Request[] {
  if (!ANY_METHOD.test(text.slice(block.start, block.end))) return [];
  const lines = linesOf(text, block.start, block.end);
  const requestLines = lines.flatMap((line, i) => {
    const method = REQUEST_LINE.exec(line.text)?.[1];
    return method ? [{ start: line.start, line, i, method }] : [];
  });
  return requestLines.flatMap(({ line, i, method }, n) => {
    const [url] = urlsIn(text, line, "code");
    if (!url) return [];
    let next = i + 1;
    const headers: Pair[] = [];
    for (let one = lines[next]; one && /^\s*[\w-]+: /.test(one.text); one = lines[++next]) {
      headers.push(...headerOf({ ...one, start: one.start + one.indent, text: one.text.trim() }));
    }
    let filled = next;
    while (filled < lines.length && isBlank(lines[filled])) filled++;
    const first = lines[filled];
    const end = reachOf(requestLines, n, block.end);
    const form =
      first && /^\s*[\w.-]+=\S*\s*$/.test(first.text)
        ? formOf(pairsIn(text, { ...first, start: first.start + first.indent }))
        : undefined;
    // Under a GET, what follows is the answer.
    const body = first && /^P/.test(method) ? (form ?? readJson(text, { start: first.start, end })) : undefined;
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
    .matchAll(/(?<!\\)"(?:\\.|[^"\\\n])*"|(?<!\\)'(?:\\.|[^'\\\n])*'|`[^`]*`|[()]/g)) {
    depth += Number(token === "(") - Number(token === ")");
    if (depth === 0) return open + index;
  }
  return limit;
}

/** Finds where a variable was last given a value before an offset, and how far that value may reach. */
function assignmentsIn(text: string, block: Span): (name: string, before: number) => Span | undefined {
  const all = matchesOf(ASSIGNMENT, text.slice(block.start, block.end)).map(({ index, 0: head, 1: name }) => ({
    name,
    start: block.start + index + head.length,
    end: block.end,
  }));
  const data = all.filter(({ start }) => /[{[]/.test(text.charAt(start)));
  for (const [i, one] of data.entries()) one.end = reachOf(data, i, block.end);
  const byName = groupBy(all, ({ name }) => name);
  return (name, before) => {
    const own = byName.get(name) ?? [];
    return own[lastAtOrBefore(own, before, ({ start }) => start)];
  };
}

/** `fetch`, `axios`, `requests`, `httpx` and their like, with arguments given in place or through a variable. */
function libraryCalls(text: string, block: Span): Request[] {
  const source = text.slice(block.start, block.end);
  if (!source.includes("(")) return [];
  const openings = matchesOf(LIBRARY_CALL, source).map(({ index, 0: head, 1: verb }) => ({
    start: block.start + index,
    head,
    verb,
  }));
  const assignments = once(() => assignmentsIn(text, block));
  const values = new Map<number, Json | undefined>();
  return openings.flatMap(({ start, head, verb }, i) => {
    const reach = reachOf(openings, i, block.end);
    const assigned = (name: string | undefined): Span | undefined => (name ? assignments()(name, start) : undefined);
    const args = { start: start + head.length, end: closingParenthesis(text, start + head.length - 1, reach) };
    const written = text.slice(args.start, args.end);
    const valueAfter = (label: RegExp): Json | undefined => {
      const match = label.exec(written);
      if (!match) return undefined;
      const at = args.start + match.index + match[0].length;
      const name = /^[a-z_]\w*/i.exec(text.slice(at, args.end))?.[0];
      const value = name ? assigned(name) : { start: at, end: reach };
      return value && /[{[]/.test(text.charAt(value.start))
        ? cached(values, value.start, () => readJson(text, value, true))
        : undefined;
    };
    const variable = assigned(/^\s*(?:["']\w+["'],\s*)?([a-z_]\w*)\s*(,|$)/i.exec(written)?.[1])?.start;
    const rest = variable === undefined ? "" : text.slice(variable, Math.min(block.end, variable + LONGEST_ADDRESS));
    const address = variable === undefined ? args : { start: variable, end: variable + lineStop(rest, 0) };
    const [url] = urlsIn(text, address, "code").filter(({ host, hasLeadingSlash }) => host ?? hasLeadingSlash);
    // `app.get("/users", handler)` defines a route.
    if (!url || /^(app|router|server)\./.test(head)) return [];
    const named = QUOTED_METHOD.exec(written)?.[1];
    const method = (verb && verb !== "request" ? verb : (named ?? "GET")).toUpperCase();
    const sends = /\b(?:json|data|body)["']?\s*[:=]\s*(?:JSON\.stringify\(|json\.dumps\()?\s*/;
    const body =
      valueAfter(sends) ?? (verb && /^P/.test(method) && !/\w=/.test(written) ? valueAfter(/["'`]\s*,\s*/) : undefined);
    const query = [...url.query, ...pairsOf(valueAfter(/\b(?:params|searchParams)["']?\s*[:=]\s*/))];
    // Code may add to a request in ways that are not read here, so only a body that is shown counts as complete.
    const call = { start, headers: pairsOf(valueAfter(/\bheaders["']?\s*[:=]\s*/)), body, isOpaque: !body };
    // A path that is continued by `+ id` is longer than it looks.
    const isCut = /^["'`]\s*\+/.test(text.slice(url.end, url.end + 8)) && text[url.pathEnd - 1] === "/";
    const segments = isCut ? [...url.segments, { text: "{}", start: url.pathEnd, end: url.pathEnd }] : url.segments;
    return [{ ...url, segments, query, method, isMethodGuessed: false, call, commandEnd: args.end }];
  });
}

export function callsIn(text: string, block: Span, language = ""): Request[] {
  return [
    ...shellCalls(text, block, language),
    ...powershellCalls(text, block),
    ...rawCalls(text, block),
    ...libraryCalls(text, block),
  ];
}
