import { lastAtOrBefore } from "../../support/sorted.js";
import { matchesOf, withoutLoneCr } from "../../support/text.js";
import { type Block, blankOut, covering, type Layout, linesOf, type Span } from "./blocks.js";
import { callsIn } from "./calls.js";
import { type Markup, unescaped } from "./escapes.js";
import { type Json, readJson } from "./json.js";
import { readMarkdown } from "./markdown.js";
import { readRst } from "./rst.js";
import { type Term, termsOf } from "./terms.js";
import { type Url, urlsIn } from "./urls.js";
import { readYamlExample } from "./yaml.js";

export interface Section extends Span {
  level: number;
  title: string;
  parent: Section | undefined;
}

/** Data that a page shows on its own, outside a request. */
export interface Example {
  json: Json;
  block: Block;
  isYaml: boolean;
}

/** All that a page says which may be about an API. No contract has been consulted yet. */
export interface Claims extends Layout {
  file: string;
  /** As it is saved, comments and all. */
  page: string;
  /** In order; each ends where the next heading starts. */
  sections: Section[];
  urls: Url[];
  examples: Example[];
  terms: Term[];
  statuses: (Span & { status: string })[];
}

const DATA_LANGUAGE =
  /^(|json\w*|js|javascript|ts|typescript|text|txt|plain\w*|none|output|console|shell.*|sh|bash|zsh|http|py|python)$/;
