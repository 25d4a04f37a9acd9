import { groupBy, uniqueBy } from "../../support/values.js";
import { contains } from "../read/blocks.js";
import { best } from "../resolve/context.js";
import { unspelled } from "../resolve/samples/spelling.js";
import type { Spot } from "../resolve/spots.js";
import { below, bodySpots, childrenOf, endpointSpot, rootOf } from "../resolve/spots.js";
import type { GapSearch } from "./gap.js";
import { ownersOf } from "./gap.js";
import type { Sibling } from "./habits.js";
import type { Series, SeriesEntry } from "./series.js";

/** The entries of a series that one owner has. */
export interface OwnedPart {
  series: Series;
  /** Those that fit equally well. */
  owners: Spot[];
  siblings: Sibling[];
  /** How many entries beside them are nothing of the owner's, or of its operation's. */
  foreign: number;
}

const MOST_OWNERS = 200;

/** An SDK's page may write `giftWrap` for `gift_wrap`. */
function siblingsIn(owner: Spot, entries: readonly SeriesEntry[]): Sibling[] {
  const fields = new Map(childrenOf(owner).map((spot) => [spot.kind === "field" ? unspelled(spot.name) : "", spot]));
  return entries.flatMap((entry) => {
    const spot =
      below(owner, "field", entry.name) ??
      below(owner, "value", entry.name) ??
      (/^[a-z]/.test(entry.name) ? fields.get(unspelled(entry.name)) : undefined);
    return spot ? [{ entry, spot }] : [];
  });
}

/** One table often has an operation's parameters and the fields of its body. */
function sentWith(owner: Spot): Spot[] {
  const { endpoint, kind } = rootOf(owner);
  if (!endpoint || owner !== rootOf(owner) || kind === "response") return [];
  return [
    endpointSpot(endpoint, "parameters") ?? [],
    bodySpots(endpoint).filter((one) => one.kind === "request"),
  ].flat();
}

/** The entries under each name: `address.city` under `address`, and a component under the one that holds it. */
function levelsOf({ entries }: Series): SeriesEntry[][] {
  const open: SeriesEntry[] = [];
  const keyOf = (entry: SeriesEntry): unknown => {
    while (open.length > 0 && !contains(open.at(-1) as SeriesEntry, entry.start)) open.pop();
    const holder = open.at(-1);
    open.push(entry);
    return holder ?? entry.before;
  };
  return [...groupBy(entries, keyOf).values()];
}

/** The names are resolved one by one, and may disagree. The owner is the one that has most of them. */
function partOf({ names }: GapSearch, series: Series, entries: SeriesEntry[]): OwnedPart | undefined {
  const mentions = entries.flatMap(({ at }) => names.get(at.start) ?? []);
  const candidates = uniqueBy(
    [...ownersOf(mentions), ...mentions.flatMap(({ spots }) => spots.flatMap(({ parent }) => parent ?? []))],
    ({ type }) => type,
  ).slice(0, MOST_OWNERS);
  const fullest = new Set(best(candidates, (owner) => siblingsIn(owner, entries).length).map(({ type }) => type));
  const owners = ownersOf(
    mentions.map((one) => ({ ...one, spots: one.spots.filter(({ parent }) => fullest.has(parent?.type)) })),
  );
  const [owner] = owners;
  if (!owner) return undefined;
  const known = new Set(
    [owner, ...sentWith(owner)].flatMap((one) => siblingsIn(one, entries)).map(({ entry }) => entry),
  );
  return { series, owners, siblings: siblingsIn(owner, entries), foreign: entries.length - known.size };
}

/** A series may hold several owners' entries. Names that are left over by chance make no list of their own. */
export function ownedParts(search: GapSearch, series: Series): OwnedPart[] {
  return levelsOf(series).flatMap((entries) => {
    const first = partOf(search, series, entries);
    if (!first || (2 * first.foreign > entries.length && first.siblings.length < 5)) return [];
    const taken = new Set(first.siblings.map(({ entry }) => entry));
    const second = partOf(
      search,
      series,
      entries.filter((entry) => !taken.has(entry)),
    );
    const indentOf = ({ siblings: [one] }: OwnedPart): number => (one ? one.entry.at.start - one.entry.start : 0);
    const goesWith = (one: OwnedPart, other: OwnedPart): boolean =>
      one.owners.flatMap(sentWith).some(({ type }) => other.owners.some((owner) => owner.type === type));
    const isOwn = second && (indentOf(second) > indentOf(first) || goesWith(first, second) || goesWith(second, first));
    if (!isOwn) return [first];
    return [first, second].map((part) => ({ ...part, foreign: Math.min(part.foreign, second.foreign) }));
  });
}
