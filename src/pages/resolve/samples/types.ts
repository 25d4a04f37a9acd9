import { isDistinctive } from "../../read/names.js";
import type { Expression, Sample, Word } from "../../read/samples/syntax.js";
import { type Spot, schemaSpot } from "../spots.js";
import { argumentFit, noteKeys, payloadOf } from "./arguments.js";
import type { SampleReading } from "./reading.js";
import { chainOf, lastWordOf } from "./variables.js";

function schemaCalled({ context, sdk }: SampleReading, name: string): Spot | undefined {
  const { api } = context.vocabulary;
  const own = /^[A-Z]/.test(name) ? [name, ...sdk.namesLike(name)].find((one) => api.schemas.has(one)) : undefined;
  return own === undefined ? undefined : schemaSpot(api, own);
}

/** Whether a name is imported from the API's SDK, or written after its package. */
function isFromSdk(reading: SampleReading, type: Expression): boolean {
  const root = chainOf(type)?.root;
  if (!root) return false;
  const { module, value } = reading.variables.bindingOf(root) ?? {};
  const libraries = reading.sdk.libraries();
  if (module !== undefined) return libraries.ofModule(module) === "ours";
  return root !== type && !value && libraries.isBrand(root.name) && !/client/i.test(root.name);
}

/** The schema that a type's name stands for, unless the type is another library's or the sample's own. */
export function schemaOfType(reading: SampleReading, type: Expression | undefined): Spot | undefined {
  const name = type && (reading.variables.bindingOf(type)?.original ?? lastWordOf(type))?.name;
  if (!type || !name) return undefined;
  const isOurs = isFromSdk(reading, type) || (isDistinctive(name) && reading.libraryOf(type) !== "theirs");
  return isOurs ? schemaCalled(reading, name) : undefined;
}

/** Notes the SDK's types wherever they are imported or used. */
export function noteTypeNames(reading: SampleReading, sample: Sample): void {
  const note = ({ start, end, name }: Word, why: string): void => {
    const spot = reading.settled.has(start) ? undefined : schemaCalled(reading, name);
    if (!spot) return;
    reading.settled.add(start);
    const spelling = { casing: spot.name === name ? "wire" : "pascal" } as const;
    reading.context.mentions.push({ kind: "name", start, end, spots: [spot], evidence: "near", why, spelling });
  };
  for (const { module, original } of sample.bindings)
    if (module && original && reading.sdk.libraries().ofModule(module) === "ours")
      note(original, `imported from ${module}`);
  for (const type of [...sample.names, ...sample.members]) {
    const word = lastWordOf(type) as Word;
    const original = reading.variables.bindingOf(type)?.original?.name ?? word.name;
    const isPlain =
      type.kind === "name" ||
      (type.of.kind !== "call" && !/^[A-Z]/.test(lastWordOf(type.of)?.name ?? "") && !reading.callees.has(type)) ||
      reading.language.casing !== "pascal";
    if (/^[A-Z]/.test(word.name) && original === word.name && isPlain && isFromSdk(reading, type))
      note(word, "a type of the API's SDK");
  }
}

/** Notes the keys of what is built as one of the contract's schemas, and sent by no call that is known. */
export function noteConstructed(reading: SampleReading, sample: Sample): void {
  const built = [
    ...sample.bindings.map(({ type, value }) => ({ type, value })),
    ...sample.objects.map((value) => ({ type: value.type, value })),
    ...sample.calls.map((value) => {
      const chain = chainOf(value.callee);
      const isBuilder = chain && /^(build|new)$/.test(chain.members.at(-1)?.key.name ?? "");
      return {
        type: isBuilder ? (chain.members.findLast(({ key }) => /^[A-Z]/.test(key.name)) ?? chain.root) : value.callee,
        value,
      };
    }),
  ];
  for (const { type, value } of built.reverse()) {
    const spot = schemaOfType(reading, type);
    const payload = spot && value && payloadOf(reading, value);
    if (!spot || !payload) continue;
    const { known, unknown } = argumentFit(reading, payload, [spot]);
    if (known >= unknown)
      noteKeys(reading, payload.keys, [spot], { evidence: "near", why: `in a sample that builds ${spot.name}` });
  }
}
