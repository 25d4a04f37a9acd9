import type { PlacedChange } from "../../contract/change.js";
import { lastAtOrBefore } from "../../support/sorted.js";
import { listSome, positionsIn } from "../../support/text.js";
import { byText, groupBy, unique, uniqueBy } from "../../support/values.js";
import { contains, covering } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { sectionAt } from "../read/claims.js";
import { ignoredSpans } from "../read/ignored.js";
import type { Finding, Gap, Lead } from "./finding.js";
import type { Judgement } from "./judgement.js";

export interface Stale {
  findings: Finding[];
  gaps: Gap[];
  leads: Lead[];
}

export const byPosition = (a: Lead | Finding, b: Lead | Finding): number =>
  byText(a.file, b.file) || a.line - b.line || ("column" in a && "column" in b ? a.column - b.column : 0);

/** A rename in five schemas is five changes and one cause. */
const causeOf = ({ code, from, to, id }: PlacedChange): string =>
  from === undefined && to === undefined ? id : `${code} ${from} ${to}`;

/** A request and its response are edited together or not at all. */
function withoutHalfEdits(claims: Claims, sure: Judgement[], hasFix: (one: Judgement) => boolean): Judgement[] {
  const isInCode = ({ offset }: Judgement): boolean => {
    const block = claims.blocks[lastAtOrBefore(claims.blocks, offset, ({ start }) => start)];
    return block?.kind === "code" && contains(block, offset);
  };
  const keyOf = (one: Judgement): string => `${sectionAt(claims, one.offset).start} ${one.change.from}`;
  // Only a drop hides something: a renamed key beside an unfixed one is still plainly the same thing.
  const unfixed = new Set(sure.filter((one) => !hasFix(one) && isInCode(one)).map(keyOf));
  return sure.map((one) =>
    hasFix(one) && one.fix?.text.trim() === "" && unfixed.has(keyOf(one)) ? { ...one, fix: undefined } : one,
  );
}

/** One finding for each place, and one lead for each cause. */
export function toResults(claims: Claims, judgements: readonly Judgement[], threshold: number): Stale {
  if (judgements.length === 0) return { findings: [], gaps: [], leads: [] };
  const { file, page } = claims;
  const [isIgnored, positionOf] = [covering(ignoredSpans(page, claims.blocks)), positionsIn(page)];
  const all = judgements
    .filter(({ offset }) => !isIgnored(offset))
    .sort((a, b) => b.confidence - a.confidence || a.offset - b.offset);
  const hasFix = ({ fix }: Judgement): boolean => fix !== undefined && fix.confidence >= threshold;
  const sure = uniqueBy(
    all.filter(({ code }) => code),
    ({ offset, code, change }) => `${offset} ${code === "missing-required" ? change.id : ""}`,
  );
  const findings = withoutHalfEdits(claims, sure, hasFix).map((one): Finding => {
    const { offset, code = "", message, change, confidence, why, fix } = one;
    const edit = fix && hasFix(one) ? { fix: { range: fix.range, text: fix.text } } : {};
    return {
      file,
      ...positionOf(offset),
      code,
      message,
      changeId: change.id,
      confidence,
      ...(why && { why }),
      ...edit,
    };
  });
  const found = new Set(sure.map(({ offset }) => offset));
  const doubtful = all.filter(({ offset, code, confidence }) => !code && (confidence === 0 || !found.has(offset)));
  const leads = [...groupBy(doubtful, ({ change }) => causeOf(change)).values()].map((same): Lead => {
    const [{ message, change }] = same as [Judgement];
    const [line = 1, ...more] = unique(same.map(({ offset }) => positionOf(offset).line));
    const others =
      more.length > 0
        ? ` (also ${more.length > 1 ? "lines" : "line"} ${listSome(more.sort((a, b) => a - b).map(String), 8)})`
        : "";
    return { file, line, reason: message + others, changeId: change.id };
  });
  return { findings: findings.sort(byPosition), gaps: [], leads: leads.sort(byPosition) };
}
