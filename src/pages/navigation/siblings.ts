import type { Endpoint } from "../../contract/api.js";
import { groupBy, unique } from "../../support/values.js";
import { resourcesOf } from "./words.js";

/** An operation, and one page or entry that it has. */
export interface Documented<T> {
  endpoint: Endpoint;
  by: T;
}

export interface Kin<T> {
  /** The nearest first. */
  all: Documented<T>[];
  /** Those that no other is nearer than. */
  nearest: Documented<T>[];
  /** False when the operation starts a topic, and these are just all the others. */
  isRelated: boolean;
}

function sharedSteps(a: Endpoint, b: Endpoint): number {
  const [ours, theirs] = [resourcesOf(a), resourcesOf(b)];
  const first = ours.findIndex((step, i) => step !== theirs[i]);
  return first < 0 ? ours.length : first;
}

/**
 * The documented operations that a new one should be like: those of its tag, else of its resource, else all.
 * Undefined where the site documents only a few of those.
 */
export function kinOf<T>(
  endpoint: Endpoint,
  established: readonly Endpoint[],
  documented: readonly Documented<T>[],
): Kin<T> | undefined {
  if (documented.length < 2) return undefined;
  const peers = established.filter(({ isWebhook }) => isWebhook === endpoint.isWebhook);
  const [tag] = endpoint.tags;
  const tagged = tag === undefined ? [] : peers.filter(({ tags }) => tags[0] === tag);
  const atPath = (some: Endpoint[]): Endpoint[] => some.filter((one) => sharedSteps(endpoint, one) > 0);
  const related = [atPath(tagged), tagged, atPath(peers)].find(({ length }) => length > 0);
  const circle = new Set(related ?? peers);
  const own = documented.filter((one) => circle.has(one.endpoint));
  const countOf = (some: readonly Documented<T>[]): number => unique(some.map((one) => one.endpoint)).length;
  const isHabit = countOf(own) > 1 || (countOf(documented) > 1 && 2 * countOf(documented) > peers.length);
  if (!isHabit || countOf(own) <= circle.size / 2) return undefined;
  const ranked = own
    .map((one) => ({ one, shared: sharedSteps(endpoint, one.endpoint), depth: resourcesOf(one.endpoint).length }))
    .sort((a, b) => b.shared - a.shared || (related ? a.depth - b.depth : 0));
  const nearest = ranked.filter(({ shared }) => shared === ranked[0]?.shared).map(({ one }) => one);
  return { all: ranked.map(({ one }) => one), nearest, isRelated: related !== undefined };
}

/** The items that have the commonest key; of several such keys, the first. */
export function commonest<T>(items: readonly T[], keyOf: (item: T) => unknown): T[] {
  return [...groupBy(items, keyOf).values()].sort((a, b) => b.length - a.length)[0] ?? [];
}
