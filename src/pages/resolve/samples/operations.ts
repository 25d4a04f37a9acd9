import type { Endpoint } from "../../../contract/api.js";
import { listSome } from "../../../support/text.js";
import { unique, uniqueBy } from "../../../support/values.js";
import { wordsOf } from "../../../support/words.js";
import type { ExpressionOf, Word } from "../../read/samples/syntax.js";
import { best } from "../context.js";
import type { SdkCall } from "../mention.js";
import { describeSpot, endpointSpot, type Spot } from "../spots.js";
import { type ArgumentFit, argumentFit, type Payload, payloadOfCall } from "./arguments.js";
import type { Library } from "./libraries.js";
import { isOfVersion, literalsOf, stemsOf } from "./methods.js";
import { fieldNameOf, type Grounds, type SampleReading } from "./reading.js";
import { type Chain, chainOf, lastWordOf } from "./variables.js";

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
  version: string | undefined;
  payload: Payload;
  /** The operations that the page is about at this point. */
  beside(): Endpoint[];
}

const MOST_CANDIDATES = 30;
/** Constructors, and the wrappers and accessors that every SDK has. */
const NO_OPERATION = /[cC]lient([vV]\d)?$|^(new|[gs]et_?[iI]d|String|Ptr|F)$/;

export const inputsOf = (endpoint: Endpoint): Spot[] =>
  (["request", "parameters"] as const).flatMap((kind) => endpointSpot(endpoint, kind) ?? []);

const namesOf = (words: Word[]): string[] => words.map(({ name }) => name);
const scoreOf = ({ known, unknown }: ArgumentFit): number => known - unknown / 2;
const isFitting = ({ known, unknown }: ArgumentFit): boolean => known > 0 && known >= unknown;

/** The operations that the arguments fit best, if they fit well enough. */
function fitting(
  { reading, payload, version }: Candidate,
  endpoints: Endpoint[],
  isEnough: (fit: ArgumentFit) => boolean,
): Endpoint[] {
  if (endpoints.length > MOST_CANDIDATES) return [];
  const fits = endpoints
    .filter((one) => isOfVersion(one, version))
    .map((endpoint) => ({ endpoint, ...argumentFit(reading, payload, inputsOf(endpoint)) }));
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

/** Of several that fit alike: those that the page is about, that have no other noun, and that are as many as the name says. */
function preferred({ beside }: Candidate, words: Word[], endpoints: Endpoint[]): Endpoint[] {
  if (endpoints.length < 2) return endpoints;
  const stems = stemsOf(namesOf(words));
  const noun = wordsOf(words.at(-1)?.name ?? "")
    .slice(1)
    .at(-1);
  const tests = [
    (one: Endpoint): boolean => beside().includes(one),
    (one: Endpoint): boolean => stemsOf(literalsOf(one)).every((stem) => stems.includes(stem)),
    (one: Endpoint): boolean => noun !== undefined && noun.endsWith("s") !== /\}\/?$/.test(one.path),
  ];
  return tests.reduce((left, test) => best(left, (one) => Number(test(one))), endpoints);
}

function byName(at: Candidate): TiedCall | undefined {
  const { positional, named, spreads, callee } = at.call;
  const isBare =
    positional.length + named.length + spreads.length === 0 &&
    !at.reading.sdk.methods.hasVerb(lastWordOf(callee)?.name ?? "");
  // `client.users()` does not post a user.
  const canBeCalled = (one: Endpoint): boolean =>
    !isBare || one.method === "GET" || !literalsOf(one).at(-1)?.endsWith("s");
  for (const words of at.readings) {
    const found = at.reading.sdk.methods.named(namesOf(words));
    if (!found) continue;
    const isOurs = at.library === "ours";
    const isSure = isOurs || (at.library === "unknown" && found.by === "extension" && words.length > 1);
    const isEnough = (fit: ArgumentFit): boolean => (isSure ? fit.known > 0 || fit.unknown < 3 : isFitting(fit));
    const endpoints = preferred(
      at,
      words,
      fitting(at, found.by === "path" ? found.endpoints.filter(canBeCalled) : found.endpoints, isEnough),
    );
    // Anything may have a method called `search`, and a hotel's SDK has `bookings.create` too.
    if (!isSure && stemsOf(namesOf(words)).length < 2) continue;
    const isFunction = at.call.callee.kind === "name";
    const isBorneOut = isFunction || at.library === "resource" || endpoints.some((one) => at.beside().includes(one));
    const isShared = at.reading.otherSdks.some(({ methods }) => methods.named(namesOf(words)));
    const strength = isSure ? "tied" : isBorneOut ? "near" : "weak";
    const tie = tied(
      endpoints,
      isShared && !endpoints.some((one) => at.beside().includes(one)) ? "weak" : strength,
      "by the method's name",
    );
    if (tie) return { ...tie, named: { words, by: found.by } };
  }
  return undefined;
}

function byPage(at: Candidate): TiedCall | undefined {
  const { reading, readings, library, payload } = at;
  const { methods } = reading.sdk;
  const words = readings.at(-1) ?? [];
  const names = namesOf(words);
  const suited = at.beside().filter((endpoint) => methods.suits(names, endpoint));
  const [stems, alike] = [stemsOf(names), methods.resembling(names)];
  // `client.list()` beside one request to list something.
  const isSaid = (endpoint: Endpoint): boolean => alike.includes(endpoint) || methods.isOnlyVerb(stems);
  const endpoints =
    payload.keys.length === 0
      ? suited.filter((endpoint) => library === "ours" && suited.length === 1 && isSaid(endpoint))
      : fitting(
          at,
          suited,
          (fit) =>
            isFitting(fit) &&
            (library === "ours" ? fit.known > fit.unknown || suited.some(isSaid) : fit.known >= 2 && fit.unknown === 0),
        );
  const tie = tied(endpoints, "near", "which the text around it is about");
  return tie && endpoints.every(isSaid) ? { ...tie, named: { words, by: undefined } } : tie;
}

