import { contains } from "../read/blocks.js";
import { sectionAt } from "../read/claims.js";
import type { Json, Member } from "../read/json.js";
import { roleOf, type Term } from "../read/terms.js";
import { type Context, singular } from "./context.js";
import { possessorOf } from "./sentence.js";
import { below, bodySpots, elementOf, endpointSpot, holderOf, type Spot } from "./spots.js";

/** Ways to say "the answer" before a field's name. */
const ANY_OWNER = /^(response|res|resp|result|data|body|json|payload|request|req)$/;

const sameName = (a: string | undefined, b: string): boolean =>
  a?.toLowerCase().replace(/[_-]/g, "") === b.toLowerCase().replace(/[_-]/g, "");

/** Whether `name` is what holds a spot: its schema, or a field of that type. */
export function isHeldBy(context: Context, spot: Spot, name: string): boolean {
  const holder = holderOf(spot);
  if (sameName(holder?.name, name) || sameName(spot.parent?.type?.name, name)) return true;
  return context.vocabulary
    .named(name)
    .some((field) => field.kind === "field" && elementOf(field).type === spot.parent?.type);
}

export function byQualifier(context: Context, term: Term, spots: Spot[]): Spot[] | undefined {
  const { before, after } = term;
  // A program names a list after what it holds: `orders[0].note`.
  const owners = before === undefined ? [] : term.style === "access" ? [before, singular(before)] : [before];
  const held = spots.filter((spot) => owners.some((owner) => isHeldBy(context, spot, owner)));
  if (held.length > 0 || (before !== undefined && !ANY_OWNER.test(before))) return held;
  return after === undefined
    ? undefined
    : spots.filter((spot) => below(elementOf(spot), "field", after) ?? below(elementOf(spot), "value", after));
}

/** Whether `name` is anything above a spot. */
export function isUnder(context: Context, spot: Spot, name: string): boolean {
  return spot.parent !== undefined && (isHeldBy(context, spot, name) || isUnder(context, spot.parent, name));
}

/** In "the error's `path`", the owner is something that the page's own examples show and the contract lacks. */
export function isOthers(context: Context, term: Term, spots: Spot[]): boolean {
  const possessor = possessorOf(context, term);
  if (!possessor || spots.some((spot) => isUnder(context, spot, possessor))) return false;
  const holds = (json: Json): boolean =>
    json.kind === "list"
      ? json.items.some(holds)
      : json.kind === "object" && json.members.some(({ name }) => name === term.name);
  const isOwner = ({ name, value }: Member): boolean =>
    sameName(singular(name), possessor) && context.vocabulary.named(name).length === 0 && holds(value);
  const shown = context.claims.examples.flatMap(({ json }) => (json.kind === "object" ? json.members : []));
  return shown.some((member) => isOwner(member) && !context.mentions.some(({ start }) => contains(member, start)));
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
    roots.some((root) => parent?.type && context.vocabulary.reachOf(root).has(parent.type)),
  );
  return fitting.length > 0 || (term.role && (endpoints.length > 0 || term.style === "access")) ? fitting : spots;
}
