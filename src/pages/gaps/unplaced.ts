import { escapeRegExp } from "../../support/text.js";
import { unique } from "../../support/values.js";
import type { Delta } from "../judge/delta.js";
import type { Gap, Lead } from "../judge/finding.js";
import { isDistinctive } from "../read/names.js";
import type { Site } from "../site/site.js";
import type { Feature } from "./features.js";
import { featuresOf } from "./features.js";

/** Leads for what is new, fits no list, and is on no page yet. */
export async function placesToWrite(
  deltas: readonly Delta[],
  commitMessages: readonly string[],
  site: Site,
  gaps: readonly Gap[],
): Promise<Lead[]> {
  const placed = new Set(
    gaps.flatMap(({ code, name, changeId }) => (code === "missing-navigation" ? [] : [name, changeId])),
  );
  const features = deltas
    .filter(({ hasAdditions }) => hasAdditions)
    .flatMap((delta) => featuresOf(delta, commitMessages))
    .filter(({ change, names }) => ![change.id, ...names].some((one) => placed.has(one)));
  const subjects = unique(features.flatMap(({ subject }) => subject)).filter((word) => word[0] !== "=");
  if (subjects.length === 0) return [];
  // A plural in "ies" has lost its "y".
  const isOnSubject = new RegExp(subjects.map((word) => escapeRegExp(word.replace(/y$/, ""))).join("|"), "i");
  const pages = site.paths().flatMap((file) => {
    const text = site.text(file);
    const titles = `${file} ${text.match(/^(#{1,3} |title:).*|^.*(?=\r?\n[=~-]{4,}$)/gm)?.join(" ")}`;
    return isOnSubject.test(titles) && !site.kinds.whyNot(file, text) ? [{ file, text }] : [];
  });
  const isWritten = ({ names }: Feature): boolean =>
    names.some((name) => {
      const written = name.includes(" ") ? name.replace(/^\S+ /, "") : isDistinctive(name) ? name : `\`${name}\``;
      return pages.some(({ text }) => text.includes(written));
    });
  const unwritten = features.filter((feature) => !isWritten(feature));
  return unwritten.length > 0 && pages.length > 0 ? (await import("./places.js")).placesFor(unwritten, pages) : [];
}
