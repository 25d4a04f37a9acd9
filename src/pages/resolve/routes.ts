import type { Api, Endpoint } from "../../contract/api.js";
import { escapeRegExp } from "../../support/text.js";
import { cached, groupBy, unique } from "../../support/values.js";
import { isVariable, type Url } from "../read/urls.js";

interface Route {
  path: string;
  segments: string[];
  patterns: (RegExp | undefined)[];
  endpoints: Endpoint[];
}

export interface RouteMatch {
  path: string;
  /** Every method's operation at that path. */
  endpoints: Endpoint[];
  /** The URL's segments from this one on are the path's, from `skipped` on. */
  from: number;
  skipped: number;
  /** How many fixed segments agree. */
  literals: number;
  /** Something unknown stands before the path, as behind a proxy. */
  hasForeignPrefix: boolean;
}

const STAND_IN_HOST =
  /^(localhost|[\d.]+|\[.*|[^.]*|(.*\.)?(example(\.\w+)?|local|localhost|test|internal|invalid|domain(\.com)?|svc|(your|my)-?\w+\.\w+))$/i;
/** Hosts that serve pages for people, whatever their domain. */
export const SITE_HOST = /^(docs?|www|app|blog|dashboard|console|developers?)\./i;
/** APIs that many guides call beside their own, with paths as common as `/users` and `/customers`. */
const WELL_KNOWN =
  /(^|\.)(stripe|github|gitlab|slack|twilio|sendgrid|openai|anthropic|googleapis|paypal|myshopify|auth0|okta|cloudflare|discord|notion|microsoft)\.com$/;
const isApiPrefix = (segment: string): boolean => /^(api|rest|v\d[\w.]*)$/.test(segment);

export const segmentsOf = (path: string): string[] =>
  path
    .replace(/[?#].*/, "")
    .split("/")
    .filter(Boolean);

/** Matches URLs against a contract's paths. */
export class Routes {
  private readonly routes: Route[];
  /** By the last segment; those that end in a placeholder, by the one before it, or under "". */
  private readonly byEnd: Map<string, Route[]>;
  private readonly matches = new WeakMap<Url, RouteMatch | undefined>();
  private readonly order: Map<Route, number>;
  private readonly bases: string[][];
  private readonly hosts: string[];
  /** Each server's host with its port. */
  private readonly addresses: string[];

  constructor(api: Api) {
    const byPath = groupBy(
      api.endpoints.filter((endpoint) => !endpoint.isWebhook),
      (endpoint) => endpoint.path,
    );
    this.routes = [...byPath].map(([path, endpoints]) => {
      const segments = segmentsOf(path);
      const toPattern = (segment: string): RegExp =>
        new RegExp(
          `^${segment
            .split(/\{[^}]*\}/)
            .map(escapeRegExp)
            .join(".+")}$`,
        );
      return {
        path,
        segments,
        endpoints,
        patterns: segments.map((segment) => (segment.includes("{") ? toPattern(segment) : undefined)),
      };
    });
    this.order = new Map(this.routes.map((route, i) => [route, i]));
    this.byEnd = groupBy(this.routes, ({ segments }) => {
      const [last = "", before = "{"] = segments.toReversed();
      return last.includes("{") ? (before.includes("{") || isApiPrefix(before) ? "" : `${before}/`) : last;
    });
    const parts = api.servers.map((url) => /^(?:[^/]*\/\/([^/]*))?(.*)$/.exec(url) ?? []);
    this.bases = parts.map(([, , path = ""]) => segmentsOf(path));
    this.hosts = parts
      .flatMap(([, host]) => (host ? host.replace(/:.*/, "").toLowerCase() : []))
      .filter((host) => !STAND_IN_HOST.test(host) || /\.test$|\..*\.example$/.test(host));
    this.addresses = parts.flatMap(([, address]) => address?.toLowerCase() ?? []);
  }

  /** `own` is one of the spec's servers; `stand-in` is none, a variable, or a name such as localhost or example.com. */
  hostKind({ host }: Url): "own" | "stand-in" | "unknown" | "other" {
    const name = host?.replace(/:[^\]]*$/, "").toLowerCase() ?? "";
    const domain = (one: string): string => one.split(".").slice(-2).join(".");
    if (
      this.hosts.some(
        (own) => own === name || (domain(own) === domain(name) && !SITE_HOST.test(name) && domain(name) !== name),
      )
    )
      return "own";
    if (STAND_IN_HOST.test(name) || isVariable(host ?? "")) return "stand-in";
    return this.hosts.length > 0 || WELL_KNOWN.test(name) ? "other" : "unknown";
  }

  isServer({ host }: Url): boolean {
    return this.addresses.includes(host?.toLowerCase() ?? "");
  }

  /** Undefined when it names another version than the spec's servers do. */
  private isForeign(prefix: string[]): boolean | undefined {
    const fits = (base: string[]): boolean =>
      prefix.every((segment, i) => [segment, "{"].some((start) => base.at(i - prefix.length)?.startsWith(start)));
    if (prefix.length === 0 || this.bases.some(fits)) return false;
    const versions = this.bases.flat().filter((segment) => /^v\d/.test(segment));
    const version = prefix.findLast((segment) => /^v\d/.test(segment));
    if (version && versions.length > 0 && !versions.includes(version)) return undefined;
    return !prefix.every((segment) => isApiPrefix(segment) || isVariable(segment));
  }

  private fit(route: Route, texts: string[], skipped: number): RouteMatch | undefined {
    const from = texts.length - (route.segments.length - skipped);
    if (from < 0 || from === texts.length || (skipped > 0 && from > 0)) return undefined;
    let literals = 0;
    for (let i = route.segments.length - 1; i >= skipped; i--) {
      const [text = "", pattern] = [texts[from + i - skipped], route.patterns[i]];
      if (pattern ? !pattern.test(text) : text !== route.segments[i]) return undefined;
      literals += Number(pattern?.source !== "^.+$");
    }
    const hasForeignPrefix = this.isForeign(texts.slice(0, from));
    return hasForeignPrefix === undefined
      ? undefined
      : { path: route.path, endpoints: route.endpoints, from, skipped, literals, hasForeignPrefix };
  }

  /** The path that the URL ends in. Docs may leave out a leading `/api/v1`. */
  match(url: Url): RouteMatch | undefined {
    return cached(this.matches, url, () => this.bestMatch(url));
  }

  private bestMatch(url: Url): RouteMatch | undefined {
    const texts = url.segments.map((segment) => segment.text);
    const routes = unique([texts.at(-1) ?? "", `${texts.at(-2)}/`, ""])
      .flatMap((end) => this.byEnd.get(end) ?? [])
      .sort((a, b) => (this.order.get(a) ?? 0) - (this.order.get(b) ?? 0));
    const matches = routes.flatMap((route) => {
      const optional = route.segments.findIndex((segment) => !isApiPrefix(segment));
      const skips = url.host === undefined || isVariable(url.host) ? Math.max(0, optional) : 0;
      return Array.from({ length: skips + 1 }, (_, skipped) => this.fit(route, texts, skipped) ?? []).flat();
    });
    const hasMethod = (one: RouteMatch): number => Number(one.endpoints.some(({ method }) => method === url.method));
    const slash = (one: RouteMatch): number =>
      Number(one.path.endsWith("/") === url.pathEnd > (url.segments.at(-1)?.end ?? 0));
    return matches.sort(
      (a, b) =>
        Number(a.hasForeignPrefix) - Number(b.hasForeignPrefix) ||
        a.skipped - b.skipped ||
        b.literals - a.literals ||
        hasMethod(b) - hasMethod(a) ||
        slash(b) - slash(a),
    )[0];
  }

  /** Prose often says `PUT /users` for `PUT /users/{id}`. */
  isStartOfPath({ segments: written }: Url): boolean {
    return this.routes.some(({ segments }) =>
      written.every(({ text }, i) => text === segments[i] || segments[i]?.includes("{")),
    );
  }

  /** Whether a URL that matches nothing is made like this API's paths, and is not just the start of one. */
  isNearMiss(url: Url): boolean {
    const texts = url.segments.map(({ text }) => text);
    if (/\.[a-z]{2,5}$|\*|\.\.\./.test(texts.at(-1) ?? "")) return false;
    const starts = texts.flatMap((text, i) =>
      this.routes.some(({ segments }) => segments[0] === text && !isApiPrefix(text)) || (i === 0 && isApiPrefix(text))
        ? [texts.slice(i)]
        : [],
    );
    const [path] = starts;
    const agreed = ({ segments }: Route): number =>
      (path ?? []).findIndex((text, i) => text !== segments[i] && !segments[i]?.includes("{"));
    if (!path || this.routes.some((route) => agreed(route) < 0)) return false;
    const fixed = (route: Route): number =>
      route.segments.slice(0, agreed(route)).filter((one) => !one.includes("{") && !isApiPrefix(one)).length;
    const known = new Set(this.routes.flatMap(({ segments }) => segments));
    return this.routes.some(
      (route) => fixed(route) >= 2 || (fixed(route) === 1 && path.filter((text) => known.has(text)).length >= 3),
    );
  }

  /** Whether a URL that matches nothing still starts like this API's paths. */
  sharesStart(url: Url): boolean {
    const telling = (segments: string[]): string | undefined =>
      segments.find((one) => !isApiPrefix(one) && !this.bases.flat().includes(one));
    const first = telling(url.segments.map((segment) => segment.text));
    return first !== undefined && this.routes.some((route) => telling(route.segments) === first);
  }
}
