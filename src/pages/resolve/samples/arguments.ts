import { isDistinctive } from "../../read/names.js";
import type { Contents, Expression } from "../../read/samples/syntax.js";
import { below, elementOf, type Spot } from "../spots.js";
import { asAccessor, fieldsLike, type Grounds, type SampleReading, type Written } from "./reading.js";
import { spell } from "./spelling.js";
import { lastWordOf, MOST_STEPS } from "./variables.js";

export type Given = Written & { value: Expression };

/** The keys that a call or a value gives, however it is built. */
export interface Payload {
  keys: Given[];
  /** Something else may give more. */
  isPartial: boolean;
}

/** SDKs wrap the body or the parameters in one of these. */
const ENVELOPE = /^(body|data|json|params|query|path|request|payload|options|input|\w+(request|body|params|dto))$/i;
const NOT_A_SETTER = /^(builder|newBuilder|build|new|of|default|create|unwrap|to_string|into|to_owned)$/;
/** No request is wider or deeper, and a body in a variable may be read once for each call. */
const MOST_KEYS = 200;
const MOST_LEVELS = 8;

function payloadOfContents(reading: SampleReading, { named, spreads }: Contents, steps: number): Payload {
  const spread = spreads
    .slice(0, 3)
    .flatMap((one) => (steps < 3 ? payloadOf(reading, one, steps + 1)?.keys : []) ?? []);
  return { keys: [...named.slice(0, MOST_KEYS), ...spread], isPartial: spreads.length > 0 };
}

/** `Order(note="x")`, `new Order().setNote("x")` and `Order.builder().note("x").build()`. */
function payloadOfBuilder(reading: SampleReading, built: Expression, steps: number): Payload | undefined {
  const keys: Given[] = [];
  let part = built;
  for (; part.kind === "call" && part.callee.kind === "member" && keys.length < MOST_KEYS; part = part.callee.of) {
    const { callee, positional, named } = part;
    if (named.length > 0 || part.isNew) break;
    const [value] = positional;
    if (value && !NOT_A_SETTER.test(callee.key.name)) keys.push({ ...asAccessor(callee.key), value });
  }
  const type = part.kind === "call" ? part.callee : part;
  const name = lastWordOf(type)?.name ?? "";
  const isType = /^[A-Z]|^dict$/.test(name) || (name === "new" && part.kind === "call");
  if (!isType || (name !== "dict" && reading.libraryOf(type) === "theirs")) return undefined;
  const own = part.kind === "call" ? payloadOfCall(reading, part, steps + 1) : undefined;
  return { keys: [...keys, ...(own?.keys ?? [])], isPartial: keys.length > 0 || own?.isPartial !== false };
}

/** Past a variable, and past wrappers such as `shop.String("x")` and `Some("x")`. */
function unwrapped(reading: SampleReading, expression: Expression): ReturnType<SampleReading["variables"]["valueOf"]> {
  const found = reading.variables.valueOf(expression);
  const { value } = found;
  if (value.kind !== "call" || value.positional.length !== 1 || value.named.length > 0) return found;
  const isWrapper = /^(F|Some|Ptr|String|Int|Bool|Float|of|asList|listOf)$/.test(lastWordOf(value.callee)?.name ?? "");
  return isWrapper ? reading.variables.valueOf(value.positional[0] as Expression) : found;
}

export function payloadOf(reading: SampleReading, expression: Expression, steps = 0): Payload | undefined {
  const { value, added } = unwrapped(reading, expression);
  const own =
    value.kind === "object"
      ? payloadOfContents(reading, value, steps)
      : value.kind === "call" && steps < 3
        ? payloadOfBuilder(reading, value, steps)
        : undefined;
  return own && { ...own, keys: [...own.keys, ...added.map((one) => ({ ...asAccessor(one.key), ...one }))] };
}

