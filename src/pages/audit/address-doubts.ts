import { lastAtOrBefore } from "../../support/sorted.js";
import type { Url } from "../read/urls.js";
import type { Mention } from "../resolve/mention.js";
import type { Doubt } from "./fault.js";
import type { PageReading } from "./reading.js";

/** What most applications serve and few specs list. */
const NOT_A_RESOURCE =
  /^(your|my)|^(\.well-known|(web)?hooks?|callbacks?|health\w*|ready\w*|live\w*|ping|metrics|version|docs?|graphql|oauth2?|auth|authorize|token|login|logout|mcp|sse|ws|path|endpoint|foo|example|swagger.*|openapi.*)$|\.\w+$/i;
const THE_READERS = /\b(your|their|own|third-party|external|upstream)\b/i;
const DEFINES_ROUTE = /\b(app|router|server|fastify|route|bp)\.(get|post|put|patch|delete|route)\(\s*f?["'`]$/i;
const API_PREFIX = /^(\/(api|rest|v\d[\w.]*)(?=\/))*/;

const pathOf = ({ segments }: Url): string => segments.map(({ text }) => `/${text}`).join("");
const baseOf = (url: Url): string => `${url.host ?? ""}${API_PREFIX.exec(pathOf(url))?.[0]}`;
const leadUpTo = ({ start }: Url, { claims: { text } }: PageReading): string =>
  text.slice(Math.max(0, start - 120), start).replace(/^[\s\S]*[\r\n]/, "");
const strayUrl = (mention: Mention): Url | undefined => (mention.kind === "stray" ? mention.url : undefined);

/** The start of a path, such as `/v1/refunds`, if none of the API's paths starts so. */
export function unknownResource(url: Url, { resolver }: PageReading): string | undefined {
  const [path, prefix = ""] = [pathOf(url), API_PREFIX.exec(pathOf(url))?.[0]];
  return resolver.routes.sharesStart(url) ? undefined : `${prefix}/${path.slice(prefix.length).split("/")[1] ?? ""}`;
}

/** A sample of the reader's own server names paths, and calls none. */
export function isReadersRoute(mention: Mention, page: PageReading): boolean {
  const url = strayUrl(mention);
  return url !== undefined && DEFINES_ROUTE.test(leadUpTo(url, page));
}

/**
 * A request whose path shares nothing with the API's is still meant for it when it goes to one of the spec's servers,
 * or to the address at which the same page calls the API.
 */
export function isInvented(mention: Mention, page: PageReading): boolean {
  const url = mention.evidence === "weak" ? strayUrl(mention) : undefined;
  if (!url || url.segments.length === 0 || url.segments.some(({ text }) => NOT_A_RESOURCE.test(text))) return false;
  const before = leadUpTo(url, page);
  if (!url.call && url.host === undefined && (!url.hasLeadingSlash || THE_READERS.test(before))) return false;
  // A program's relative URL goes to its own backend.
  if (url.call && url.host === undefined && !/^\s*[A-Z]+ /.test(before)) return false;
  return page.resolver.routes.isServer(url) || page.calls.some((call) => baseOf(call.url) === baseOf(url));
}

const aboutUrl = (reason: string, holds: (url: Url, page: PageReading) => boolean): Doubt => ({
  reason,
  holds(mention, page) {
    const url = strayUrl(mention);
    return url !== undefined && holds(url, page);
  },
});

const isProvenHost = (url: Url, { resolver, calls }: PageReading): boolean =>
  resolver.routes.isServer(url) || calls.some((call) => call.url.host === url.host);

/** Why a request to a path that the spec lacks may be right. */
export const ADDRESS_DOUBTS: Doubt[] = [
  aboutUrl(
    "the host may be another service's",
    (url, page) =>
      !isProvenHost(url, page) &&
      (/^(your|my)[\w-]*\./i.test(url.host ?? "") ||
        (page.resolver.routes.hostKind(url) === "own" && !/\bapi\b/.test(url.host ?? ""))),
  ),
  aboutUrl(
    "the spec has it under a prefix, which another deployment may leave out",
    (url, page) =>
      !isProvenHost(url, page) &&
      page.api.endpoints.some(({ path }) => path !== pathOf(url) && path.replace(API_PREFIX, "") === pathOf(url)),
  ),
  aboutUrl(
    "specs often leave out where a browser or another service is sent",
    (url) => !url.call && url.segments.some(({ text }) => /^(oauth2?|callback|authorize)$/.test(text)),
  ),
  aboutUrl("servers answer HEAD and OPTIONS where no spec lists them", ({ method }) =>
    /^(HEAD|OPTIONS)$/.test(method ?? ""),
  ),
  aboutUrl("a diagram often shortens paths", ({ start }, { claims: { blocks } }) => {
    const block = blocks[lastAtOrBefore(blocks, start, (one) => one.start)];
    return block?.kind === "code" && /^(mermaid|plantuml|d2)$/.test(block.language);
  }),
  aboutUrl(
    "a sentence often leaves out the id at the end",
    (url, { api }) =>
      !url.call &&
      api.endpoints.some(
        ({ method, path }) => method === url.method && path.replace(/\/\{[^}]*\}\/?$/, "") === pathOf(url),
      ),
  ),
  {
    reason: "the path may be another operation's, with a word where this one has an id",
    holds: (mention, { calls }) =>
      mention.kind === "stray" &&
      mention.owner?.kind === "parameters" &&
      calls.some(
        ({ url, match }) =>
          url.method === undefined &&
          url.query.some(({ at }) => at.start === mention.start) &&
          match.path.endsWith("}") &&
          /^[a-z-]+$/.test(url.segments.at(-1)?.text ?? ""),
      ),
  },
];
