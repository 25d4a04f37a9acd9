import type { Edit } from "../../support/text.js";
import { escapeRegExp } from "../../support/text.js";
import { groupBy } from "../../support/values.js";
import { singular, wordsOf } from "../../support/words.js";
import { sectionAt } from "../read/claims.js";
import { isDistinctive } from "../read/names.js";
import type { Spot } from "../resolve/spots.js";
import { childrenOf, describeSpot } from "../resolve/spots.js";
import type { GapSearch, Lacking, NameMention } from "./gap.js";
import { isAkin, ownersOf, PICKS_A_FEW, sharedAdditions } from "./gap.js";
import type { Sibling } from "./habits.js";
import { notesOf } from "./habits.js";
import type { Series, SeriesEntry } from "./series.js";
import { insertAfter } from "./series.js";
import { isPlainName } from "./spec-text.js";
import { writeComponent } from "./write-component.js";
import { writeItem } from "./write-item.js";
import { columnsOf, writeRow } from "./write-row.js";

/** A series with this share of its owner's names means to have them all. Pages lag, so it is well under one. */
const COMPLETE = 0.6;
const PARTIAL = 0.25;

interface Owned {
  series: Series;
  owners: Spot[];
  siblings: Sibling[];
}

const plain = (name: string): string => wordsOf(name).join("");

/** What a heading calls an owner: "trigger" for `JobTriggerInput`. */
const nounOf = (owner: Spot): string =>
  singular(
    wordsOf(owner.type?.name ?? owner.name).findLast(
      (word) => !/^(request|response|input|output|dto|create|update)$/.test(word),
    ) ?? "",
  );

/** A series may hold several owners' entries: an object's, and those of an object inside it. */
function ownedParts({ names }: GapSearch, series: Series): Owned[] {
  const parts: Owned[] = [];
  let left = series.entries.flatMap((entry) => {
    const mention = names.get(entry.at.start);
    return mention ? [{ entry, mention }] : [];
  });
  while (left.length > 0 && parts.length < 20) {
    const owners = ownersOf(left.map(({ mention }) => mention));
    const spotIn = ({ spots }: NameMention): Spot | undefined =>
      spots.find(({ parent }) => parent && parent.type === owners[0]?.type);
    const siblings = left.flatMap(({ entry, mention }) =>
      [spotIn(mention) ?? []].flat().map((spot) => ({ entry, spot })),
    );
    if (siblings.length === 0) break;
    // Names that are left over by chance make no list of their own; nested ones are marked or indented.
    const indentOf = ({ entry }: Sibling): number => entry.at.start - entry.start;
    const [first] = siblings as [Sibling];
    const isNested = first.entry.before !== undefined || indentOf(first) > indentOf(parts[0]?.siblings[0] ?? first);
    if (
      parts.length === 0
        ? 2 * siblings.length >= series.entries.filter(({ before }) => !before).length || siblings.length >= 5
        : isNested
    )
      parts.push({ series, owners, siblings });
    left = left.filter(({ mention }) => !spotIn(mention));
  }
  return parts;
}

/** The sibling that a new entry follows: by the alphabet or the spec's order where the page keeps one, else the last. */
function predecessor({ siblings }: Owned, spot: Spot): Sibling {
  const order = (spot.parent ? childrenOf(spot.parent) : []).map(({ name }) => name);
  const follows = (rank: (name: string) => number | string): boolean =>
    siblings.every((one, i) => i === 0 || rank(siblings[i - 1]?.spot.name ?? "") < rank(one.spot.name));
  const rank = [(name: string): number => order.indexOf(name), ...(siblings.length >= 4 ? [plain] : [])].find(follows);
  const kin = siblings.findLast((one) => isAkin(one.spot.name, spot.name));
  return (
    (rank && siblings.findLast((one) => rank(one.spot.name) < rank(spot.name))) ?? kin ?? (siblings.at(-1) as Sibling)
  );
}