/** A call's named arguments, with the keys of the objects that it is given. */
export function payloadOfCall(reading: SampleReading, call: Contents, steps = 0): Payload {
  const own = payloadOfContents(reading, call, steps);
  const objects = call.positional.slice(0, MOST_STEPS).map((one) => payloadOf(reading, one, steps));
  return {
    keys: [...own.keys, ...objects.flatMap((one) => one?.keys ?? [])],
    isPartial: own.isPartial || objects.some((one) => one?.isPartial),
  };
}

/** With the keys of each envelope in its place. */
export function opened(reading: SampleReading, payload: Payload, owners: readonly Spot[]): Payload {
  const parts = payload.keys.map((given): Payload => {
    if (!ENVELOPE.test(given.key.name) || fieldsLike(owners, given).length > 0)
      return { keys: [given], isPartial: false };
    return payloadOf(reading, given.value) ?? { keys: [given], isPartial: true };
  });
  return { keys: parts.flatMap(({ keys }) => keys), isPartial: [payload, ...parts].some(({ isPartial }) => isPartial) };
}

export interface ArgumentFit {
  known: number;
  unknown: number;
  /** One of the known keys is no word of any language. */
  isTelling: boolean;
}

/** How many of the keys, and of the keys right inside them, the owners have. */
export function argumentFit(reading: SampleReading, payload: Payload, owners: readonly Spot[]): ArgumentFit {
  const fit = { known: 0, unknown: 0, isTelling: false };
  const count = (fields: Spot[]): void => {
    fit.known += Number(fields.length > 0);
    fit.isTelling ||= fields.some(({ name }) => isDistinctive(name));
  };
  for (const given of opened(reading, payload, owners).keys) {
    const fields = fieldsLike(owners, given);
    count(fields);
    if (fields.length === 0) fit.unknown++;
    else for (const inner of payloadOf(reading, given.value)?.keys ?? []) count(fieldsLike(fields, inner));
  }
  return fit;
}

export function noteValue(reading: SampleReading, given: Expression, spots: Spot[], grounds: Grounds, level = 0): void {
  const { value } = unwrapped(reading, given);
  // A value in a variable is read for the first call that sends it.
  if (spots.length === 0 || level > MOST_LEVELS || (value !== given && reading.followed.has(value))) return;
  reading.followed.add(value);
  const { evidence, why } = grounds;
  if (value.kind === "list")
    for (const item of value.items) noteValue(reading, item, spots.map(elementOf), grounds, level + 1);
  else if (value.kind !== "literal")
    noteKeys(reading, payloadOf(reading, given)?.keys ?? [], spots, grounds, level + 1);
  else if (value.value !== undefined && value.value !== null) {
    const { mentions } = reading.context;
    const values = spots.flatMap((spot) => below(spot, "value", String(value.value)) ?? []);
    if (values.length > 0) mentions.push({ kind: "name", ...value.inner, spots: values, evidence, why });
    mentions.push({ kind: "value", ...value.inner, spots, value: value.value, evidence, why });
  }
}

/** Notes each key that the owners have, and what is inside it. */
export function noteKeys(reading: SampleReading, keys: Given[], owners: Spot[], grounds: Grounds, level = 0): void {
  const siblings = new Set(keys.map(({ key }) => key.name));
  for (const given of keys) {
    if (reading.settled.has(given.key.start)) continue;
    const fields = fieldsLike(owners, given);
    if (fields.length > 0) reading.note({ ...given, siblings }, fields, grounds);
    const inner = fields.length > 0 ? fields : owners.flatMap((owner) => below(elementOf(owner), "entries") ?? []);
    noteValue(reading, given.value, inner, grounds, level);
  }
}

/** The names that some keys may have in a contract, the one that is about to replace this one included. */
export function namesGiven({ keys }: Payload, owners: Spot[]): Set<string> {
  return new Set(
    keys.flatMap((given) => [
      ...fieldsLike(owners, given).map(({ name }) => name),
      ...(["wire", "snake", "camel"] as const).map((casing) => spell(given.key.name, { casing })),
    ]),
  );
}
