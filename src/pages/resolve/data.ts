import { uniqueBy } from "../../support/values.js";
import type { Example } from "../read/claims.js";
import type { Json, JsonObject } from "../read/json.js";
import { isDistinctive } from "../read/names.js";
import { best, type Context, type Tie } from "./context.js";
import type { Strength } from "./mention.js";
import { asVariant, below, bodySpots, describeSpot, elementOf, holderOf, type Spot, schemaSpot } from "./spots.js";

interface Fit {
  known: number;
  unknown: number;
}

/** A sketch of a shape writes `"total": "integer"`. */
const TYPE_NAME = /^(int|integer|number|float|boolean|bool)$/;

const GENERAL =
  /\b(all|every|any|most)\b( \w+)? (endpoints?|operations?|routes?|requests?|responses?|errors?|calls?)\b/i;

const defined = (spots: (Spot | undefined)[]): Spot[] => spots.filter((spot) => spot !== undefined);

/** The keys that have a plain value, any of which may be a union's tag. */
const scalarsOf = ({ members }: JsonObject): Map<string, unknown> =>
  new Map(
    members.flatMap(({ name, value }) =>
      value.kind === "scalar" && value.value !== undefined ? [[name, value.value]] : [],
    ),
  );

/** Whether an object has the value to which a spot fixes one of its fields, as in `kind: card`. */
function hasTagOf({ type }: Spot, scalars: ReadonlyMap<string, unknown>): boolean {
  return [...scalars].some(([name, value]) => {
    const values = type?.fields().get(name)?.type.values();
    return values?.size === 1 && values.has(String(value));
  });
}

/** Counts the keys that a spot has and lacks, at every depth. */
function fitOf(json: Json, spot: Spot | undefined, fit: Fit = { known: 0, unknown: 0 }): Fit {
  if (!spot) return fit;
  if (json.kind === "list") for (const item of json.items.slice(0, 1)) fitOf(item, below(spot, "items") ?? spot, fit);
  if (json.kind !== "object") return fit;
  const owner = elementOf(spot);
  for (const { name, value } of json.members) {
    const field = below(owner, "field", name);
    const entry = field ? undefined : below(owner, "entries");
    if (field) fit.known++;
    else if (!entry && (owner.type?.fields().size ?? 0) > 0) fit.unknown++;
    fitOf(value, field ?? entry, fit);
  }
  return fit;
}

const scoreOf = ({ known, unknown }: Fit): number => known - unknown / 2;

export interface Walk {
  evidence: Strength;
  /** Where the request starts, when the data is one that should be complete. */
  requestAt?: number | undefined;
  aliases?: ReadonlySet<string> | undefined;
  why?: string | undefined;
}

/** Notes what each key and value of some data means, given the spots that the whole may be. */
export function walkData(context: Context, json: Json, spots: Spot[], walk: Walk): void {
  const { evidence, requestAt, why } = walk;
  const { mentions } = context;
  if (spots.length === 0) return;
  if (json.kind === "scalar") {
    if (json.value === undefined) return;
    const values = defined(spots.map((spot) => below(spot, "value", String(json.value))));
    if (values.length > 0) mentions.push({ kind: "name", ...json.inner, spots: values, evidence, why });
    if (values.length === 0 && TYPE_NAME.test(String(json.value))) return;
    mentions.push({ kind: "value", ...json.inner, spots, value: json.value, evidence, why });
    return;
  }
  if (spots[0]?.kind === "field") {
    const value = json.kind === "list" ? json.items.map(() => null) : {};
    mentions.push({ kind: "value", start: json.start, end: json.start + 1, spots, value, evidence, why });
  }
  if (json.kind === "list") {
    // A list where one body is expected is read as several of those. In a field it is one fault, and no more.
    const isSpread = (spot: Spot): boolean => spot.kind !== "field" && !spot.type?.summary.includes("array");
    const inner = defined(spots.map((spot) => below(spot, "items") ?? (isSpread(spot) ? spot : undefined)));
    for (const item of json.items) walkData(context, item, inner, walk);
    return;
  }
  const scalars = scalarsOf(json);
  const wholes = spots.map(elementOf);
  const owners = wholes.map((spot) => asVariant(spot, scalars));
  if (requestAt !== undefined && !json.isPartial) {
    mentions.push({
      kind: "request",
      start: requestAt,
      end: requestAt,
      spots: wholes,
      names: new Set(json.members.map(({ name }) => name)),
      evidence,
    });
  }
  // With several keys unknown, it is the spec that is more likely to be incomplete.
  const strangers = json.members.filter(({ name }) => !owners.some((owner) => below(owner, "field", name))).length;
  for (const member of json.members.filter(({ name }) => !walk.aliases?.has(name) && name !== "__typename")) {
    const fields = defined(owners.map((owner) => below(owner, "field", member.name)));
    const inner = fields.length > 0 ? fields : defined(owners.map((owner) => below(owner, "entries")));
    if (fields.length > 0)
      mentions.push({ kind: "name", ...member.key, spots: fields, member, object: json, evidence, why });
    if (inner.length > 0) walkData(context, member.value, inner, walk);
    else if (owners.every(({ type }) => type && !type.isOpen && type.fields().size > 0)) {
      mentions.push({
        kind: "stray",
        ...member.key,
        name: member.name,
        owner: owners[0],
        evidence,
        // Variants often share more on the server than the spec gives each.
        isDoubtful: strangers >= 3 || wholes.some((whole) => below(whole, "field", member.name)),
      });
    }
  }
}