function byLikeness(at: Candidate): TiedCall | undefined {
  if (at.library === "unknown") return undefined;
  for (const words of at.readings) {
    const isEnough = (fit: ArgumentFit): boolean => isFitting(fit) && (fit.known > 1 || fit.isTelling);
    const endpoints = fitting(at, at.reading.sdk.methods.resembling(namesOf(words)), isEnough);
    const tie = tied(preferred(at, words, endpoints), "near", "by the method's name and arguments");
    if (tie) return { ...tie, named: { words, by: undefined } };
  }
  return undefined;
}

function byArguments({ reading, payload, library, readings }: Candidate): TiedCall | undefined {
  const { methods } = reading.sdk;
  const names = namesOf(readings.at(-1) ?? []);
  // A name like an operation's, whose arguments do not fit that, is no reason to look for another.
  if (library !== "ours" || methods.resembling(names).length > 0) return undefined;
  const { vocabulary } = reading.context;
  const rarity = (name: string): number => vocabulary.api.names.rootsWith(name).length;
  const rarest = payload.keys
    .flatMap((given) => reading.sdk.namesLike(fieldNameOf(given)))
    .filter((name) => !vocabulary.isCommon(name))
    .sort((a, b) => rarity(a) - rarity(b));
  const parents = rarest
    .slice(0, 3)
    .flatMap((name) => vocabulary.named(name).flatMap(({ kind, parent }) => (kind === "field" && parent) || []));
  const tops = parents.filter(({ kind, name, endpoint }) =>
    endpoint
      ? (kind === "request" || kind === "parameters") && methods.suits(names, endpoint)
      : kind === "schema" && methods.mayTake(names, name),
  );
  const fits = uniqueBy(tops, ({ type }) => type).map((spot) => ({ spot, ...argumentFit(reading, payload, [spot]) }));
  const enough = fits.filter(({ known, unknown, isTelling }) => known >= (isTelling ? 2 : 3) && known >= 2 * unknown);
  const owners = best(enough, scoreOf).map(({ spot }) => spot);
  const [first] = owners;
  const sent =
    first && owners.length === 1
      ? tied(methods.sending(names, first.name), "near", `whose request is ${first.name}`)
      : undefined;
  if (sent) return { ...sent, named: { words: readings.at(-1) ?? [], by: undefined } };
  const endpoints = owners.every(({ endpoint }) => endpoint)
    ? unique(owners.flatMap(({ endpoint }) => endpoint ?? []))
    : [];
  return (
    first && { endpoints, owners, evidence: "near", why: `in an SDK call whose arguments fit ${describeSpot(first)}` }
  );
}

/** `task` of `myTask`. */
function lastPartOf(word: Word): Word {
  const length = wordsOf(word.name).at(-1)?.length ?? 0;
  return { name: word.name.slice(-length), start: word.end - length, end: word.end };
}

/** What may be the whole name of the method at the end of a chain. */
function readingsOf({ sdk, variables }: SampleReading, { root, members }: Chain, library: Library): Word[][] {
  const keys = members.map(({ key }) => key);
  if (keys.length === 0) return [[root]];
  if (/^\$?(this|self)$/.test(root.name)) return [keys.slice(1)];
  const isResource = sdk.methods.isResource(root.name);
  const whole = [isResource ? root : lastPartOf(root), ...keys];
  if (library !== "resource" && sdk.libraries().isClient(root, variables)) return isResource ? [whole, keys] : [keys];
  return keys.length > 1 ? [keys, whole] : [whole];
}

/** `v2` of `client.v2.chat`, or of the `ClientV2` that made the client. */
function versionOf({ variables }: SampleReading, { root, members }: Chain): string | undefined {
  const { value } = variables.valueOf(root);
  const names = [
    ...members.map(({ key }) => key.name),
    (value.kind === "call" && lastWordOf(value.callee)?.name) || "",
  ];
  return names.map((name) => /(?:^|Client)(v\d+)$/i.exec(name)?.[1]?.toLowerCase()).find(Boolean);
}

/** Ties a call to its operation by the best evidence that there is. */
export function tieCall(
  reading: SampleReading,
  call: ExpressionOf<"call">,
  beside: () => Endpoint[],
): TiedCall | undefined {
  const chain = chainOf(call.callee);
  const last = lastWordOf(call.callee)?.name;
  if (!chain || !last || call.isNew || NO_OPERATION.test(last)) return undefined;
  // `shop.NewOrder` makes a value, and `client.Orders.New` an order.
  if (/^New/.test(last) && chain.members.length < 2) return undefined;
  const library = reading.libraryOf(call.callee);
  if (library === "theirs" || (/^[A-Z]/.test(last) && reading.language.casing !== "pascal")) return undefined;
  const [readings, version] = [readingsOf(reading, chain, library), versionOf(reading, chain)];
  const at = { reading, call, library, readings, version, payload: payloadOfCall(reading, call), beside };
  const named = byName(at);
  if (named || (chain.members.length === 0 && library !== "ours")) return named;
  // `client.chat.completions` is not the client of an API that has neither.
  const groups = namesOf(readings.at(-1) ?? []).slice(0, -1);
  const isStranger = groups.some((name) => stemsOf([name]).length > 0 && !reading.sdk.methods.isResource(name));
  return isStranger ? byLikeness(at) : (byPage(at) ?? byLikeness(at) ?? byArguments(at));
}
