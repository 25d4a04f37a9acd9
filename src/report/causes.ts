import type { Finding, Lead } from "../pages/judge/finding.js";
import { groupBy } from "../support/values.js";

/** What one correction, made in each place, would settle. */
export interface Cause<T> {
  title: string;
  places: [T, ...T[]];
}

function grouped<T>(items: readonly T[], titleOf: (item: T) => string): Cause<T>[] {
  return [...groupBy(items, titleOf)]
    .map(([title, places]) => ({ title, places: places as [T, ...T[]] }))
    .sort((a, b) => b.places.length - a.places.length);
}

/** The widest first. Where all its findings say the same, that is the title. */
export function causesOf(findings: readonly Finding[]): Cause<Finding>[] {
  return grouped(findings, ({ cause, message }) => cause ?? message).map(({ title, places }) => ({
    title: places.every(({ message }) => message === places[0].message) ? places[0].message : title,
    places,
  }));
}

export const reasonsOf = (leads: readonly Lead[]): Cause<Lead>[] => grouped(leads, ({ reason }) => reason);
