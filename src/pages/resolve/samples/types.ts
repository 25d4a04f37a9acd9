import { isDistinctive } from "../../read/names.js";
import type { Expression, ExpressionOf, Sample, Word } from "../../read/samples/syntax.js";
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

/**
 * Whether an SDK's type is the schema of its name. A hand-written `Order` may be a class with methods, and deep in a
 * package may lie the server's own classes; both outlive a schema.
 */
function isSchemaType({ constructed }: SampleReading, name: string, path: string): boolean {
  if (/\b(types|models?|components|schemas)\b/i.test(path)) return true;
  return (isDistinctive(name) || constructed.has(name)) && !/\w\.\w+\.\w+$/.test(path.replace(/^(com|io|org)\..*/, ""));
}

/** `shop.Order` is a type; in `shop.Orders.Create()` neither name is. */
function canBeType(reading: SampleReading, type: ExpressionOf<"name" | "member">): boolean {
  if (type.kind === "name" || reading.language.casing !== "pascal") return true;
  return type.of.kind === "name" && !reading.callees.has(type);
}

/** Notes the SDK's types wherever they are imported or used. */
export function noteTypeNames(reading: SampleReading, sample: Sample): void {
  const note = ({ start, end, name }: Word, path: string, why: string): void => {
    const spot = reading.settled.has(start) ? undefined : schemaCalled(reading, name);
    if (!spot || !isSchemaType(reading, spot.name, path)) return;
    reading.settled.add(start);
    const spelling = { casing: spot.name === name ? "wire" : "pascal" } as const;
    reading.context.mentions.push({ kind: "name", start, end, spots: [spot], evidence: "near", why, spelling });
  };
  for (const { module, original } of sample.bindings)
    if (module && original && reading.sdk.libraries().ofModule(module) === "ours")
      note(original, module, `imported from ${module}`);
  for (const type of [...sample.names, ...sample.members]) {
    const word = lastWordOf(type) as Word;
    const { original = word, module } = reading.variables.bindingOf(type) ?? {};
    if (!/^[A-Z]/.test(word.name) || original.name !== word.name || !canBeType(reading, type)) continue;
    const path = module ?? (type.kind === "member" ? lastWordOf(type.of)?.name : undefined) ?? "";
    if (isFromSdk(reading, type)) note(word, path, "a type of the API's SDK");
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
    if (known > unknown) reading.constructed.add(spot.name);
    if (known >= unknown)
      noteKeys(reading, payload.keys, [spot], { evidence: "near", why: `in a sample that builds ${spot.name}` });
  }
}
