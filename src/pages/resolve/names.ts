import { append } from "../../support/values.js";
import { wordsOf } from "../../support/words.js";
import { sectionAt } from "../read/claims.js";
import { isDistinctive } from "../read/names.js";
import type { Term } from "../read/terms.js";
import { best, type Context } from "./context.js";
import { noteListing } from "./listings.js";
import type { Mention, Strength } from "./mention.js";
import { byRole } from "./owners.js";
import { calledAs, isOperationId, possessorOf } from "./sentence.js";
import { SIGNALS_AGAINST } from "./signals-against.js";
import type { Sighting, SignalFor } from "./signals-for.js";
import { SIGNALS_FOR } from "./signals-for.js";
import type { Spot } from "./spots.js";
import type { Listing } from "./surroundings.js";
import { Surroundings } from "./surroundings.js";

/** What the signals for a term come to. */
interface Weighed {
  owners: Spot[];
  /** The strongest that held, with its reason. */
  signal: SignalFor | undefined;
  why: string | undefined;
  isOwnerNamed: boolean;
}

function weigh(at: Sighting, candidates: Spot[]): Weighed {
  const result: Weighed = { owners: candidates, signal: undefined, why: undefined, isOwnerNamed: false };
  for (const signal of SIGNALS_FOR) {
    // What else is on the page cannot choose between owners that stand nearer.
    if (signal.strength === "page" && result.signal?.strength === "near") break;
    const held = result.owners.flatMap((spot) => {
      const why = signal.holds(at, spot);
      return why ? [{ spot, why }] : [];
    });
    if (held.length === 0) continue;
    result.owners = held.map(({ spot }) => spot);
    result.signal ??= signal;
    result.why ??= held[0]?.why;
    result.isOwnerNamed ||= signal.namesOwner === true;
  }
  const { listing, page } = at;
  if (listing && result.signal?.strength === "tied") {
    const sizeOf = ({ parent }: Spot): number | undefined => parent?.type?.fields().size;
    // Of two owners with as many of the names, the list is about the one that has no others.
    const isWhole = (spot: Spot): boolean =>
      page.knownIn(listing, spot) >= 3 && page.knownIn(listing, spot) === sizeOf(spot);
    result.owners = best(result.owners, (spot) => page.knownIn(listing, spot) + Number(isWhole(spot)) / 2);
  }
  return result;
}

/** How a term is written limits what its surroundings can prove: any sentence may have the word "note". */
function strengthOf({ term, called, page }: Sighting, { signal, owners }: Weighed): Strength | undefined {
  const found = signal?.strength;
  if (found === "direct" || found === "tied") return found;
  // A schema's name is not sent, and an SDK or the server may well keep a class of a short one.
  if (!found && term.style === "bare" && owners.every(({ kind }) => kind === "schema") && wordsOf(term.name).length < 3)
    return undefined;
  if (isDistinctive(term.name)) return found ?? "name";
  if (term.style === "bare" && !term.group) return undefined;
  const isCalled = called !== undefined || term.style === "query";
  const isCode = term.style === "code" || isCalled;
  if (found === "near") {
    if (isCode) return found;
    // Bold and quotes mark names only on a page that marks this one's siblings the same way.
    if (owners.some((spot) => page.marksSibling(term.style, spot))) return "name";
    return signal?.name === "shown-in-section" || term.style === "quoted" ? "weak" : undefined;
  }
  if (term.style === "bare") return undefined;
  if (found && isCalled) return found;
  // Anything can have a "field" or "property"; a "parameter" that only the API has is telling by itself.
  if (isCalled && called !== "api" && owners.every((spot) => spot.field?.location)) return "name";
  return found && isCode ? "weak" : undefined;
}

function sightingOf(page: Surroundings, term: Term): [Sighting, Spot[]] {
  const { context } = page;
  const [listing, neighbours] = [page.listingOf(term), page.neighboursOf(term)];
  const called = calledAs(context, term);
  const location = term.style === "query" ? "query" : called === "header" ? "header" : undefined;
  const companions = (): string[] => [...(listing?.terms.slice(0, 40) ?? []), ...neighbours].map(({ name }) => name);
  const named = context
    .candidates(term.name, companions)
    .filter((spot) => !location || spot.field?.location === location);
  const spots = byRole(context, term, named);
  const mostKnown = listing ? spots.reduce((most, spot) => Math.max(most, page.knownIn(listing, spot)), 0) : 0;
  const section = sectionAt(context.claims, term.start);
  return [
    { context, page, term, section, neighbours, listing, mostKnown, called, possessor: possessorOf(context, term) },
    spots,
  ];
}

/** The mention that a term is, or why it is none. */
function resolveTerm(page: Surroundings, term: Term): (Mention & { kind: "name" }) | string {
  const [at, spots] = sightingOf(page, term);
  if (spots.length === 0) return "nothing that the page is about has this name";
  const weighed = weigh(at, spots);
  const { owners, signal, isOwnerNamed } = weighed;
  const isQualified = signal?.strength === "direct";
  const mention = { kind: "name", start: term.start, end: term.end, spots: owners, isOwnerNamed } as const;
  let doubt: string | undefined;
  for (const against of SIGNALS_AGAINST) {
    if ((isQualified && against.name === "qualified-otherwise") || (isOwnerNamed && against.yieldsToNamedOwner))
      continue;
    const why = against.holds(at, owners);
    if (why && against.effect(at) === "dismiss") return why;
    doubt ??= why || undefined;
  }
  if (term.style === "access") {
    if (!isQualified && !term.role) return "nothing shows whose member it is";
    // An SDK may name things its own way, so this is never sure enough for a fix.
    return { ...mention, evidence: page.isAboutApi ? "name" : "weak", why: weighed.why ?? "read from a response" };
  }
  const strength = strengthOf(at, weighed);
  if (!strength) return "it is a common word, and nothing near it names its owner";
  const why =
    weighed.why ?? (isDistinctive(term.name) ? "only the API has this name" : "the sentence calls it a parameter");
  return {
    ...mention,
    evidence: doubt ? "weak" : strength,
    why: doubt ? `${why}, but ${doubt}` : why,
    isLoose: !isQualified,
    isOperationId: owners.some(({ kind }) => kind === "operation") && isOperationId(at.context, term),
    cell: term.cell,
    says: page.descriptionOf(term),
    columns: page.columnsOf(term),
  };
}

/** Resolves the names in prose, tables and headings. Run it last: it leans on what requests and examples showed. */
export function resolveTerms(context: Context, isWanted: (name: string) => boolean): void {
  const terms = context.claims.terms.filter(({ name }) => isWanted(name) && context.vocabulary.has(name));
  if (terms.length === 0) return;
  const page = new Surroundings(context);
  const rows = new Map<Listing, Spot[][]>();
  for (const term of terms) {
    const found = resolveTerm(page, term);
    if (typeof found === "string") {
      context.dismissed.push({ start: term.start, end: term.end, why: found });
      continue;
    }
    context.mentions.push(found);
    const listing = found.evidence === "tied" && page.listingOf(term);
    if (listing) append(rows, listing, found.spots);
  }
  for (const [listing, owners] of rows) noteListing(context, listing, owners);
}
