import { singular, wordsOf } from "../../support/words.js";
import type { Section } from "../read/claims.js";
import type { Json } from "../read/json.js";
import { isDistinctive } from "../read/names.js";
import { rootWords } from "./context.js";
import { isCalledBy, isSameName } from "./owners.js";
import { isAnyOwner, isCalledOperation, isHistory } from "./sentence.js";
import type { Sighting } from "./signals-for.js";
import type { Spot } from "./spots.js";

export interface SignalAgainst {
  name: string;
  /** `dismiss`: the name is not the API's. `doubt`: it is at most a lead. */
  effect(at: Sighting): "dismiss" | "doubt";
  /** Whether an owner that is named right beside the term outweighs it. */
  yieldsToNamedOwner: boolean;
  /** The reason in words, or nothing when it does not hold. */
  holds(at: Sighting, spots: Spot[]): string | false | undefined;
}

const dismiss = (): "dismiss" => "dismiss";
/** Nothing else is called `max_heat`, so evidence against it leaves a doubt where it would settle `heat`. */
const byName = ({ term }: Sighting): "dismiss" | "doubt" => (isDistinctive(term.name) ? "doubt" : "dismiss");

/** What has names like an API's, and is not one. */
export const OTHER_SUBJECT =
  /\b(terraform|pulumi|helm|database|sql|db schema|columns?|environment variables?|env vars?|telemetry|metrics?|span attributes|command[- ]line|cli|flags?|front ?matter|css)\b/i;
/** Where one of these speaks of a parameter, it is the API's. */
const HAS_NO_PARAMETERS = /^(telemetry|metric|span)/;
/** An API may be configured too, so these count only against common words. */
const CONFIGURATION = /\b(config(uration)?( (file|keys?|options?|reference))?|settings)\b/i;

function subjectOf({ page, term, section }: Sighting, subject: RegExp): string | undefined {
  const titles = [page.columnTitleOf(term)];
  for (let above: Section | undefined = section; above; above = above.parent) titles.push(above.title);
  return titles.map((title) => subject.exec(title)?.[0].toLowerCase()).find(Boolean);
}

function hasKey(json: Json, name: string): boolean {
  return json.kind === "list"
    ? json.items.some((item) => hasKey(item, name))
    : json.kind === "object" && json.members.some((member) => member.name === name);
}

/** A noun that the contract or the page's own examples have as a thing with fields. */
function isKnownThing({ context, term }: Sighting, noun: string): boolean {
  const word = singular(noun.toLowerCase());
  const isShown = context.claims.examples
    .slice(0, 200)
    .some(
      ({ json }) =>
        json.kind === "object" &&
        json.members.some(({ name, value }) => isSameName(singular(name), word) && hasKey(value, term.name)),
    );
  return isShown || context.vocabulary.isThing(word);
}

/** What shows that a name is not the API's, or not surely. The first that holds is the one reported. */
export const SIGNALS_AGAINST: readonly SignalAgainst[] = [
  {
    name: "history",
    effect: dismiss,
    yieldsToNamedOwner: false,
    holds: ({ context, term }) => isHistory(context, term) && "the sentence is about the name's past",
  },
  {
    name: "called-otherwise",
    effect: dismiss,
    yieldsToNamedOwner: false,
    holds: ({ called }) => called === "other" && "the sentence calls it a flag, column, file or the like",
  },
  {
    name: "qualified-otherwise",
    effect: dismiss,
    yieldsToNamedOwner: false,
    holds({ term: { before, after, name } }) {
      if (before !== undefined && !isAnyOwner(before)) return `${before} has no ${name} in the contract`;
      return after !== undefined && `no ${name} in the contract has ${after}`;
    },
  },
  {
    name: "another-owner",
    effect: (at) => (isKnownThing(at, at.possessor ?? "") ? byName(at) : "doubt"),
    yieldsToNamedOwner: false,
    holds(at, spots) {
      const { context, possessor, term } = at;
      if (
        !possessor ||
        isAnyOwner(possessor) ||
        spots.some((spot) => spot.kind !== "field" || isCalledBy(context, spot, possessor))
      )
        return false;
      const isHeldInside = spots.some((spot) => context.vocabulary.isInside(spot, singular(possessor.toLowerCase())));
      if (isDistinctive(term.name) && (isHeldInside || !isKnownThing(at, possessor))) return false;
      return `the sentence gives it to "${possessor}"`;
    },
  },
  {
    name: "foreign-table",
    effect: byName,
    yieldsToNamedOwner: true,
    holds: ({ listing, mostKnown, term }) =>
      listing !== undefined &&
      term.block.kind === "row" &&
      mostKnown <= 1 &&
      listing.names.size >= (isDistinctive(term.name) ? 6 : 4) &&
      "its owner has no other name of this table",
  },
  {
    name: "another-subject",
    effect: byName,
    yieldsToNamedOwner: true,
    holds(at, spots) {
      const { page, section, term, listing, mostKnown } = at;
      const subject =
        subjectOf(at, OTHER_SUBJECT) ?? (isDistinctive(term.name) ? undefined : subjectOf(at, CONFIGURATION));
      // No flag, column or setting is named like a type.
      if (
        !subject ||
        spots.every(({ kind }) => kind === "schema") ||
        (listing && mostKnown >= 4 && mostKnown * 4 >= listing.names.size * 3)
      )
        return false;
      if (at.called === "parameter" && !term.group && HAS_NO_PARAMETERS.test(subject)) return false;
      const words = wordsOf(subject).map(singular);
      // The API's own resource may be a database, a metric or a configuration.
      const isOurs = (spot: Spot): boolean =>
        page.isShown(spot, section) ||
        page.operationIn(section, spot) !== undefined ||
        rootWords(spot).some((own) => words.some((word) => word.startsWith(own) && own.length > 2));
      return !spots.some(isOurs) && `its heading or table is about ${subject}`;
    },
  },
  {
    name: "command-line",
    effect: () => "doubt",
    yieldsToNamedOwner: false,
    holds({ page, term, listing }) {
      const names = [term.name, ...(listing?.terms.slice(0, 20).map(({ name }) => name) ?? [])];
      const given = page.isAboutApi ? undefined : names.find((name) => page.commandWords().has(name));
      return given && `the page calls no operation, and gives ${given} to a command`;
    },
  },
  {
    name: "method-name",
    effect: dismiss,
    yieldsToNamedOwner: false,
    holds: ({ context, term }, spots) =>
      spots.every(({ kind }) => kind === "operation") &&
      term.style === "bare" &&
      !term.group &&
      !isCalledOperation(context, term) &&
      "nothing marks it as an operation's id",
  },
];
