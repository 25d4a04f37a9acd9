import { split } from "../../../support/values.js";
import { type Operation, withoutPlaceholders } from "../read/operations.js";
import { basesOf } from "../read/servers.js";

/** What the paths started with before and after, where the server's URL took the difference. One of them is empty. */
export interface Shift {
  from: string;
  to: string;
}

export interface KeptRoute {
  old: Operation;
  now: Operation;
  shift?: Shift;
}

export interface PairedRoutes {
  /** Called at the same URL as before, but for a change of server. */
  kept: KeptRoute[];
  /** Written as before, under a server whose URL has taken or given a prefix. */
  leftBehind: KeptRoute[];
  removed: Operation[];
  added: Operation[];
}

/** `/:id` and `/<id>` are how routers write a placeholder, and some exporters copy them. */
const outlineOf = (path: string): string => withoutPlaceholders(path).replace(/(?<=\/)(:\w+|<[\w:]+>)(?=\/|$)/g, "{}");

export const isSameRoute = (a: string, b: string): boolean => outlineOf(a) === outlineOf(b);

const urlOf = (base: string, path: string): string => (base !== "" && path === "/" ? base : base + path);
const callsOf = (one: Operation): string[] =>
  basesOf(one).map((base) => `${one.method} ${outlineOf(urlOf(base, one.path))}`);

function shiftBetween(old: string, now: string): Shift {
  const [before = [], after = []] = [old, now].map((path) => (path === "/" ? [""] : path.split("/")));
  const prefixOf = (own: string[], other: string[]): string =>
    own.slice(0, 1 + Math.max(0, own.length - other.length)).join("/");
  return { from: prefixOf(before, after), to: prefixOf(after, before) };
}

/** The operations whose server's path and own path are divided anew, and together say what they did. */
function shiftedRoutes(old: Operation[], now: Operation[]): KeptRoute[] {
  const byName = new Map(now.map((one) => [one.name, one]));
  const hasSameBase = (one: Operation): boolean => {
    const namesake = byName.get(one.name);
    return namesake !== undefined && basesOf(namesake).some((base) => basesOf(one).includes(base));
  };
  const open = old.filter((one) => one.kind === "path" && !hasSameBase(one));
  if (open.length === 0) return [];
  const taken = new Set(old.filter(hasSameBase).map(({ name }) => name));
  const byCall = new Map(
    now
      .filter(({ kind, name }) => kind === "path" && !taken.has(name))
      .flatMap((one) => callsOf(one).map((call) => [call, one] as const)),
  );
  return open.flatMap((one) => {
    const partner = callsOf(one)
      .map((call) => byCall.get(call))
      .find((other) => other && !taken.has(other.name));
    if (!partner || isSameRoute(one.path, partner.path)) return [];
    taken.add(partner.name);
    return { old: one, now: partner, shift: shiftBetween(one.path, partner.path) };
  });
}

function byOutline(entries: [string, Operation][]): Map<string, Operation> {
  const keyed = new Map<string, Operation>();
  for (const [name, one] of entries) keyed.set(keyed.has(outlineOf(name)) ? name : outlineOf(name), one);
  return keyed;
}

/** Pairs operations by the URL that a client calls, and then by how they are written. */
export function pairRoutes(old: Operation[], now: Operation[]): PairedRoutes {
  const shifted = shiftedRoutes(old, now);
  const paired = new Set(shifted.flatMap((route) => [route.old, route.now]));
  const named = (all: Operation[]): Map<string, Operation> =>
    new Map(all.filter((one) => !paired.has(one)).map((one) => [one.name, one]));
  const exact = split(named(old), named(now));
  const loose = split(byOutline(exact.removed), byOutline(exact.added));
  const serversKey = (route: KeptRoute): string => `${basesOf(route.old)} ${basesOf(route.now)}`;
  const shifts = new Set(shifted.map(serversKey));
  const routes: PairedRoutes = {
    kept: shifted,
    leftBehind: [],
    removed: loose.removed.map(([, one]) => one),
    added: loose.added.map(([, one]) => one),
  };
  for (const [, before, after] of [...exact.kept, ...loose.kept]) {
    const route = { old: before, now: after };
    const isShifted = shifts.size > 0 && before.kind === "path" && shifts.has(serversKey(route));
    const isReached = (): boolean => callsOf(before).some((call) => callsOf(after).includes(call));
    if (isShifted && !isReached()) routes.leftBehind.push(route);
    else routes.kept.push(route);
  }
  return routes;
}

/**
 * The path of `now` under the server of `old`, which is what a page must write in place of the old path. Undefined
 * when the old server has a prefix that the new URL lacks.
 */
export function pathUnderOldServer(old: Operation, now: Operation): string | undefined {
  const [before, after] = [basesOf(old), basesOf(now)];
  const [[from = ""], [to = ""]] = [before, after];
  const isNested = `${from}/`.startsWith(`${to}/`) || `${to}/`.startsWith(`${from}/`);
  if (!isNested || before.some((base) => after.includes(base))) return now.path;
  const url = urlOf(to, now.path);
  return `${url}/`.startsWith(`${from}/`) ? url.slice(from.length) || "/" : undefined;
}
