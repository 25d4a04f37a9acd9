import type { Block } from "../../read/blocks.js";
import { isDistinctive } from "../../read/names.js";
import type { Expression, ExpressionOf, Sample } from "../../read/samples/syntax.js";
import { isCalledBy, isFreeForm } from "../owners.js";
import { isAnyOwner } from "../sentence.js";
import { type Given, payloadOf, payloadOfCall } from "./arguments.js";
import type { SampleCalls } from "./calls.js";
import type { SampleReading, Written } from "./reading.js";
import { lastWordOf } from "./variables.js";

/** These pass data on as it is. */
const NEUTRAL = /^(dumps|stringify|Marshal|to_json|json_encode|dict|print|log|append|push)$/;

const PARSES = /^(json|loads?|parse|json_decode)$/i;

/** The keys and strings in a value, at any depth. */
function wordsIn(reading: SampleReading, value: Expression, seen: Set<Expression>, level = 0): Written[] {
  const own = reading.variables.valueOf(value).value;
  if (seen.has(own) || level > 8) return [];
  seen.add(own);
  if (own.kind === "literal") return [{ key: { ...own.inner, name: String(own.value) }, isQuoted: true }];
  if (own.kind === "list") return own.items.flatMap((item) => wordsIn(reading, item, seen, level + 1));
  return keysIn(reading, payloadOf(reading, value)?.keys ?? [], seen, level + 1);
}

function keysIn(reading: SampleReading, keys: Given[], seen: Set<Expression>, level = 0): Written[] {
  const siblings = new Set(keys.map(({ key }) => key.name));
  return keys.flatMap((given) => [{ ...given, siblings }, ...wordsIn(reading, given.value, seen, level)]);
}

/** What holds a member: `order` in `order.note` and `orders[0].note`. Undefined if that is another library's value. */
function holderOf(reading: SampleReading, { of }: ExpressionOf<"member">): string | undefined {
  const holder = of.kind === "item" ? of.of : of;
  const { value } = reading.variables.valueOf(holder);
  const isParsed = value.kind === "call" && PARSES.test(lastWordOf(value.callee)?.name ?? "");
  const isOthers = !isParsed && (holder.kind === "name" || value !== holder) && reading.libraryOf(holder) === "theirs";
  return isOthers ? undefined : lastWordOf(holder)?.name.replace(/^\$/, "");
}

/** Members of values that came from nowhere known. Their holder's name may still tell, as in prose. */
function membersByHolder(reading: SampleReading, sample: Sample, block: Block): Written[] {
  const { context, settled, callees, sdk } = reading;
  const { vocabulary } = context;
  return sample.members.filter((member) => {
    const { key } = member;
    const names = settled.has(key.start) || callees.has(member) ? [] : sdk.namesLike(key.name);
    const before = names.length > 0 ? holderOf(reading, member) : undefined;
    if (!before) return false;
    if (names.includes(key.name)) context.claims.terms.push({ ...key, style: "access", before, block });
    const spots = names
      .filter((name) => isDistinctive(name) && !vocabulary.isCommon(name))
      .flatMap((name) => vocabulary.named(name));
    return spots.some((spot) => isAnyOwner(before) || isCalledBy(context, spot, before));
  });
}

function isToApi(reading: SampleReading, call: ExpressionOf<"call">, calls: SampleCalls): boolean {
  // A constructor takes settings, whose names only look like fields.
  const name = lastWordOf(call.callee)?.name ?? "";
  const isConstructor = call.isNew || (reading.language.casing === "pascal" ? /^New/ : /^[A-Z]|^new$/).test(name);
  return calls.isToApi(call) || (!isConstructor && reading.libraryOf(call.callee) === "ours");
}

/** Data that is sent nowhere, and most of whose keys the contract has. */
function looseKeys(reading: SampleReading, { objects }: Sample): Written[] {
  return objects.flatMap(({ named, type }) => {
    const known = named.filter(({ key }) => reading.sdk.namesLike(key.name).length > 0);
    if (known.length * 2 <= named.length || (type && reading.libraryOf(type) === "theirs")) return [];
    const siblings = new Set(named.map(({ key }) => key.name));
    return known.map((one) => ({ ...one, siblings }));
  });
}

/** Sorts out the names that no call or type accounted for: those that may still be the API's, and those that are not. */
export function noteLeftovers(
  reading: SampleReading,
  all: { sample: Sample; block: Block }[],
  calls: SampleCalls,
): void {
  const { context, settled, sdk } = reading;
  const seen = new Set<Expression>();
  const claim = (words: Written[]): Written[] =>
    words.filter(
      ({ key }) => !settled.has(key.start) && sdk.namesLike(key.name).some(isDistinctive) && settled.add(key.start),
    );
  const dismiss = (words: Written[], why: string): void => {
    for (const { key } of claim(words)) context.dismissed.push({ start: key.start, end: key.end, why });
  };
  const givenTo = (call: ExpressionOf<"call">): Written[] => [
    ...keysIn(reading, payloadOfCall(reading, call).keys, seen),
    ...call.positional.flatMap((one) => wordsIn(reading, one, seen)),
  ];
  const everyCall = all.flatMap(({ sample }) => sample.calls);
  const maps = [...everyCall, ...all.flatMap(({ sample }) => sample.objects)].flatMap(({ named }) =>
    named.filter(({ key }) => isFreeForm(key.name)),
  );
  dismiss(
    maps.flatMap(({ value }) => wordsIn(reading, value, seen)),
    "it is in a map of the reader's own keys",
  );
  const ours = claim([
    ...all.flatMap(({ sample, block }) => membersByHolder(reading, sample, block)),
    ...everyCall.filter((call) => isToApi(reading, call, calls)).flatMap(givenTo),
  ]);
  const others = everyCall.filter(({ callee }) => !NEUTRAL.test(lastWordOf(callee)?.name ?? ""));
  dismiss(others.flatMap(givenTo), "it is given to a call that is not the API's");
  // The sample's own data may be read again under the same key.
  const members = all.flatMap(({ sample }) => sample.members);
  const read = new Set(members.flatMap(({ key }) => (settled.has(key.start) ? [] : key.name)));
  const loose = claim(all.flatMap(({ sample }) => looseKeys(reading, sample))).filter(({ key }) => !read.has(key.name));
  for (const written of [...ours, ...loose]) {
    const { start, end, name: word } = written.key;
    for (const name of sdk.namesLike(word))
      context.unowned.push({ start, end, name, spelling: reading.spellingOf(written, name) });
  }
}
