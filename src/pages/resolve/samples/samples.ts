import type { Endpoint } from "../../../contract/api.js";
import { matchesOf } from "../../../support/text.js";
import { groupBy, once, unique } from "../../../support/values.js";
import { type Block, covering } from "../../read/blocks.js";
import { sectionAt } from "../../read/claims.js";
import { languageOf, readSample } from "../../read/samples/languages.js";
import type { Expression, ExpressionOf, Sample } from "../../read/samples/syntax.js";
import type { Context, Tie } from "../context.js";
import { endpointSpot } from "../spots.js";
import { namesGiven, noteKeys, opened, payloadOf, payloadOfCall } from "./arguments.js";
import { noteLeftovers } from "./leftovers.js";
import { type TiedCall, tieCall } from "./operations.js";
import { asAccessor, fieldNameOf, fieldsLike, SampleReading } from "./reading.js";
import { answerOf, Results } from "./results.js";
import type { Sdk } from "./sdk.js";
import { noteConstructed, noteTypeNames } from "./types.js";
import { lastWordOf } from "./variables.js";

type CallExpression = ExpressionOf<"call">;

const MOST_BESIDE = 6;
/** What may follow a call and leave it the one that counts. After anything else, `orders()` only leads to a method. */
const AFTER_CALL = /^(then|catch|json|execute|send|unwrap|expect|map|forEach|with\w+|set\w+)$/i;

