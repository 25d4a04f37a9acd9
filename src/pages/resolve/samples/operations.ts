import type { Endpoint } from "../../../contract/api.js";
import { listSome } from "../../../support/text.js";
import { unique, uniqueBy } from "../../../support/values.js";
import type { ExpressionOf, Word } from "../../read/samples/syntax.js";
import { best } from "../context.js";
import type { SdkCall } from "../mention.js";
import { describeSpot, endpointSpot, type Spot } from "../spots.js";
import { type ArgumentFit, argumentFit, type Payload, payloadOfCall } from "./arguments.js";
import type { Library } from "./libraries.js";
import { stemsOf } from "./methods.js";
import { fieldNameOf, type Grounds, type SampleReading } from "./reading.js";
import { chainOf } from "./variables.js";

/** What a call was found to be. */
export interface TiedCall extends Grounds {
  /** Empty when only the schema of its arguments is known. */
  endpoints: Endpoint[];
  /** What its arguments are fields of. */
  owners: Spot[];
  /** Where the method's name is the operation's, or much like it. */
  named?: Omit<SdkCall, "casing">;
}

/** One call, with what is known before its operation is. */
interface Candidate {
  reading: SampleReading;
  call: ExpressionOf<"call">;
  library: Library;
  /** What may be the method's whole name: with the first name of its chain, and without. */
  readings: Word[][];
  payload: Payload;
  /** The operations that the page is about at this point. */
  beside(): Endpoint[];
}

const MOST_CANDIDATES = 30;

export const inputsOf = (endpoint: Endpoint): Spot[] =>
  (["request", "parameters"] as const).flatMap((kind) => endpointSpot(endpoint, kind) ?? []);

const namesOf = (words: Word[]): string[] => words.map(({ name }) => name);
const scoreOf = ({ known, unknown }: ArgumentFit): number => known - unknown / 2;
const isFitting = ({ known, unknown }: ArgumentFit): boolean => known > 0 && known >= unknown;

/** The operations that the arguments fit best, if they fit well enough. */
function fitting(
  { reading, payload }: Candidate,
  endpoints: Endpoint[],
  isEnough: (fit: ArgumentFit) => boolean,
): Endpoint[] {
  if (endpoints.length > MOST_CANDIDATES) return [];
  const fits = endpoints.map((endpoint) => ({ endpoint, ...argumentFit(reading, payload, inputsOf(endpoint)) }));
  return best(fits.filter(isEnough), scoreOf).map(({ endpoint }) => endpoint);
}

function tied(endpoints: Endpoint[], evidence: Grounds["evidence"], how: string): TiedCall | undefined {
  const names = listSome(
    endpoints.map(({ name }) => name),
    2,
  );
  const why = `in an SDK call to ${names}, ${how}`;
  return endpoints.length > 0 ? { endpoints, owners: endpoints.flatMap(inputsOf), evidence, why } : undefined;
}

/** Of several that fit alike, those that the page is about. */
function preferred({ beside }: Candidate, endpoints: Endpoint[]): Endpoint[] {
  return endpoints.length > 1 ? best(endpoints, (one) => Number(beside().includes(one))) : endpoints;
}

function byName(at: Candidate): TiedCall | undefined {
  for (const words of at.readings) {
    const found = at.reading.sdk.methods.named(namesOf(words));
    if (!found) continue;
    const isOurs = at.library === "ours";
    const isSure = isOurs || (at.library === "unknown" && found.by === "extension" && words.length > 1);
    const isEnough = (fit: ArgumentFit): boolean => (isSure ? fit.known > 0 || fit.unknown < 3 : isFitting(fit));
    const endpoints = preferred(at, fitting(at, found.endpoints, isEnough));
    // Anything may have a method called `search`, and a hotel's SDK has `bookings.create` too.
    if (!isSure && stemsOf(namesOf(words)).length < 2) continue;
    const isFunction = at.call.callee.kind === "name";
    const isBorneOut = isFunction || at.library === "resource" || endpoints.some((one) => at.beside().includes(one));
    const tie = tied(endpoints, isSure ? "tied" : isBorneOut ? "near" : "weak", "by the method's name");
    if (tie) return { ...tie, named: { words, by: found.by } };
  }
  return undefined;
}