/** What an object is by its keys alone. Undefined when they say too little. */
function ownersByShape(
  context: Context,
  json: JsonObject,
  key: string | undefined,
  ties: Tie[],
): [Spot[], Strength] | undefined {
  const names = json.members.map(({ name }) => name);
  // An owner needs several of the keys, so the rarest few find every one that could fit.
  const rarest = names
    .filter((name) => context.vocabulary.has(name))
    .sort(
      (a, b) => context.vocabulary.api.names.rootsWith(a).length - context.vocabulary.api.names.rootsWith(b).length,
    );
  const parents = rarest
    .slice(0, Math.ceil(rarest.length / 2) + 1)
    .flatMap((name) => context.candidates(name, () => []))
    .flatMap((spot) => (spot.kind === "field" && spot.parent) || []);
  const candidates = uniqueBy(
    parents.filter(({ kind }) => kind !== "parameters" && kind !== "arguments"),
    (spot) => spot.type,
  );
  const fits = new Map(candidates.map((spot) => [spot, fitOf(json, spot)]));
  const [tie] = ties;
  const isReached = (spot: Spot): boolean => ties.some((one) => context.reaches(one, spot.type));
  const isKeyed = (spot: Spot): boolean =>
    key !== undefined &&
    (context.vocabulary.api.names.holdersOf(spot.type?.name ?? "").has(key) ||
      spot.name === key ||
      holderOf(spot)?.name === key);
  const isEnough = (spot: Spot): boolean => {
    const { known, unknown } = fits.get(spot) as Fit;
    const hasDistinctive = json.members.some(({ name }) => isDistinctive(name) && spot.type?.fields().has(name));
    if (isReached(spot) || isKeyed(spot))
      return known >= 2 ? known >= unknown : unknown === 0 && (hasDistinctive || isKeyed(spot));
    return known >= (hasDistinctive ? 3 : 4) ? known >= 2 * unknown : unknown === 0 && (hasDistinctive || known === 3);
  };
  const enough = candidates.filter(isEnough);
  const reached = enough.filter(isReached);
  const scalars = scalarsOf(json);
  const fitting = best(
    reached.length > 0 ? reached : enough,
    (spot) => scoreOf(fits.get(spot) as Fit) + Number(isKeyed(spot)) + Number(hasTagOf(spot, scalars)),
  );
  // A heading chooses between shapes that the keys have shown, not between all that have one key.
  const owners = json.members.length > 1 ? best(fitting, (spot) => context.titleScore(spot, json.start)) : fitting;
  if (owners.length === 0) return undefined;
  if (reached.length > 0) return [owners, "near"];
  // It follows a request that cannot have produced it: another API's, or one that the spec describes otherwise.
  if (tie?.isCall) return [owners, "weak"];
  const { known } = fits.get(owners[0] as Spot) as Fit;
  const isTelling =
    json.members.some(({ name }) => isDistinctive(name)) || context.titleScore(owners[0] as Spot, json.start) > 0;
  return [owners, known >= 3 && isTelling ? "near" : "name"];
}