/** The operations of the requests in the tabs around a block; failing those, what its section or page is about. */
function operationsBeside(context: Context, block: Block): Endpoint[] | undefined {
  const { blocks, text } = context.claims;
  const isTabMark = (one: Block): boolean =>
    /^(<[^\n]*>\s*|(===|:::|\{\{|\{%|\.\. ).*\s*)+$/.test(text.slice(one.start, Math.min(one.end, one.start + 300)));
  const edge = (step: number): Block => {
    let [at, last] = [context.blockAt(block.start), block];
    for (let left = 60; left > 0; left--) {
      const next = blocks[at + step];
      if (
        !next ||
        (next.kind !== "code" &&
          (next.kind !== "prose" ||
            !isTabMark(next) ||
            /<\/(Tabs|CodeGroup|CodeBlocks)>/.test(text.slice(next.start, next.end))))
      )
        break;
      [at, last] = [at + step, next];
    }
    return last;
  };
  const inTabs = context.tiesIn({ start: edge(-1).start, end: edge(1).end }, MOST_BESIDE);
  const section = sectionAt(context.claims, block.start);
  const around = [inTabs, context.tiesIn(section, MOST_BESIDE), context.tiesBefore(block.start).slice(0, 1)].find(
    ({ length }) => length > 0,
  );
  return around && unique(around.flatMap(({ endpoints }) => endpoints));
}

function noteCall(reading: SampleReading, call: CallExpression, tie: TiedCall): void {
  const { mentions, claims } = reading.context;
  const { endpoints, owners, evidence, why, named } = tie;
  const payload = opened(reading, payloadOfCall(reading, call), owners);
  noteKeys(reading, payload.keys, owners, tie);
  const method = lastWordOf(call.callee);
  if (!method || endpoints.length === 0) return;
  const { start, end } = method;
  const spots = endpoints.flatMap((endpoint) => endpointSpot(endpoint, "operation") ?? []);
  const sdkCall = { words: [], by: undefined, ...named, casing: reading.language.casing };
  reading.settled.add(start);
  mentions.push({ kind: "name", start, end, spots, evidence, why, sdkCall });
  // What is given by position, or left out with dots, may be anything.
  const unnamed = call.positional.filter(
    (one) => !payloadOf(reading, one) && !/^(ctx|context)\b/.test(claims.text.slice(one.start, one.start + 8)),
  );
  const isSketch =
    payload.keys.length === 0 ||
    /\.\.\.|…/.test(claims.text.slice(end, Math.min(call.end, end + 2000)).replace(/"[^"\n]*"|'[^'\n]*'/g, ""));
  const holes = endpoints[0]?.path.match(/\{/g)?.length ?? 0;
  if (evidence !== "tied" || payload.isPartial || isSketch || unnamed.length > holes) return;
  const bodies = owners.filter(({ kind }) => kind === "request");
  if (bodies.length > 0)
    mentions.push({
      kind: "request",
      start,
      end: start,
      spots: bodies,
      names: namesGiven(payload, owners),
      evidence,
      why,
    });
}

/** Ties the calls of one language's samples, and returns the ties for the text around them. */
function resolveLanguage(
  reading: SampleReading,
  blocks: Block[],
  isWanted: (block: Block) => boolean,
  includedBeside: () => Endpoint[],
): Tie[] {
  const { context } = reading;
  const results = new Results(reading);
  const ties: Tie[] = [];
  const tiedCalls = new Map<Expression, TiedCall | undefined>();
  const requests = new Map(
    context.mentions.flatMap((one) => (one.kind === "endpoint" && one.url.call ? [[one.url.call.start, one]] : [])),
  );
  const isInRequest = covering(context.claims.urls.flatMap(({ call }) => call?.body ?? []));
  for (const [i, sample] of reading.samples.entries()) {
    const block = blocks[i] as Block;
    const beside = once(() => operationsBeside(context, block) ?? includedBeside());
    const leadsOn = new Set(
      sample.members.flatMap((one) => (reading.callees.has(one) && !AFTER_CALL.test(one.key.name) ? one.of : [])),
    );
    for (const { named } of sample.objects)
      for (const { key } of named) if (isInRequest(key.start)) reading.settled.add(key.start);
    for (const call of sample.calls) {
      const { callee, positional } = call;
      const origin = callee.kind === "member" ? tiedCalls.get(callee.of) : undefined;
      const request =
        callee.kind === "name" || (callee.kind === "member" && callee.of.kind === "name")
          ? requests.get(call.start)
          : undefined;
      if (request) {
        results.set(
          call,
          answerOf(request.endpoints, {
            evidence: request.evidence === "direct" ? "tied" : "weak",
            why: "",
            isWire: true,
          }),
        );
        tiedCalls.set(call, undefined);
      } else if (
        origin &&
        callee.kind === "member" &&
        positional[0] &&
        fieldsLike(origin.owners, asAccessor(callee.key)).length > 0
      ) {
        // `search().with_limit(5)` goes on building the same request.
        noteKeys(reading, [{ ...asAccessor(callee.key), value: positional[0] }], origin.owners, origin);
        tiedCalls.set(call, origin);
        results.set(call, answerOf(origin.endpoints, origin));
      } else if (origin && callee.kind === "member" && AFTER_CALL.test(callee.key.name.replace("_", "")))
        tiedCalls.set(call, origin);
      else {
        const isAccessor = leadsOn.has(call) && !sdkVerb(reading, call);
        const tie =
          isAccessor || context.vocabulary.api.calledBy !== "url" ? undefined : tieCall(reading, call, beside);
        if (!tie) continue;
        tiedCalls.set(call, tie);
        results.set(call, answerOf(tie.endpoints, tie));
        noteCall(reading, call, tie);
        if (tie.evidence !== "weak" && tie.endpoints.length > 0)
          ties.push({ offset: call.start, endpoints: tie.endpoints, isCall: false });
      }
    }
  }
  for (const [i, sample] of reading.samples.entries()) {
    const block = blocks[i] as Block;
    for (const member of sample.members) results.note(member);
    if (!isWanted(block)) continue;
    noteConstructed(reading, sample);
    noteTypeNames(reading, sample);
    noteLeftovers(reading, sample, block, (call) => tiedCalls.has(call));
  }
  return ties;
}

/** Whether a method does something, unlike the `orders()` of `client.orders().list()`. */
function sdkVerb({ sdk }: SampleReading, { callee }: CallExpression): boolean {
  return sdk.methods.hasVerb(lastWordOf(callee)?.name ?? "");
}

/** Resolves a page's SDK samples. Only a block that has a wanted name is worth a parser. */
export function resolveSamples(
  context: Context,
  sdk: Sdk,
  isWanted: (name: string) => boolean,
  includedBeside: () => Endpoint[],
): void {
  const { text, blocks } = context.claims;
  const hasWantedName = (block: Block): boolean =>
    unique(matchesOf(/[a-z_]\w*/gi, text.slice(block.start, block.end)).map(([word]) => word)).some((name) =>
      [name, fieldNameOf(asAccessor({ name, start: 0, end: 0 }))].some((one) => sdk.namesLike(one).some(isWanted)),
    );
  const ties = [...groupBy(blocks, languageOf)].flatMap(([language, own]) => {
    if (!language) return [];
    const wanted = new Set(own.filter(hasWantedName));
    const samples = own.map((block): Sample => readSample(text, block, wanted.has(block) ? "parser" : "tokens"));
    for (const [i, block] of own.entries()) context.samples.set(block, samples[i] as Sample);
    return resolveLanguage(
      new SampleReading(context, sdk, language, samples),
      own,
      (block) => wanted.has(block),
      includedBeside,
    );
  });
  // Added last, so that no sample is taken to be about an operation because another was.
  for (const tie of ties) context.ties.push(tie);
}
