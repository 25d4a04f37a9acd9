import type { Endpoint } from "../../contract/api.js";
import { count, listSome } from "../../support/text.js";
import { unique } from "../../support/values.js";
import { singular, wordsOf } from "../../support/words.js";
import type { Section } from "../read/claims.js";
import { isDistinctive } from "../read/names.js";
import type { Term } from "../read/terms.js";
import { type Context, rootWords, sourcesOf } from "./context.js";
import type { Strength } from "./mention.js";
import { hasSibling, isCalledBy, isHeldBy, isUnder, ownerName } from "./owners.js";
import { type calledAs, isAnyOwner, isCalledType } from "./sentence.js";
import type { Spot } from "./spots.js";
import { below, elementOf } from "./spots.js";
import type { Listing, Surroundings } from "./surroundings.js";

/** One term, with what stands around it. */
export interface Sighting {
  context: Context;
  page: Surroundings;
  term: Term;
  section: Section;
  neighbours: Term[];
  listing: Listing | undefined;
  /** The most names of the listing that any candidate's owner has. */
  mostKnown: number;
  /** The noun that the sentence gives the name to. */
  possessor: string | undefined;
  called: ReturnType<typeof calledAs>;
}

export interface SignalFor {
  name: string;
  strength: Strength;
  /** It stands right beside the name. */
  namesOwner?: true;
  /** The reason in words, or nothing when it does not hold. */
  holds(at: Sighting, spot: Spot): string | false | undefined;
}

const NOT_A_MODIFIER =
  /^(an?|the|your|all|of|for|with|to|and|on|in|new|create|get|list|update|delete|add|manage|use|\w+ing|\d+)$/;

const nameOf = (from: Endpoint | Spot | undefined): string | undefined => from?.name;

function siblingsBeside({ neighbours, context }: Sighting, spot: Spot): string[] {
  const isSibling = (name: string): boolean =>
    spot.kind === "schema" ? context.vocabulary.api.schemas.has(name) : hasSibling(spot, name);
  return unique(neighbours.map(({ name }) => name).filter(isSibling));
}

/** "Orders" names `Order`, and "Create an order" does; "Printed orders" may be about anything. */
function isInHeading({ context, term, section }: Sighting, spot: Spot): boolean {
  const score = spot.parent ? context.titleScore(spot, term.start) : 0;
  if (score !== 1) return score > 1;
  const [own] = rootWords(spot);
  for (let above: Section | undefined = section; above; above = above.parent) {
    const words = wordsOf(above.title).map(singular);
    const before = words[words.indexOf(own ?? "") - 1];
    if (words.includes(own ?? "") && (before === undefined || NOT_A_MODIFIER.test(before))) return true;
  }
  return false;
}

function isOnPage({ page }: Sighting, spot: Spot): boolean {
  return page.isShown(spot) || page.operationIn(page.whole, spot) !== undefined;
}

/** What shows whose a name is, the strongest first. Each keeps the candidates that it holds for, if there are any. */
export const SIGNALS_FOR: readonly SignalFor[] = [
  {
    name: "qualified",
    strength: "direct",
    namesOwner: true,
    holds({ context, term: { before, after, style, name } }, spot) {
      // A program names a list after what it holds: `orders[0].note`.
      const owners = before === undefined ? [] : style === "access" ? [before, singular(before)] : [before];
      if (owners.some((owner) => isHeldBy(context, spot, owner))) return `written as ${before}.${name}`;
      if (after === undefined || (before !== undefined && !isAnyOwner(before))) return false;
      return (
        (below(elementOf(spot), "field", after) ?? below(elementOf(spot), "value", after)) &&
        `written with its own ${after}`
      );
    },
  },
  {
    name: "row-names-owner",
    strength: "tied",
    namesOwner: true,
    holds({ context, page, term }, spot) {
      if (!term.group && term.style !== "code") return false;
      const schema = page.schemasInRow(term).find((name) => isUnder(context, spot, name));
      return schema && `its row names ${schema}`;
    },
  },
  {
    name: "listed-with-siblings",
    strength: "tied",
    holds(at, spot) {
      const { listing, page, mostKnown } = at;
      if (!listing || mostKnown * 2 < listing.names.size) return false;
      // One name more or less may be luck; the signals below decide between owners that close.
      const known = page.knownIn(listing, spot);
      if (known < Math.max(2, mostKnown - 1)) return false;
      const isTelling =
        known >= 3 ||
        [...listing.names].some((name) => isDistinctive(name) && (name === spot.name || hasSibling(spot, name))) ||
        isOnPage(at, spot) ||
        isInHeading(at, spot);
      return isTelling && `listed with ${count(known - 1, "other name")} of ${spot.parent ? ownerName(spot) : "types"}`;
    },
  },
  {
    name: "possessive",
    strength: "near",
    namesOwner: true,
    holds: ({ context, possessor }, spot) =>
      possessor && isCalledBy(context, spot, possessor) && `the sentence gives it to "${possessor}"`,
  },
  {
    name: "called-a-type",
    strength: "near",
    holds: ({ context, term }, spot) =>
      spot.kind === "schema" && term.style === "code" && isCalledType(context, term) && "the sentence calls it a type",
  },
  {
    name: "beside-its-values",
    strength: "near",
    holds({ neighbours }, spot) {
      const values =
        spot.kind === "field" ? neighbours.filter(({ name }) => below(elementOf(spot), "value", name)) : [];
      return (
        values.length >= 2 &&
        `it stands beside its values ${listSome(
          values.map(({ name }) => name),
          3,
        )}`
      );
    },
  },
  {
    name: "owner-in-paragraph",
    strength: "near",
    namesOwner: true,
    holds({ context, page, term, neighbours }, spot) {
      const owner =
        neighbours.find(({ name }) => isHeldBy(context, spot, name))?.name ??
        nameOf(page.operationIn(term.block, spot));
      return owner && `its paragraph names ${owner}`;
    },
  },
  {
    name: "shown-in-section",
    strength: "near",
    holds: ({ page, section }, spot) => page.isShown(spot, section) && "a request or example in its section has it",
  },
  {
    name: "beside-siblings",
    strength: "near",
    holds(at, spot) {
      const siblings = siblingsBeside(at, spot);
      const isEnough =
        siblings.length > Number(spot.kind === "field" || spot.kind === "operation") ||
        siblings.some(isDistinctive) ||
        (siblings.length > 0 && isOnPage(at, spot));
      return isEnough && `it stands beside ${listSome(siblings, 3)}`;
    },
  },
  {
    name: "section-about-owner",
    strength: "near",
    holds({ context, page, term, section }, spot) {
      const last = context.tiesBefore(term.start).slice(0, 1).flatMap(sourcesOf);
      const operation = nameOf(page.operationIn(section, spot) ?? last.find((from) => page.leadsTo(from, spot)));
      return operation && `in a section about ${operation}`;
    },
  },
  {
    name: "heading-and-page",
    strength: "near",
    holds: (at, spot) =>
      isInHeading(at, spot) && isOnPage(at, spot) && `its heading names ${ownerName(spot)}, which the page uses`,
  },
  {
    name: "page-about-owner",
    strength: "page",
    holds(at, spot) {
      if (isOnPage(at, spot)) return `the page uses ${ownerName(spot)}`;
      if (isInHeading(at, spot)) return `its heading names ${ownerName(spot)}`;
      const [sibling] = siblingsBeside(at, spot);
      return sibling && `it stands beside ${sibling}`;
    },
  },
];