function walkByShape(context: Context, json: Json, key: string | undefined, ties: Tie[]): void {
  if (json.kind === "list") for (const item of json.items) walkByShape(context, item, key, ties);
  if (json.kind !== "object") return;
  const [owners = [], evidence] = ownersByShape(context, json, key, ties) ?? [];
  const [owner] = owners;
  if (evidence && owner) {
    const isGeneral = ties.length === 0 && GENERAL.test(leadOf(context, json.start));
    const why = `in an example shaped like ${describeSpot(owner)}${isGeneral ? ", but the text is about all operations" : ""}`;
    walkData(context, json, owners, { evidence: isGeneral && evidence !== "near" ? "weak" : evidence, why });
  }
  for (const { name, value } of json.members)
    if (!owners.some((owner) => below(owner, "field", name))) walkByShape(context, value, name, ties);
}

/** The words between an example and the code or paragraph before it. */
function leadOf(context: Context, offset: number): string {
  const { blocks, text } = context.claims;
  const from = blocks[context.blockAt(offset) - 1];
  return text.slice(Math.max(from?.kind === "code" ? from.end : (from?.start ?? 0), offset - 400), offset);
}

/** Whether the words before an example call it a request or a response. */
function roleOf(context: Context, { json }: Example): "request" | "response" | undefined {
  const lead = leadOf(context, json.start);
  const last = [
    ...lead.matchAll(
      /\b(?:(respon|return|result|output|answer|repl[yi]|HTTP\/\d|gives|get back)|request|payload|send|post\b)/gi,
    ),
  ].at(-1);
  return last && (last[1] ? "response" : "request");
}

function walkGraphql(context: Context, { json }: Example, ties: Tie[]): void {
  if (json.kind !== "object") return;
  const { api } = context.vocabulary;
  const roots = defined([...api.roots.values()].map((name) => schemaSpot(api, name)));
  const inner = (name: string): Json | undefined => json.members.find((member) => member.name === name)?.value;
  const given = inner("variables") ?? json;
  const variables = ties.find((tie) => tie.variables)?.variables;
  const bound = given.kind === "object" ? given.members.filter(({ name }) => variables?.has(name)) : [];
  for (const { name, value } of bound)
    walkData(context, value, defined([variables?.get(name)]), { evidence: "tied", requestAt: given.start });
  const data = inner("data") ?? json;
  const [root] = best(roots, (spot) => fitOf(data, spot).known);
  if (bound.length > 0 || !root || data.kind !== "object") return;
  const isAnswer = data !== json || ties.some((tie) => tie.fields?.some((field) => inner(field.name)));
  if (isAnswer && fitOf(data, root).known >= (ties.some((tie) => context.isOurs(tie)) ? 1 : 2))
    walkData(context, data, [root], { evidence: "tied", aliases: ties.find((tie) => tie.aliases)?.aliases });
  else if (ties.some((tie) => context.isOurs(tie))) walkByShape(context, data, undefined, ties);
}

/** Ties an example to the operation before it if it fits one of its bodies, else to a schema by its shape. */
export function resolveExample(context: Context, example: Example): void {
  const { json, isYaml } = example;
  const ties = context.tiesBefore(json.start);
  if (context.vocabulary.api.calledBy === "document") {
    walkGraphql(context, example, ties);
    return;
  }
  const role = roleOf(context, example);
  const firstCall = ties.findIndex((tie) => tie.isCall);
  const near = firstCall < 0 ? ties : ties.slice(0, firstCall + 1);
  for (const tie of near) {
    const leans = role ?? (tie.isCall ? "response" : undefined);
    const fitting = tie.endpoints.flatMap(bodySpots).filter((spot) => {
      const { known, unknown } = fitOf(json, spot);
      return known > 0 && known >= unknown * (isYaml ? 2 : 1);
    });
    const spots = best(fitting, (spot) => scoreOf(fitOf(json, spot)) + (spot.kind === leans ? 1.25 : 0));
    if (spots.length === 0) continue;
    const isRequest = role === "request" && spots.every((spot) => spot.kind === "request");
    walkData(context, json, spots, { evidence: "tied", requestAt: isRequest ? json.start : undefined });
    return;
  }
  const before = context.mentions.length;
  walkByShape(context, json, undefined, near);
  // Configuration is often YAML, and often has an API's field names.
  if (isYaml)
    for (const mention of context.mentions.slice(before))
      mention.evidence = mention.evidence === "near" ? "name" : "weak";
}
