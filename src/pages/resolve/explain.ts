import { positionsIn } from "../../support/text.js";
import { unique, uniqueBy } from "../../support/values.js";
import type { Span } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import type { Mention } from "./mention.js";
import { CONFIDENCE, whyOf } from "./mention.js";
import { ownerName } from "./owners.js";
import type { Resolver } from "./resolver.js";
import { describeSpot } from "./spots.js";

/** What one name, URL or status on a line was taken to be. */
export interface Reading {
  column: number;
  text: string;
  /** Empty when it was found not to be the API's. */
  owners: string[];
  confidence: number;
  why: string;
}

function meaningsOf(mention: Mention): string[] {
  if (mention.kind === "endpoint" || mention.kind === "status") return mention.endpoints.map(({ name }) => name);
  if (mention.kind === "stray") return [];
  return unique(
    mention.spots.map((spot) =>
      spot.parent ? `${spot.kind} of ${ownerName(spot)}` : `${spot.kind} ${describeSpot(spot)}`,
    ),
  );
}

/** What each contract makes of the things on one line of a page, in order. */
export function readingsOn(claims: Claims, line: number, resolvers: readonly Resolver[]): Reading[] {
  const positionOf = positionsIn(claims.page);
  const reading = ({ start, end }: Span, owners: string[], confidence: number, why: string): Reading[] =>
    positionOf(start).line === line
      ? [{ column: positionOf(start).column, text: claims.page.slice(start, end), owners, confidence, why }]
      : [];
  const contexts = resolvers.map((resolver) => resolver.resolve(claims, resolvers));
  const tied = contexts.flatMap(({ mentions }) =>
    mentions
      .filter(({ kind }) => kind === "name" || kind === "endpoint" || kind === "status" || kind === "stray")
      .flatMap((one) => {
        const lacks =
          one.kind === "stray" ? `, but ${one.owner ? describeSpot(one.owner) : "the contract"} lacks it` : "";
        return reading(one, meaningsOf(one), CONFIDENCE[one.evidence], whyOf(one) + lacks);
      }),
  );
  const dismissed = contexts.flatMap((context) => context.dismissed.flatMap((one) => reading(one, [], 0, one.why)));
  const unknown = claims.terms
    .filter(({ style }) => style !== "bare")
    .flatMap((term) => reading(term, [], 0, "the contract has no such name"));
  const others = uniqueBy([...dismissed, ...unknown], ({ column }) => column).filter(
    ({ column }) => !tied.some((one) => one.column === column),
  );
  return [...tied, ...others].sort((a, b) => a.column - b.column);
}
