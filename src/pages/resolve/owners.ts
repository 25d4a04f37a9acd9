import { singular } from "../../support/words.js";
import { sectionAt } from "../read/claims.js";
import type { Term } from "../read/terms.js";
import { roleOf } from "../read/terms.js";
import { type Context, rootWords } from "./context.js";
import type { Spot } from "./spots.js";
import { below, bodySpots, describeSpot, endpointSpot, holderOf } from "./spots.js";
import { keyOf } from "./vocabulary.js";

const plain = (name: string | undefined): string | undefined => name?.toLowerCase().replace(/[_-]/g, "");

export const isSameName = (a: string | undefined, b: string): boolean => plain(a) === plain(b);

/** A field whose keys are the caller's to choose. */
export const isFreeForm = (name: string): boolean =>
  /^(meta|(user|custom)?meta_?data|labels|tags|extra|env|\w*variables|variable_?values|custom\w*)$/i.test(name);

/** Whether `name` is what holds a spot: its schema, or a field of that type. */
export function isHeldBy({ vocabulary }: Context, spot: Spot, name: string): boolean {
  const schema = spot.parent?.type?.name;
  if (isSameName(holderOf(spot)?.name, name) || isSameName(schema, name)) return true;
  return schema !== undefined && vocabulary.api.names.holdersOf(schema).has(name);
}

/** Whether `name` is anything above a spot. */
export function isUnder(context: Context, spot: Spot, name: string): boolean {
  return spot.parent !== undefined && (isHeldBy(context, spot, name) || isUnder(context, spot.parent, name));
}

/** Whether prose may call a spot's owner by a noun: "order" for `NewOrder`, for `/orders`, or for what `orders` holds. */
export function isCalledBy(context: Context, spot: Spot, noun: string): boolean {
  const word = singular(noun.toLowerCase());
  return [noun, word, `${word}s`].some((name) => isUnder(context, spot, name)) || rootWords(spot).includes(word);
}

export function hasSibling(spot: Spot, name: string): boolean {
  return name !== spot.name && spot.parent !== undefined && below(spot.parent, spot.kind, name) !== undefined;
}

export function ownerName(spot: Spot): string {
  return spot.parent ? describeSpot(spot.parent) : describeSpot(spot);
}

/** Keeps the spots that travel as the markup or the heading says, with the nearest operation. */
export function byRole(context: Context, term: Term, spots: Spot[]): Spot[] {
  const role = term.role ?? (term.group ? roleOf(sectionAt(context.claims, term.start).title) : undefined);
  const endpoints = (role && context.tiesBefore(term.start)[0]?.endpoints) || [];
  const roots = endpoints.flatMap((endpoint) =>
    role === "parameters"
      ? (endpointSpot(endpoint, role) ?? [])
      : bodySpots(endpoint).filter(({ kind }) => kind === role),
  );
  const fitting = spots.filter(({ parent }) =>
    roots.some((root) => parent?.type && context.vocabulary.reachOf(root).has(keyOf(parent.type))),
  );
  return fitting.length > 0 || (term.role && (endpoints.length > 0 || term.style === "access")) ? fitting : spots;
}
