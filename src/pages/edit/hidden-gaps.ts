import { groupBy } from "../../support/values.js";
import type { Gap } from "../judge/finding.js";

/** A gap that an exact fix beside it has hidden from the finder, as happens to findings. */
export interface HiddenGap {
  gap: Gap;
  /** How often its page said what it lacks. Until that grows, the gap holds. */
  mentions: number;
}

const mentionsOf = ({ code, name }: Gap, page: string): number =>
  page.split(code === "missing-deprecation" ? /deprecat/i : name).length - 1;

/** `page` is the text in which the gap was seen. Its fix no longer fits. */
export function asHiddenGap(page: string, { fix: _, ...gap }: Gap): HiddenGap {
  return { gap, mentions: mentionsOf(gap, page) };
}

export const isStillLacking = (page: string, { gap, mentions }: HiddenGap): boolean =>
  mentionsOf(gap, page) <= mentions;

/** The same for the same gap, wherever its lines have moved. Two lists on one page share it. */
export const gapKey = ({ file, code, changeId }: Gap): string => `${file} ${code} ${changeId}`;

/** Those of `before` that `after` no longer has. */
export function gapsGone(before: readonly Gap[], after: readonly Gap[]): Gap[] {
  const left = groupBy(after, gapKey);
  return before.filter((gap) => !left.get(gapKey(gap))?.pop());
}
