import { listSome, positionsIn } from "../../support/text.js";
import { groupBy, uniqueBy } from "../../support/values.js";
import type { Delta } from "../judge/delta.js";
import type { Gap, Lead } from "../judge/finding.js";
import { covering } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { ignoredSpans } from "../read/ignored.js";
import type { Mention } from "../resolve/mention.js";
import { missingDeprecations } from "./deprecations.js";
import type { GapSearch, Lacking } from "./gap.js";
import { gapsInExamples } from "./in-examples.js";
import { gapsInOperationLists } from "./in-operation-lists.js";
import { gapsInSentences } from "./in-sentences.js";
import { gapsInSeries } from "./in-series.js";
import { usesOfDeprecatedResources } from "./retired-terms.js";
import { namedSeries } from "./series.js";

/** What one page lacks after one change of a contract. `isWanted` are the names that stand beside what changed. */
export function lackingOn(
  claims: Claims,
  delta: Delta,
  mentions: readonly Mention[],
  isWanted: (name: string) => boolean,
): Lacking[] {
  if (!delta.hasAdditions) return [];
  const names = new Map(
    mentions.flatMap((one) => (one.kind === "name" && one.evidence !== "weak" ? [[one.start, one] as const] : [])),
  );
  const search: GapSearch = { claims, delta, mentions, names };
  const series = namedSeries(claims, ({ start }) => names.has(start));
  const deprecations = missingDeprecations(search, series);
  return [
    ...gapsInSeries(search, series),
    ...gapsInSentences(search, isWanted),
    ...gapsInExamples(search),
    ...gapsInOperationLists(search),
    ...deprecations,
    ...usesOfDeprecatedResources(search, deprecations),
  ];
}

/** The gaps, and one lead for each list that has only some of its owner's names. */
export function toGaps({ file, page, blocks }: Claims, lacking: readonly Lacking[]): { gaps: Gap[]; leads: Lead[] } {
  if (lacking.length === 0) return { gaps: [], leads: [] };
  const [isIgnored, positionOf] = [covering(ignoredSpans(page, blocks)), positionsIn(page)];
  const all = uniqueBy(
    lacking.filter(({ offset }) => !isIgnored(offset)),
    ({ offset, name, code }) => `${offset} ${name} ${code}`,
  );
  const gaps = all.flatMap(({ offset, code, name, message, change, fix }): Gap[] =>
    code
      ? [{ file, line: positionOf(offset).line, code, name, message, changeId: change.id, ...(fix && { fix }) }]
      : [],
  );
  const doubtful = all.filter(({ code, name }) => !code && !gaps.some((gap) => gap.name === name));
  const leads = [
    ...groupBy(
      uniqueBy(doubtful, ({ name }) => name),
      ({ offset }) => offset,
    ),
  ].map(([offset, same]): Lead => {
    const [{ message, change }, ...more] = same as [Lacking, ...Lacking[]];
    const others =
      more.length > 0
        ? ` (and ${listSome(
            more.map(({ name }) => name),
            5,
          )})`
        : "";
    return { file, line: positionOf(offset).line, reason: message + others, changeId: change.id };
  });
  return { gaps: gaps.sort((a, b) => a.line - b.line), leads };
}
