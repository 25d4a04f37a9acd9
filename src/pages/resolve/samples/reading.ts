import type { ValueType } from "../../../contract/api.js";
import { cached, groupBy, once } from "../../../support/values.js";
import { covering } from "../../read/blocks.js";
import type { Language } from "../../read/samples/languages.js";
import type { Expression, Sample, Word } from "../../read/samples/syntax.js";
import type { Context } from "../context.js";
import type { Strength } from "../mention.js";
import { below, elementOf, type Spot } from "../spots.js";
import type { Library } from "./libraries.js";
import type { Sdk } from "./sdk.js";
import { casingFor, casingOf, type Spelling, unspelled } from "./spelling.js";
import { Variables } from "./variables.js";

/** What ties some code to its owner. */
export interface Grounds {
  evidence: Strength;
  why: string;
  /** It is the JSON itself, which no SDK has respelled. */
  isWire?: boolean;
}

/** A key or member, and how it is written. */
export type Written = Pick<Spelling, "prefix" | "isShorthand" | "isQuoted" | "siblings"> & { key: Word };

const ACCESSOR = /^(?:get|set|with|add|Get|Set|With)(?=[A-Z_])/;
const fieldNames = new WeakMap<ValueType, Map<string, string[]>>();

/** `withNote` and `get_note` as a prefix and a field. */
export function asAccessor(key: Word): Written {
  return { key, prefix: ACCESSOR.exec(key.name)?.[0].toLowerCase() };
}

export const fieldNameOf = ({ key, prefix = "" }: Written): string =>
  key.name.slice(prefix.length).replace(/^_/, prefix ? "" : "_");

/** The fields of some owners that a key may be, in any spelling. */
export function fieldsLike(owners: readonly Spot[], written: Written, isWire = false): Spot[] {
  const name = fieldNameOf(written);
  return owners.map(elementOf).flatMap((owner) => {
    const { type } = owner;
    const whole = below(owner, "field", written.key.name);
    if (whole || !type || isWire) return whole ?? [];
    const names = cached(fieldNames, type, () => groupBy(type.fields().keys(), unspelled));
    const [own] = names.get(unspelled(written.key.name)) ?? names.get(unspelled(name)) ?? [];
    return own === undefined ? [] : (below(owner, "field", own) ?? []);
  });
}

/** A page's samples in one language, being resolved against one contract. */
export class SampleReading {
  readonly variables: Variables;
  /** The offsets of the names that have been accounted for. */
  readonly settled = new Set<number>();
  /** The values that have been held against a type. */
  readonly followed = new Set<Expression>();
  /** The schemas that a sample builds, with their own fields. */
  readonly constructed = new Set<string>();
  /** The members that are called. */
  readonly callees: Set<Expression>;
  private readonly habits = new Map<boolean, Spelling["casing"] | undefined>();
  /** The keys and members in what is given to the SDK and read from it. */
  private readonly keys = once(() =>
    this.samples.flatMap(({ calls, objects, members }) => {
      const ours = calls.filter(({ callee }) => this.libraryOf(callee) === "ours");
      const isGiven = covering(ours);
      return [
        ...[...ours, ...objects.filter(({ start }) => isGiven(start))].flatMap(({ named }) => named),
        ...members.filter((member) => !this.callees.has(member) && this.libraryOf(member) === "ours"),
      ];
    }),
  );

  constructor(
    readonly context: Context,
    readonly sdk: Sdk,
    readonly language: Language,
    readonly samples: readonly Sample[],
    /** The SDKs of the project's other contracts. */
    readonly otherSdks: readonly Sdk[],
  ) {
    this.variables = new Variables(samples);
    this.callees = new Set(samples.flatMap(({ calls }) => calls.map(({ callee }) => callee)));
  }

  libraryOf(expression: Expression): Library {
    return this.sdk.libraries().of(expression, this.variables);
  }

  /** Whether the samples respell the contract's names or keep them, where they show it. */
  private habit(isQuoted: boolean): Spelling["casing"] | undefined {
    return cached(this.habits, isQuoted, () => {
      for (const { key } of this.keys().filter((one) => one.isQuoted === isQuoted)) {
        const [casing, names] = [casingOf(key.name), this.sdk.namesLike(key.name)];
        const [isKept, isCustom] = [names.includes(key.name), casing === this.language.casing];
        if (casing && names.length > 0 && isKept !== isCustom) return isKept ? "wire" : casing;
      }
      return undefined;
    });
  }

  private readonly hasInitialisms = once(
    () => this.language.hasInitialisms && !this.keys().some(({ key }) => /(Id|Url)$/.test(key.name)),
  );

  spellingOf({ key, ...written }: Written, name: string, isWire = false): Spelling {
    const { isQuoted = false, isShorthand, siblings } = written;
    const prefix = unspelled(key.name) === unspelled(name) ? undefined : written.prefix;
    const casing = isWire ? "wire" : casingFor(key.name, name, this.language, isQuoted, () => this.habit(isQuoted));
    return { casing, prefix, isQuoted, isShorthand, siblings, hasInitialisms: this.hasInitialisms() };
  }

  /** Notes that a key or member is one of some fields. */
  note(written: Written, spots: Spot[], { evidence, why, isWire }: Grounds): void {
    const { start, end } = written.key;
    const spelling = this.spellingOf(written, spots[0]?.name ?? "", isWire);
    // A placeholder's name is not sent, so only a generated SDK is sure to follow it.
    const isUnsent = spots.some(({ field, endpoint }) => field?.location === "path" && !endpoint?.sdkName);
    this.settled.add(start);
    this.context.mentions.push({
      kind: "name",
      start,
      end,
      spots,
      evidence: isUnsent ? "weak" : evidence,
      why,
      spelling,
    });
  }
}
