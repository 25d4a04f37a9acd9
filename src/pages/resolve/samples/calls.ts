import type { Endpoint } from "../../../contract/api.js";
import { covering } from "../../read/blocks.js";
import type { Expression, ExpressionOf, Sample } from "../../read/samples/syntax.js";
import type { Tie } from "../context.js";
import type { Mention } from "../mention.js";
import { endpointSpot } from "../spots.js";
import { namesGiven, noteKeys, opened, type Payload, payloadOf, payloadOfCall } from "./arguments.js";
import { type TiedCall, tieCall } from "./operations.js";
import { asAccessor, fieldsLike, type SampleReading } from "./reading.js";
import { answerOf, type Results } from "./results.js";
import { lastWordOf } from "./variables.js";

type CallExpression = ExpressionOf<"call">;

/** What may follow a call and leave it the one that counts. After anything else, `orders()` only leads to a method. */
const AFTER_CALL = /^(then|catch|json|execute|send|unwrap|expect|map|forEach|with\w+|set\w+)$/i;

/** The calls in a page's samples of one language. */
export class SampleCalls {
  /** For the text around them. */
  readonly ties: Tie[] = [];
  private readonly tied = new Map<Expression, TiedCall>();
  /** `fetch`, `requests.post` and their like, which show their URL and have been resolved by it. */
  private readonly requests = new Map<number, Mention & { kind: "endpoint" }>();
  private readonly isInRequest: (offset: number) => boolean;

  constructor(
    private readonly reading: SampleReading,
    private readonly results: Results,
  ) {
    const { mentions, claims } = reading.context;
    for (const one of mentions) if (one.kind === "endpoint" && one.url.call) this.requests.set(one.url.call.start, one);
    this.isInRequest = covering(claims.urls.flatMap(({ call }) => call?.body ?? []));
  }

  isToApi(call: Expression): boolean {
    return this.tied.has(call) || this.requests.has(call.start);
  }

  /** What is given by position, or left out with dots, may be anything. */
  private isComplete(call: CallExpression, payload: Payload, [endpoint]: Endpoint[]): boolean {
    const { text } = this.reading.context.claims;
    const isUnnamed = (one: Expression): boolean =>
      !payloadOf(this.reading, one) && !/^(ctx|context)\b/.test(text.slice(one.start, one.start + 8));
    const written = text.slice(call.callee.end, Math.min(call.end, call.callee.end + 2000));
    return (
      payload.keys.length > 0 &&
      !payload.isPartial &&
      !/\.\.\.|…/.test(written.replace(/"[^"\n]*"|'[^'\n]*'/g, "")) &&
      call.positional.filter(isUnnamed).length <= (endpoint?.path.match(/\{/g)?.length ?? 0)
    );
  }

  private note(call: CallExpression, tie: TiedCall): void {
    const { reading } = this;
    const { mentions } = reading.context;
    const { endpoints, owners, evidence, why, named } = tie;
    const payload = opened(reading, payloadOfCall(reading, call), owners);
    noteKeys(reading, payload.keys, owners, tie);
    if (endpoints.length === 0) return;
    const { start, end } = lastWordOf(call.callee) ?? call;
    const spots = endpoints.flatMap((endpoint) => endpointSpot(endpoint, "operation") ?? []);
    const sdkCall = { words: [], by: undefined, ...named, casing: reading.language.casing };
    reading.settled.add(start);
    mentions.push({ kind: "name", start, end, spots, evidence, why, sdkCall });
    if (evidence !== "weak") this.ties.push({ offset: call.start, endpoints, isCall: false });
    const bodies = owners.filter(({ kind }) => kind === "request");
    if (evidence === "tied" && bodies.length > 0 && this.isComplete(call, payload, endpoints))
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

  /** `search().with_limit(5).execute()` is all one request. */
  private continued(call: CallExpression): TiedCall | undefined {
    const { callee, positional } = call;
    const origin = callee.kind === "member" ? this.tied.get(callee.of) : undefined;
    if (!origin || callee.kind !== "member") return undefined;
    const [value, setter] = [positional[0], asAccessor(callee.key)];
    if (value && fieldsLike(origin.owners, setter).length > 0) {
      noteKeys(this.reading, [{ ...setter, value }], origin.owners, origin);
      this.results.set(call, answerOf(origin.endpoints, origin));
    } else if (!AFTER_CALL.test(callee.key.name)) return undefined;
    return origin;
  }

  resolve(sample: Sample, beside: () => Endpoint[]): void {
    const { reading, results } = this;
    for (const { named } of sample.objects)
      for (const { key } of named) if (this.isInRequest(key.start)) reading.settled.add(key.start);
    if (reading.context.vocabulary.api.calledBy !== "url") return;
    const leadsOn = new Set(
      sample.members.flatMap((one) => (reading.callees.has(one) && !AFTER_CALL.test(one.key.name) ? one.of : [])),
    );
    for (const call of sample.calls) {
      const { callee } = call;
      const request = this.requests.get(call.start);
      if (request) {
        const evidence = request.evidence === "direct" ? "tied" : "weak";
        if (callee.kind !== "member" || callee.of.kind === "name")
          results.set(call, answerOf(request.endpoints, { evidence, isWire: true }));
        continue;
      }
      const origin = this.continued(call);
      const isAccessor = leadsOn.has(call) && !reading.sdk.methods.hasVerb(lastWordOf(callee)?.name ?? "");
      const tie = origin ?? (isAccessor ? undefined : tieCall(reading, call, beside));
      if (tie) this.tied.set(call, tie);
      if (!tie || origin) continue;
      results.set(call, answerOf(tie.endpoints, tie));
      this.note(call, tie);
    }
  }
}