function fixFor({ claims }: GapSearch, part: Owned, spot: Spot): Edit | undefined {
  const { series, siblings } = part;
  if (!isPlainName(spot.name)) return undefined;
  const text =
    series.form === "table"
      ? writeRow(claims, series, siblings, spot)
      : series.form === "components"
        ? writeComponent(claims, siblings, spot)
        : writeItem(claims, series, siblings, spot);
  const { entry } = predecessor(part, spot);
  // The rows of `address.city` stay under `address`.
  let last = series.entries.indexOf(entry);
  const isInside = (other: SeriesEntry | undefined): boolean =>
    other?.before !== undefined &&
    new RegExp(`\\b${escapeRegExp(entry.name)}(\\[\\w*\\])?\\.`).test(claims.page.slice(other.start, other.at.start));
  // An entry that has just been renamed or added is no sibling under the old contract, but keeps its place.
  const order = (spot.parent ? childrenOf(spot.parent) : []).map(({ name }) => name);
  const earlier = new Set(order.slice(0, Math.max(0, order.indexOf(spot.name))));
  const isNewer = (other: SeriesEntry | undefined): boolean =>
    other !== undefined && earlier.has(other.name) && !siblings.some((one) => one.entry === other);
  while (isInside(series.entries[last + 1]) || isNewer(series.entries[last + 1])) last++;
  return text === undefined ? undefined : insertAfter(claims.page, series, series.entries[last] ?? entry, text);
}

/** The parts are of one owner and stand in one section, as "Parameters" and "Advanced parameters" do. */
function lackingIn(search: GapSearch, parts: Owned[]): Lacking[] {
  const [{ owners }] = parts as [Owned];
  const [owner] = owners as [Spot];
  const additions = sharedAdditions(search.delta, owners);
  if (additions.length === 0) return [];
  const listed = parts.flatMap(({ siblings }) => siblings.map(({ spot }) => spot));
  const written = new Set(parts.flatMap(({ series }) => series.entries.map(({ name }) => plain(name))));
  // A list of query parameters is not one of headers, and what a client sends leaves out what only the server sets.
  const belongs = ({ kind, field }: Spot): boolean =>
    kind === listed[0]?.kind &&
    listed.some((one) => one.field?.location === field?.location) &&
    (!field?.readOnly || listed.some((one) => one.field?.readOnly));
  const all = childrenOf(owner).filter(
    (spot) =>
      belongs(spot) && (written.has(plain(spot.name)) || !(notesOf(spot).isDeprecated || notesOf(spot).isHidden)),
  );
  const share = all.filter(({ name }) => written.has(plain(name))).length / all.length;
  // A table of types and defaults is a reference, however far it has fallen behind.
  const isReference = parts.some(
    ({ series }) =>
      series.form === "components" ||
      columnsOf(search.claims.text, series.header).some(
        (column) => column === "type" || column === "default" || column === "required",
      ),
  );
  const isSure = listed.length > 1 || (isReference && (share === 1 || isDistinctive(listed[0]?.name ?? "")));
  const isTitled =
    isReference && parts.some(({ series }) => wordsOf(series.lead).map(singular).includes(nounOf(owner)));
  if (!isSure || (share < PARTIAL && !isTitled) || parts.some(({ series }) => PICKS_A_FEW.test(series.lead))) return [];
  return additions.flatMap(({ spot, change }): Lacking[] => {
    if (written.has(plain(spot.name)) || !belongs(spot)) return [];
    const hasKin = (part: Owned): boolean => part.siblings.some((one) => isAkin(one.spot.name, spot.name));
    const isAsRequired = ({ siblings }: Owned): boolean =>
      siblings.some((one) => one.spot.field?.required === spot.field?.required);
    const part = parts.find(hasKin) ?? parts.findLast(isAsRequired) ?? (parts.at(-1) as Owned);
    const isGap = isReference || share >= COMPLETE || (listed.length >= 3 && hasKin(part));
    const { series } = part;
    const what = series.form === "table" ? "table" : series.form === "headings" ? "run of sections" : "list";
    return [
      {
        offset: series.header?.start ?? series.entries[0]?.at.start ?? 0,
        code: isGap ? "missing-entry" : undefined,
        name: spot.name,
        message: `${change.message}, and this ${what} of ${isGap ? "" : "some of "}what ${describeSpot(owner)} has lacks ${change.to === spot.name ? "it" : spot.name}`,
        change,
        fix: isGap ? fixFor(search, part, spot) : undefined,
      },
    ];
  });
}

/** New fields, parameters and values that a table, list, run of sections or group of components lacks. */
export function gapsInSeries(search: GapSearch, all: readonly Series[]): Lacking[] {
  const parts = all.flatMap((series) => ownedParts(search, series));
  const bySection = groupBy(parts, ({ series }) => sectionAt(search.claims, series.entries[0]?.start ?? 0));
  return [...bySection.values()].flatMap((some) =>
    [...groupBy(some, ({ owners }) => owners[0]?.type).values()].flatMap((same) => lackingIn(search, same)),
  );
}
