import type { Endpoint } from "../../contract/api.js";
import { literalOf } from "../read/json.js";
import { isDistinctive } from "../read/names.js";
import { isVariable, type Pair, type Url } from "../read/urls.js";
import type { Context } from "./context.js";
import { walkData } from "./data.js";
import type { Strength } from "./mention.js";
import { type RouteMatch, type Routes, SITE_HOST } from "./routes.js";
import { below, elementOf, endpointSpot, type Spot } from "./spots.js";

/** Whose a URL is when another of the project's contracts has its path too. */
export type Claimant = "ours" | "theirs" | "either";

const FILE_WORDS = /\b(director(y|ies)|folders?|files?|mount\w*|volumes?|pages?)\b/i;

const isMethodWritten = (url: Url): boolean => url.method !== undefined && !url.isMethodGuessed;

const baseOf = ({ host, segments }: Url, { from }: RouteMatch): string =>
  [host, ...segments.slice(0, from).map(({ text }) => text)].join("/");

/** Whether the page calls a longer path of this API behind the same proxy prefix. */
function isProvenBase({ claims }: Context, routes: Routes, url: Url, match: RouteMatch): boolean {
  return claims.urls.some((other) => {
    const theirs = other.call && routes.match(other);
    return theirs && theirs.literals >= 2 && baseOf(other, theirs) === baseOf(url, match);
  });
}

/** Undefined when the URL only looks like the path: a link to a page, a file, or another service's address. */
function evidenceFor(context: Context, routes: Routes, url: Url, match: RouteMatch): Strength | undefined {
  const { claims } = context;
  const { literals, hasForeignPrefix } = match;
  // A host that the spec does not list is still this API's when the page calls several of its paths there.
  const pathsThere = (): number =>
    new Set(claims.urls.flatMap((other) => (other.call && other.host === url.host && routes.match(other)?.path) || []))
      .size;
  const host = routes.hostKind(url) === "other" && pathsThere() > 1 ? "unknown" : routes.hostKind(url);
  const hasMethod = url.method !== undefined && match.endpoints.some(({ method }) => method === url.method);
  const isRequest = url.call !== undefined || (hasMethod && !url.isMethodGuessed);
  if (host === "other") return literals >= 3 && !hasForeignPrefix && url.setting !== "link" ? "name" : undefined;
  const isTooShort = literals < 2 || (literals === 2 && !isRequest && !url.host);
  if (hasForeignPrefix && isTooShort && !(isRequest && literals > 0 && isProvenBase(context, routes, url, match)))
    return undefined;
  const mayBePage = host === "unknown" || (host === "stand-in" && match.from === 0 && SITE_HOST.test(url.host ?? ""));
  if (mayBePage && !isRequest && !/\bapi\b/.test(url.host ?? "") && (literals < 2 || url.setting === "link"))
    return undefined;
  if (literals === 0) return isRequest && match.from === 0 ? "page" : undefined;
  if (isRequest) return "direct";
  if (url.host) return url.setting === "link" && hasForeignPrefix && literals < 3 ? undefined : "tied";
  if (url.setting === "link" || (!url.hasLeadingSlash && url.setting !== "styled")) return undefined;
  if (
    literals >= 2 ||
    hasMethod ||
    isMethodWritten(url) ||
    url.query.length > 0 ||
    url.segments.some(({ text }) => isVariable(text))
  )
    return "near";
  const around = claims.text.slice(Math.max(0, url.start - 24), url.end + 24);
  // `orders/old` is a folder as easily as an order.
  if (!url.hasLeadingSlash && url.segments.length > literals) return undefined;
  if (url.setting === "code" || FILE_WORDS.test(around)) return undefined;
  return url.setting === "styled" || /endpoint|route|resource|API/.test(around) || isDistinctive(match.path)
    ? "page"
    : "weak";
}

