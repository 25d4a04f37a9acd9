import type { PlacedChange } from "../../contract/change.js";
import { groupBy, unique } from "../../support/values.js";
import { singular, wordsOf } from "../../support/words.js";
import type { Delta } from "../judge/delta.js";
import { isDistinctive } from "../read/names.js";
import { segmentsOf } from "../resolve/routes.js";
import { holderOf, rootOf } from "../resolve/spots.js";
import { isAkin } from "./gap.js";
import { notesOf } from "./habits.js";

/** Something new that may need words of its own, and the words by which a place for them is known. */
export interface Feature {
  change: PlacedChange;
  /** As gaps name it. */
  names: string[];
  /** A section must have one of these to be about its owner. */
  subject: string[];
  /** Words with their weights. A distinctive name is one word. */
  words: Map<string, number>;
}

/** A change with more features than this is a release, and no ranking of sections helps with it. */
const MAX_FEATURES = 40;

const FILLER = new Set(
  `a an the of to for in is are be by on or and with this that it its as at if not no from when all any can will id api v1 v2 default
  get set list create update delete add new use request response input output dto body data info item object result type name
  feat fix chore doc support optional`.split(/\s+/),
);

/** Words in the singular, and each distinctive name whole as well. */
export function searchWords(text: string): string[] {
  const whole = (text.match(/\w+/g) ?? []).filter(isDistinctive).map((name) => `=${wordsOf(name).join("")}`);
  return [
    ...wordsOf(text)
      .map(singular)
      .filter((word) => word.length > 1 && !FILLER.has(word) && !/^\d/.test(word)),
    ...whole,
  ];
}

function weighed(parts: [texts: (string | undefined)[], weight: number][]): Map<string, number> {
  const words = new Map<string, number>();
  for (const [texts, weight] of parts)
    for (const word of unique(searchWords(texts.join(" ")))) words.set(word, (words.get(word) ?? 0) + weight);
  return words;
}

const pathWords = (operations: readonly string[]): string[] =>
  operations.slice(0, 6).map((name) =>
    segmentsOf(name.replace(/^\S+ /, ""))
      .filter((one) => !one.includes("{"))
      .slice(-2)
      .join(" "),
  );

/** New operations by resource, and new fields, parameters and values by name. */
export function featuresOf(delta: Delta, commitMessages: readonly string[]): Feature[] {
  const { names } = delta.now.api;
  const subjects = commitMessages.slice(0, 20).map((message) => message.split("\n")[0] ?? "");
  // Only a commit that names the feature says anything about it.
  const about = (name: string): string[] =>
    subjects.filter((one) => searchWords(name).some((word) => searchWords(one).includes(word)));
  const members = groupBy(
    delta.changes.filter(
      ({ code, to, operations }) =>
        to && operations.length > 0 && /^(property|field|parameter|argument|enum-value)-added$/.test(code),
    ),
    ({ to }) => to ?? "",
  );
  const operations = groupBy(delta.newEndpoints(), ({ endpoint }) => pathWords([endpoint.name])[0]);
  if (members.size + operations.size > MAX_FEATURES) return [];
  const ofOperations = [...operations].map(([path = "", same]): Feature => {
    const summaries = same.map(({ endpoint }) => endpoint.summary);
    const words = weighed([
      [[path], 3],
      [summaries, 1.5],
      [about(path), 1],
    ]);
    return {
      change: same[0]?.change as PlacedChange,
      names: same.map(({ endpoint }) => endpoint.name),
      subject: searchWords(path),
      words,
    };
  });
  const ofMembers = [...members].flatMap(([name, changes]): Feature[] => {
    const places = changes.flatMap(({ newPlaces }) => newPlaces);
    const spots = delta.now.vocabulary.isCommon(name)
      ? []
      : delta.now.vocabulary.named(name).filter((spot) => places.includes(spot.places[0] ?? ""));
    const notes = spots.map(notesOf);
    if (notes.some(({ isHidden, isDeprecated }) => isHidden || isDeprecated)) return [];
    const owners = spots.flatMap((spot) => [holderOf(spot)?.name, rootOf(spot).endpoint?.summary]);
    const paths = pathWords(changes.flatMap((change) => change.operations));
    const siblings = places
      .slice(0, 6)
      .flatMap((place) => names.namesAt(place, "beside"))
      .filter(isDistinctive);
    const words = weighed([
      [[name], 3],
      [owners, 2],
      [paths, 1],
      [[notes[0]?.description?.slice(0, 300)], 0.7],
      [about(name), 1],
    ]);
    for (const sibling of unique(siblings).slice(0, 30))
      words.set(`=${wordsOf(sibling).join("")}`, isAkin(sibling, name) ? 3 : 1);
    return [
      {
        change: changes[0] as PlacedChange,
        names: [name],
        subject: searchWords([...owners, ...paths].join(" ")),
        words,
      },
    ];
  });
  return [...ofOperations, ...ofMembers];
}
