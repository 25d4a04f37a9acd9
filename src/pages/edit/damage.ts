import { lastAtOrBefore } from "../../support/sorted.js";
import { positionsIn, splitLines } from "../../support/text.js";
import { groupBy, parseJson } from "../../support/values.js";
import type { Claims, Section } from "../read/claims.js";

const filledLines = (text: string): string[] => splitLines(text).flatMap((line) => line.trim() || []);

const hasOpenFence = (text: string): boolean => (text.match(/^[ \t>]*(```|~~~)[^`\r\n]*$/gm)?.length ?? 0) % 2 === 1;

/** How many of a page's examples are valid JSON, and how many are not. */
function examplesOf({ text, examples, urls }: Claims): [valid: number, other: number] {
  const all = [...examples.map(({ json }) => json), ...urls.flatMap(({ call }) => call?.body ?? [])];
  const valid = all.filter(({ start, end }) => parseJson(text.slice(start, end)) !== undefined).length;
  return [valid, all.length - valid];
}

/** The first section that is gone though no named line is in it, above it or under it. */
function lostSection(before: Claims, after: Claims, named: readonly number[]): Section | undefined {
  const positionOf = positionsIn(before.text);
  const lines = named.toSorted((a, b) => a - b);
  const isNamed = ({ start, end }: Section): boolean => {
    const last = lines[lastAtOrBefore(lines, positionOf(Math.max(start, end - 1)).line, (line) => line)];
    return last !== undefined && positionOf(start).line <= last;
  };
  const lineage = (section: Section | undefined): Section[] =>
    section?.parent ? [section, ...lineage(section.parent)] : [];
  const spared = new Set(before.sections.filter(isNamed).flatMap(lineage));
  const titles = new Set(after.sections.map(({ title }) => title));
  const isHeadless = (section: Section): boolean => !titles.has(section.title);
  const kept = filledLines(after.text);
  const keptByText = groupBy(kept, (line) => line);
  const shrunkBy = filledLines(before.text).length - kept.length;
  return before.sections.find((section) => {
    const goesWithParent = lineage(section).some((one) => one.level > 1 && spared.has(one) && isHeadless(one));
    if (spared.has(section) || !section.parent || lineage(section).some(isNamed) || goesWithParent) return false;
    if (!isHeadless(section)) return false;
    const own = filledLines(before.text.slice(section.start, section.end));
    let gone = 0;
    for (const [line, same] of groupBy(own, (one) => one))
      gone += Math.max(0, same.length - (keptByText.get(line)?.length ?? 0));
    return 2 * Math.min(gone, shrunkBy) > own.length;
  });
}

/** What an edit breaks or throws away, whatever the contract says. `named` are the lines that it was asked about. */
export function damageIn(old: Claims, now: Claims, named: readonly number[]): string | undefined {
  if (!/\.rst$/i.test(now.file) && hasOpenFence(now.page) && !hasOpenFence(old.page))
    return "it leaves a code block open";
  const [[wereValid, wereOther], [areValid, areOther]] = [examplesOf(old), examplesOf(now)];
  if (areValid < wereValid && areOther > wereOther) return "it turns a valid JSON example into one that is not";
  const lost = lostSection(old, now, named);
  return lost && `it removes the section "${lost.title.replace(/^#+|#+$/g, "").trim()}", which no stale line is in`;
}

/** No check can confirm that so much was rightly removed. */
export function isMostlyGone(before: string, after: string): boolean {
  const [had, has] = [filledLines(before).length, filledLines(after).length];
  return had - has > Math.max(10, has);
}
