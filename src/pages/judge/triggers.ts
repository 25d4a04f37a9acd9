import { escapeRegExp } from "../../support/text.js";
import { withoutEscapes } from "../read/escapes.js";
import { isDistinctive } from "../read/terms.js";
import { segmentsOf } from "../resolve/routes.js";
import { childrenOf, holderOf, type Spot } from "../resolve/spots.js";
import type { Delta } from "./delta.js";

export interface Triggers {
  /** The names whose mentions need resolving. */
  names: Set<string>;
  /** False only for a page that none of the changes can have made wrong. */
  canAffect(text: string): boolean;
}

const OPERATION_WIDE = /^(operation-(removed|renamed)|status-removed|body-added|security-(tightened|scheme-changed))$/;

/** What a page must contain to be affected, so that most pages are never parsed. */
export function triggersOf(delta: Delta): Triggers {
  const names = new Set<string>();
  const operations = new Set<string>();
  const note = (spot: Spot | undefined): void => void (spot && names.add(spot.name));
  for (const spot of delta.old.vocabulary.all()) {
    const inner = spot.kind === "field" ? childrenOf(spot).filter(({ kind }) => kind === "items") : [];
    const isTouched =
      delta.changeAt(spot.places, /-(removed|renamed)$/) ?? (spot.kind === "operation" ? delta.loss(spot) : undefined);
    if (isTouched || (spot.kind === "field" && [spot, ...inner].some((one) => delta.retyping(one, undefined))))
      note(spot);
    if (spot.kind === "field" && (delta.retyping(spot.parent, undefined) || delta.restatements(spot).length > 0))
      note(spot);
  }
  for (const spot of delta.now.vocabulary.all()) {
    if (
      spot.kind === "field" &&
      [spot, ...childrenOf(spot).filter(({ kind }) => kind === "items")].some((one) => delta.retyping(undefined, one))
    )
      note(spot);
    const arrival = spot.parent && delta.arrival(spot, /-(added|became-required)$|^default-changed$/);
    if (!arrival || !spot.parent) continue;
    for (const sibling of childrenOf(spot.parent)) note(sibling);
    if (spot.field?.required) for (const name of arrival.operations) operations.add(name);
    if (spot.parent.kind === "arguments") note(holderOf(spot));
  }
  for (const change of delta.changes)
    if (OPERATION_WIDE.test(change.code)) for (const name of change.operations) operations.add(name);
  names.delete("");
  const paths = [...operations]
    .filter((name) => name.includes(" /"))
    .map((name) => segmentsOf(name.replace(/^\S+ /, "")).findLast((segment) => !segment.includes("{")) ?? "/");
  const anyOf = (words: string[], tail = ""): RegExp[] =>
    words.length > 0 ? [new RegExp(`(?:${words.map(escapeRegExp).join("|")})${tail}`, "i")] : [];
  // A common word counts unless it stands between other words, which in GraphQL it may.
  const inProse =
    delta.old.api.calledBy === "document" ? "" : "(?:(?<![a-zA-Z,.][ \\n]\\w+)|(?![.,;]?\\s+[a-zA-Z]|[.,;]\\s))";
  // Each pattern starts with its words, which lets the engine skip through a page instead of trying every position.
  const common = [...names].filter((name) => !isDistinctive(name));
  const wordStart = `(?<=\\b(?:${common.map(escapeRegExp).join("|")}))`;
  const patterns = [
    ...anyOf([...[...names].filter(isDistinctive), ...paths.flatMap((path) => [`/${path}`, `${path}/`])]),
    ...anyOf(common, `(?![a-zA-Z\\d])${wordStart}${inProse}`),
  ];
  const canAffect = (text: string): boolean => {
    const plain = withoutEscapes(text);
    return patterns.some((pattern) => pattern.test(text) || (plain.length < text.length && pattern.test(plain)));
  };
  return { names, canAffect };
}
