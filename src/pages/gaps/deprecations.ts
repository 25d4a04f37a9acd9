import type { Endpoint } from "../../contract/api.js";
import type { PlacedChange } from "../../contract/change.js";
import { lastAtOrBefore } from "../../support/sorted.js";
import type { Edit } from "../../support/text.js";
import { unique, uniqueBy } from "../../support/values.js";
import { trimmed } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { sectionAt } from "../read/claims.js";
import type { Mention } from "../resolve/mention.js";
import { CONFIDENCE } from "../resolve/mention.js";
import type { Spot } from "../resolve/spots.js";
import { rootOf } from "../resolve/spots.js";
import type { GapSearch, Lacking } from "./gap.js";
import { textAt } from "./gap.js";
import { notesOf } from "./habits.js";
import type { Series, SeriesEntry } from "./series.js";
import { tagAround } from "./series.js";
import { itemParts } from "./write-item.js";
import { cellsOf, cellText, columnsOf, settingOf } from "./write-row.js";

export const SAYS_DEPRECATED = /deprecat|obsolete|legacy|~~|sunset/i;
const MARK = /[*_]*[([]?deprecated[)\]]?[.:]?[*_]*[.:]?(?= )/i;

function fixFor(claims: Claims, series: Series, entry: SeriesEntry): Edit | undefined {
  const { page } = claims;
  const insert = (at: number, text: string): Edit => ({ range: [at, at], text });
  if (series.form === "components") {
    const tag = tagAround(page, entry.at.start);
    const isKnown = tag && /^(Param|Response)Field$/.test(tag.name);
    return isKnown ? insert(tag.start + page.slice(tag.start, tag.end).search(/\s*\/?>$/), " deprecated") : undefined;
  }
  const setting = settingOf(claims, entry);
  const habit = series.entries
    .map((other) => MARK.exec(textAt(claims, other))?.[0])
    .find((mark) => mark && /^[*_([]/.test(mark));
  const mark = `${habit ?? (setting === "html" ? "<strong>Deprecated.</strong>" : "**Deprecated.**")} `;
  if (series.form !== "table") {
    const { remarks, description } = itemParts(page, entry);
    return description && /\s$/.test(remarks) ? insert(entry.at.end + remarks.length, mark) : undefined;
  }
  const cell = cellsOf(entry)[columnsOf(page, series.header).indexOf("description")];
  return cell && cellText(page, cell) ? insert(trimmed(page, cell).start, mark) : undefined;
}

/** By its path, its method in an SDK, or what is sent to it. */
function operationsOf(mention: Mention): Endpoint[] {
  if (mention.kind === "endpoint") return mention.endpoints;
  if (mention.kind === "request") return unique(mention.spots.flatMap((spot) => rootOf(spot).endpoint ?? []));
  return mention.kind === "name"
    ? mention.spots.flatMap(({ kind, endpoint }) => (kind === "operation" && endpoint) || [])
    : [];
}

/** Entries and sections of what has become deprecated, until they say so. */
export function missingDeprecations({ claims, delta, names, mentions }: GapSearch, all: readonly Series[]): Lacking[] {
  const lacking = (offset: number, name: string, change: PlacedChange, fix?: Edit): Lacking => ({
    offset,
    code: "missing-deprecation",
    name,
    message: `${change.message}, and this does not say so`,
    change,
    fix,
  });
  const changeOf = (old: Spot): PlacedChange | undefined => {
    const now = delta.counterpart(old);
    return now && notesOf(now).isDeprecated && !notesOf(old).isDeprecated
      ? delta.deprecation([...now.places, ...(now.type?.places ?? [])])
      : undefined;
  };
  const inEntries = all.flatMap((series) =>
    series.entries.flatMap((entry, i) => {
      const mention = names.get(entry.at.start);
      const changes = mention && CONFIDENCE[mention.evidence] >= CONFIDENCE.near ? mention.spots.map(changeOf) : [];
      const [change] = changes;
      // What is nested in it speaks for itself.
      const own = { start: entry.start, end: Math.min(entry.end, series.entries[i + 1]?.start ?? entry.end) };
      if (!change || !changes.every(Boolean) || SAYS_DEPRECATED.test(textAt(claims, own) + series.lead)) return [];
      return [lacking(entry.at.start, entry.name, change, fixFor(claims, series, entry))];
    }),
  );
  const ofOperations = mentions.flatMap((mention) => {
    const [old, other] = mention.evidence !== "weak" ? operationsOf(mention) : [];
    const now = old && !other && !old.notes().isDeprecated ? delta.successor(old) : undefined;
    const change = now?.notes().isDeprecated ? delta.deprecation([now.place]) : undefined;
    if (!now || !change) return [];
    const block = claims.blocks[lastAtOrBefore(claims.blocks, mention.start, ({ start }) => start)];
    // A stub page shows what the spec says.
    const isSaid =
      block?.kind === "front-matter" ||
      SAYS_DEPRECATED.test(textAt(claims, block?.kind === "row" ? block : sectionAt(claims, mention.start)));
    return isSaid ? [] : [lacking(mention.start, now.name, change)];
  });
  return [
    ...inEntries,
    ...uniqueBy(
      ofOperations,
      ({ name, offset }) => `${name} ${lastAtOrBefore(claims.blocks, offset, ({ start }) => start)}`,
    ),
  ];
}
