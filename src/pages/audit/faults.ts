import { clip } from "../../support/text.js";
import { uniqueBy } from "../../support/values.js";
import { missingAt, objectionAt } from "../judge/judge.js";
import { isPlainType, statedType } from "../judge/restated.js";
import { contains, type Span } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { CONFIDENCE, type Mention, type Strength } from "../resolve/mention.js";
import type { Resolver } from "../resolve/resolver.js";
import { describeSpot, type Spot } from "../resolve/spots.js";
import { isCounterexample } from "./counterexamples.js";

/** Something a page says that today's contract does not bear out. */
export interface Fault {
  offset: number;
  /** `phantom` names what the contract lacks; `drifted` is about something it has. */
  kind: "phantom" | "drifted";
  message: string;
  evidence: Strength;
  /** The spec may simply be silent on it, so an audit only lists it as a lead. */
  isDoubtful: boolean;
}

type Said = Pick<Fault, "kind" | "message">;

/** A table's row that gives a field a type it cannot have. A parameter is text on the wire, whatever it means. */
function typeFaults({ spots, cell, start }: Mention & { kind: "name" }, { blocks, text }: Claims): Said[] {
  const rows = cell ? blocks.filter((block) => block.kind === "row") : [];
  const row = rows.find((one) => contains(one, start));
  const textOf = (span: Span | undefined): string => (span ? text.slice(span.start, span.end) : "");
  const column =
    rows.find((one) => one.table === row?.table)?.cells.findIndex((one) => /\btype\b/i.test(textOf(one))) ?? -1;
  // The name of the row is left of its type; one that a description mentions is not the row's.
  const typeCell = row?.cells[column];
  const stated = typeCell && start < typeCell.start ? statedType(textOf(typeCell)) : undefined;
  const family = (type: string | undefined): string | undefined => (type === "integer" ? "number" : type);
  const isOther = ({ kind, field, type }: Spot): boolean =>
    kind === "field" &&
    isPlainType(type?.summary) &&
    family(type?.summary) !== family(stated) &&
    !(field?.location && (stated === "string" || type?.summary === "array"));
  const [spot] = spots;
  return stated && spot && spots.every(isOther)
    ? [{ kind: "drifted", message: `${spot.name} has the type ${spot.type?.summary}, not ${stated}` }]
    : [];
}

function faultsOf(mention: Mention, claims: Claims): Said[] {
  if (mention.kind === "name") return typeFaults(mention, claims);
  if (mention.kind === "stray") {
    const { owner, name } = mention;
    const noun =
      owner?.kind === "parameters"
        ? "parameter"
        : owner?.kind === "arguments"
          ? "argument"
          : owner?.type?.values()
            ? "value"
            : "field";
    const message = owner ? `There is no ${noun} ${name} in ${describeSpot(owner)}` : `There is no operation ${name}`;
    return [{ kind: "phantom", message }];
  }
  if (mention.kind === "value") {
    const objections = mention.spots.map((spot) => objectionAt(spot, mention));
    const [spot] = mention.spots;
    const name = spot?.name || spot?.parent?.name || "This value";
    const shown =
      typeof mention.value === "object" && mention.value !== null
        ? Array.isArray(mention.value)
          ? "a list"
          : "an object"
        : clip(claims.text.slice(mention.start, mention.end), 40);
    return objections.length > 0 && objections.every(Boolean)
      ? [{ kind: "drifted", message: `${name} ${objections[0]}, not ${shown}` }]
      : [];
  }
  if (mention.kind !== "request") return [];
  const [first = [], ...others] = mention.spots.map((spot) => missingAt(spot, mention.names));
  const missing = first.filter(({ name }) => others.every((fields) => fields.some((field) => field.name === name)));
  return missing.map(({ name, parent }) => ({
    kind: "drifted",
    message: `This request lacks ${name}, which ${parent && describeSpot(parent)} requires`,
  }));
}

function isDoubtful(mention: Mention): boolean {
  if (CONFIDENCE[mention.evidence] < CONFIDENCE.near) return true;
  if (mention.kind !== "value") return mention.kind === "stray" && mention.isDoubtful === true;
  // Generators often leave nullability out, and write "any value" as an object with no fields; examples shorten ids.
  const isFreeForm = mention.spots.some(({ type }) => type?.summary === "object" && type.fields().size === 0);
  return mention.value === null || isFreeForm || /must match/.test(objectionAt(mention.spots[0], mention) ?? "");
}

/** With several contracts, what one of them accounts for is no fault in another. */
export function faultsIn(claims: Claims, resolvers: readonly Resolver[]): Fault[] {
  const mentions = resolvers.flatMap((resolver) => resolver.resolve(claims, resolvers).mentions);
  const known = new Set(mentions.flatMap((one) => (one.kind === "name" && one.evidence !== "weak" ? one.start : [])));
  const isAnothers = (mention: Mention): boolean =>
    mention.kind === "stray" &&
    (mention.url
      ? mentions.some(
          (one) =>
            one.kind === "endpoint" &&
            one.url === mention.url &&
            one.endpoints.some(({ method }) => method === mention.url?.method),
        ) || /graphql/i.test(mention.name)
      : known.has(mention.start));
  const faults = mentions
    .filter((mention) => !isAnothers(mention))
    .flatMap((mention) =>
      faultsOf(mention, claims).map((fault) => ({
        ...fault,
        offset: mention.start,
        evidence: mention.evidence,
        isDoubtful: isDoubtful(mention) || isCounterexample(claims, mention.start),
      })),
    );
  return uniqueBy(faults, ({ offset, message }) => `${offset} ${message}`);
}