function notePairs(context: Context, pairs: Pair[], location: string, owners: Spot[], evidence: Strength): void {
  for (const { name, at, value, object } of pairs) {
    const spots = owners
      .flatMap((owner) => below(owner, "field", name) ?? [])
      .filter((spot) => spot.field?.location === location);
    if (spots.length > 0) context.mentions.push({ kind: "name", ...at, spots, evidence, ...(object && { object }) });
    else if (
      location === "query" &&
      !owners.some((owner) => [...(owner.type?.fields().keys() ?? [])].some((known) => known.startsWith(name)))
    ) {
      context.mentions.push({ kind: "stray", ...at, name, owner: owners[0], evidence });
    }
    if (spots.length === 0 || !value || literalOf(value.text, true) === undefined || /[,%]/.test(value.text)) continue;
    const span = { start: value.start, end: value.end };
    const values = spots.flatMap((spot) => below(elementOf(spot), "value", value.text) ?? []);
    if (values.length > 0) context.mentions.push({ kind: "name", ...span, spots: values, evidence });
    context.mentions.push({
      kind: "value",
      ...span,
      spots: spots.map(elementOf),
      value: value.text,
      isText: true,
      evidence,
    });
  }
}

function noteRequest(context: Context, url: Url, endpoints: Endpoint[], evidence: Strength): void {
  const { call } = url;
  const parameters = endpoints.flatMap((endpoint) => endpointSpot(endpoint, "parameters") ?? []);
  notePairs(context, url.query, "query", parameters, evidence);
  if (!call) return;
  notePairs(context, call.headers, "header", parameters, evidence);
  const bodies = endpoints.flatMap((endpoint) => endpointSpot(endpoint, "request") ?? []);
  const at = { start: call.start, end: call.start };
  if (call.body) walkData(context, call.body, bodies, { evidence, requestAt: call.start });
  if (call.isOpaque) return;
  const names = new Set([...url.query.map(({ name }) => name), ...call.headers.map(({ name }) => name.toLowerCase())]);
  context.mentions.push({ kind: "request", ...at, spots: parameters, names, evidence });
  if (!call.body && bodies.length > 0)
    context.mentions.push({ kind: "request", ...at, spots: bodies, names: new Set(), evidence });
}

/** The operations at a matched path that the URL means. */
export function meantBy(url: Url, match: RouteMatch): Endpoint[] {
  const exact = match.endpoints.filter(({ method }) => method === url.method);
  return exact.length > 0 ? exact : match.endpoints;
}

export function resolveUrl(context: Context, routes: Routes, url: Url, claimant: Claimant): void {
  if (claimant === "theirs") {
    context.ties.push({ offset: url.start, endpoints: [], isCall: url.call !== undefined });
    return;
  }
  const match = routes.match(url);
  const evidence = match && evidenceFor(context, routes, url, match);
  const path = { start: url.segments[match?.from ?? 0]?.start ?? url.start, end: url.pathEnd };
  const isRequest = url.call !== undefined || isMethodWritten(url);
  if (!match || !evidence) {
    if (url.call) context.ties.push({ offset: url.start, endpoints: [], isCall: true });
    const host = routes.hostKind(url);
    const isAddress =
      (url.host !== undefined || url.setting === "styled" || url.setting === "data") && routes.isNearMiss(url);
    if ((isRequest || isAddress) && (host === "own" || host === "stand-in")) {
      const name = `${isRequest ? `${url.method} ` : ""}/${url.segments.map(({ text }) => text).join("/")}`;
      context.mentions.push({
        kind: "stray",
        ...path,
        name,
        owner: undefined,
        url,
        isDoubtful: !url.call && routes.isStartOfPath(url),
        evidence: host === "own" ? "direct" : routes.sharesStart(url) || isAddress ? "near" : "weak",
      });
    }
    return;
  }
  const endpoints = meantBy(url, match);
  context.mentions.push({ kind: "endpoint", ...path, url, match, endpoints, evidence });
  if (url.setting !== "data" && evidence !== "weak")
    context.ties.push({
      offset: url.start,
      endpoints,
      isCall: url.call !== undefined,
      isShared: claimant === "either",
    });
  if (isRequest && !endpoints.some(({ method }) => method === url.method)) {
    context.mentions.push({
      kind: "stray",
      ...path,
      name: `${url.method} ${match.path.replace(/\{[^}]*\}$/, (id) => /^[a-z-]+$/.exec(url.segments.at(-1)?.text ?? "")?.[0] ?? id)}`,
      owner: undefined,
      url,
      evidence,
    });
  } else noteRequest(context, url, endpoints, claimant === "either" ? "weak" : evidence);
}