const STATUS =
  /(?:HTTP\/[\d.]+ +|\b(?:status(?: ?code)?|HTTP|returns?|responds?|answers?|replies|response(?: code)?)(?: (?:with|of|is|an?|code|status)){0,5}[ :(]+[`*"]*|:(?:status|code|statuscode) |`(?=[23]0\d`)|\| *(?=20\d *\|))([1-5]\d\d)\b(?![.,]\d| (?:items|results|rows|records|entries|characters|bytes|ms))|\b([1-5]\d\d)[`*]* +[`*(]*(?:OK|Created|Accepted|No Content|Found|See Other|Moved Permanently|response|status)\b/dgi;

function sectionsOf({ text, blocks }: Layout): Section[] {
  const sections: Section[] = [
    {
      start: 0,
      end: text.length,
      level: 0,
      title: /^title:(.*)$/m.exec(text.slice(0, 2000))?.[1] ?? "",
      parent: undefined,
    },
  ];
  for (const block of blocks) {
    if (block.kind !== "heading") continue;
    let parent = sections.at(-1) as Section;
    parent.end = block.start;
    while (parent.parent && parent.level >= block.level) parent = parent.parent;
    sections.push({
      start: block.start,
      end: text.length,
      level: block.level,
      title: text.slice(block.start, block.end),
      parent,
    });
  }
  return sections;
}

export function sectionAt({ sections }: Pick<Claims, "sections">, offset: number): Section {
  return sections[lastAtOrBefore(sections, offset, ({ start }) => start)] as Section;
}

/** Data that starts a line, outside the block's requests: a whole block of it, or a command's output. */
function examplesIn(text: string, block: Block & { kind: "code" }, requests: Span[]): Json[] {
  if (/^ya?ml$/.test(block.language)) return [readYamlExample(text, block) ?? []].flat();
  if (!DATA_LANGUAGE.test(block.language)) return [];
  const isProgram = /^(js|javascript|ts|typescript|py|python)$/.test(block.language);
  const found: Json[] = [];
  const isInRequest = covering(requests);
  for (const line of linesOf(text, block.start, block.end)) {
    const start = line.start + line.indent;
    if (start < (found.at(-1)?.end ?? 0) || isInRequest(start)) continue;
    const json = /^[{["]/.test(line.text.trim()) ? readJson(text, { start, end: block.end }) : undefined;
    if (json) found.push(json);
    else if (isProgram && !/^(\/\/|#|$)/.test(line.text.trim())) break;
  }
  return found;
}

/** Adds the requests, and the URLs that are not those of the requests again. */
function addUrls(claims: Claims, calls: readonly Url[], urls: readonly Url[]): void {
  const isInCall = covering(calls.map(({ start, pathEnd }) => ({ start, end: pathEnd })));
  for (const call of calls) claims.urls.push(call);
  for (const url of urls) if (!isInCall(url.pathEnd - 1)) claims.urls.push(url);
}

function readCode(claims: Claims, block: Block & { kind: "code" }): void {
  const { text } = claims;
  const calls = [block.info, block].flatMap((span) =>
    span.start < span.end ? callsIn(text, span, block.language) : [],
  );
  const examples = examplesIn(
    text,
    block,
    calls.map(({ call, commandEnd }) => ({ start: call.start, end: commandEnd })),
  );
  const isInData = covering([...examples, ...calls.flatMap(({ call }) => call.body ?? [])]);
  const urls = [...urlsIn(text, block.info, "styled"), ...urlsIn(text, block, "code")];
  for (const url of urls) if (isInData(url.start)) url.setting = "data";
  addUrls(claims, calls, urls);
  for (const json of examples) claims.examples.push({ json, block, isYaml: /^ya?ml$/.test(block.language) });
}

const INLINE_CODE = /`((?:\$? ?curl(?:\.exe)? |Invoke-\w+ )[^`]+|\{[^`:]*:[^`]*\})`/g;

function readProse(claims: Claims, block: Block, markup: Markup): void {
  const { text } = claims;
  const source = text.slice(block.start, block.end);
  const inline = matchesOf(INLINE_CODE, source).map(({ index, 0: all }) => ({
    start: block.start + index + 1,
    end: block.start + index + all.length - 1,
  }));
  for (const json of inline.flatMap((span) => readJson(text, span) ?? []))
    claims.examples.push({ json, block, isYaml: false });
  if (!/[/&]/.test(source)) return;
  const setting = block.kind === "prose" ? "prose" : "styled";
  const plain = block.kind === "front-matter" ? undefined : unescaped(text, block, markup);
  addUrls(
    claims,
    inline.flatMap((span) => callsIn(text, span)),
    plain
      ? urlsIn(plain.text, { start: 0, end: plain.text.length }, setting).map((url) => plain.urlOnPage(url))
      : urlsIn(text, block, setting),
  );
}

function layoutOf(markup: Markup, page: string): Layout {
  try {
    return markup === "rst" ? readRst(page) : readMarkdown(page);
  } catch {
    // As plain paragraphs, its URLs and inline code are still read.
    const blocks = [...page.matchAll(/\S.*(?:\r?\n.*\S.*)*/g)].map(
      ({ index, 0: all }): Block => ({ kind: "prose", start: index, end: index + all.length }),
    );
    return { text: page, blocks };
  }
}

// Inlined images and minified data are never claims, and patterns are slow on them.
const BLOB = /(?<![^\s"'`,])[^\s"'`,]{2000,}/g;

function hasLongLine(page: string): boolean {
  let start = 0;
  for (let end = page.indexOf("\n"); end >= 0 && end - start < 2000; end = page.indexOf("\n", start)) start = end + 1;
  return page.length - start >= 2000;
}

const markupOf = (file: string): Markup => (/\.rst$/i.test(file) ? "rst" : "markdown");

export function readLayout(file: string, saved: string): Layout {
  const page = withoutLoneCr(saved);
  const blobs = hasLongLine(page) ? matchesOf(BLOB, page) : [];
  return layoutOf(
    markupOf(file),
    blankOut(
      page,
      blobs.map(({ index, 0: all }) => ({ start: index, end: index + all.length })),
    ),
  );
}

export function readClaims(file: string, saved: string): Claims {
  const [markup, layout] = [markupOf(file), readLayout(file, saved)];
  const sections = sectionsOf(layout);
  const terms = termsOf(layout, markup, (offset) => sectionAt({ sections }, offset).start);
  const statuses = matchesOf(STATUS, layout.text).map((match) => {
    const [start = 0, end = 0] = match.indices?.[1] ?? match.indices?.[2] ?? [];
    return { start, end, status: match[1] ?? match[2] ?? "" };
  });
  const claims: Claims = { ...layout, file, page: saved, sections, urls: [], examples: [], terms, statuses };
  for (const block of layout.blocks) {
    try {
      if (block.kind === "code") readCode(claims, block);
      else readProse(claims, block, markup);
    } catch {
      // A block that a parser rejects still has its URLs.
      addUrls(claims, [], urlsIn(layout.text, block, "code"));
    }
  }
  claims.urls.sort((a, b) => a.start - b.start);
  return claims;
}