function byPage(at: Candidate): TiedCall | undefined {
  const { reading, readings, library, payload } = at;
  const { methods } = reading.sdk;
  const names = namesOf(readings.at(-1) ?? []);
  const suited = at.beside().filter((endpoint) => methods.suits(names, endpoint));
  const [stems, alike] = [stemsOf(names), methods.resembling(names)];
  // `client.list()` beside one request to list something.
  const isSaid = (endpoint: Endpoint): boolean => alike.includes(endpoint) || methods.isOnlyVerb(stems);
  const endpoints =
    payload.keys.length === 0
      ? suited.filter((endpoint) => library === "ours" && suited.length === 1 && isSaid(endpoint))
      : fitting(at, suited, (fit) => isFitting(fit) && (library === "ours" || (fit.known >= 2 && fit.unknown === 0)));
  return tied(endpoints, "near", "which the text around it is about");
}

function byLikeness(at: Candidate): TiedCall | undefined {
  if (at.library === "unknown") return undefined;
  for (const words of at.readings) {
    const isEnough = (fit: ArgumentFit): boolean => isFitting(fit) && (fit.known > 1 || fit.isTelling);
    const endpoints = fitting(at, at.reading.sdk.methods.resembling(namesOf(words)), isEnough);
    const tie = tied(preferred(at, endpoints), "near", "by the method's name and arguments");
    if (tie) return { ...tie, named: { words, by: undefined } };
  }
  return undefined;
}

function byArguments({ reading, payload, library }: Candidate): TiedCall | undefined {
  if (library !== "ours") return undefined;
  const { vocabulary } = reading.context;
  const rarity = (name: string): number => vocabulary.api.names.rootsWith(name).length;
  const rarest = payload.keys
    .flatMap((given) => reading.sdk.namesLike(fieldNameOf(given)))
    .filter((name) => !vocabulary.isCommon(name))
    .sort((a, b) => rarity(a) - rarity(b));
  const parents = rarest
    .slice(0, 3)
    .flatMap((name) => vocabulary.named(name).flatMap(({ kind, parent }) => (kind === "field" && parent) || []));
  const tops = parents.filter(({ kind }) => kind === "schema" || kind === "request" || kind === "parameters");
  const fits = uniqueBy(tops, ({ type }) => type).map((spot) => ({ spot, ...argumentFit(reading, payload, [spot]) }));
  const enough = fits.filter(({ known, unknown, isTelling }) => known >= (isTelling ? 2 : 3) && known >= 2 * unknown);
  const owners = best(enough, scoreOf).map(({ spot }) => spot);
  const [first] = owners;
  const endpoints = owners.every(({ endpoint }) => endpoint)
    ? unique(owners.flatMap(({ endpoint }) => endpoint ?? []))
    : [];
  return (
    first && { endpoints, owners, evidence: "near", why: `in an SDK call whose arguments fit ${describeSpot(first)}` }
  );
}

/** Ties a call to its operation by the best evidence that there is. */
export function tieCall(
  reading: SampleReading,
  call: ExpressionOf<"call">,
  beside: () => Endpoint[],
): TiedCall | undefined {
  const chain = chainOf(call.callee);
  if (!chain || call.isNew) return undefined;
  const { root, members } = chain;
  const library = reading.libraryOf(call.callee);
  const keys = members.map(({ key }) => key);
  const last = (keys.at(-1) ?? root).name;
  const isConstructor = /client(v\d)?$/i.test(last) || (/^[A-Z]/.test(last) && reading.language.casing !== "pascal");
  if (library === "theirs" || isConstructor) return undefined;
  const isResource = reading.sdk.methods.isResource(root.name);
  const own = /^\$?(this|self)$/.test(root.name) ? keys.slice(1) : keys;
  const readings =
    keys.length === 0 ? [[root]] : [...(isResource ? [[root, ...keys]] : []), ...(library === "resource" ? [] : [own])];
  const at = { reading, call, library, readings, payload: payloadOfCall(reading, call), beside };
  if (keys.length === 0 && library !== "ours") return byName(at);
  return byName(at) ?? byPage(at) ?? byLikeness(at) ?? byArguments(at);
}
