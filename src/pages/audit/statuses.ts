import { lastAtOrBefore } from "../../support/sorted.js";
import { lineStart, lineStop } from "../../support/text.js";
import { unique } from "../../support/values.js";
import { contains } from "../read/blocks.js";
import { sectionAt } from "../read/claims.js";
import type { Fault } from "./fault.js";
import type { PageReading } from "./reading.js";

/** The sentence is about the reader's own server, about what is not so, or about another time. */
const NOT_THE_ANSWER =
  /\b(your?|webhooks?|callbacks?|receivers?|handlers?|must|should|not|never|instead|rather|previously|formerly|used to|2xx|non)\b/i;

const MAX_BLOCKS_AWAY = 3;

/** The success statuses that a page gives an operation and its spec does not. */
export function statusFaults({ claims, calls }: PageReading): Fault[] {
  const { text, urls } = claims;
  const requests = urls.filter((url) => url.call || (url.method && !url.isMethodGuessed));
  return claims.statuses.flatMap(({ start, status }): Fault[] => {
    if (!/^20[0-46]$/.test(status)) return [];
    const section = sectionAt(claims, start);
    const line = { start: lineStart(text, start), end: lineStop(text, start) };
    // The last request before it must be this API's, in the same section or the one that opens it.
    const request = requests[lastAtOrBefore(requests, start, (url) => url.start)];
    const call = request && calls[lastAtOrBefore(calls, request.pathEnd - 1, (one) => one.start)];
    const isContinued = /\b(responses?|results?|returns)\b/i.test(section.title);
    const from = isContinued ? (section.parent?.start ?? 0) : section.start;
    if (!request || call?.url !== request || request.start < from) return [];
    const next = requests[lastAtOrBefore(requests, line.end, (url) => url.start)];
    const [endpoint, other] = call.endpoints.filter(({ method }) => method === request.method);
    const listed = [...(endpoint?.responses().keys() ?? [])].filter((one) => one.startsWith("2"));
    if (!endpoint || other || next !== request || listed.length === 0) return [];
    if (listed.some((one) => one === status || /^2xx$/i.test(one))) return [];
    const said = text.slice(Math.max(line.start, start - 200), Math.min(line.end, start + 200));
    if (NOT_THE_ANSWER.test(said)) return [];
    const inSection = calls.filter((one) => contains(section, one.start)).flatMap(({ endpoints }) => endpoints);
    const isShown = /HTTP\/[\d.]+ +$/.test(text.slice(Math.max(0, start - 12), start));
    const blockAt = (offset: number): number => lastAtOrBefore(claims.blocks, offset, (block) => block.start);
    const isBeside = isContinued || blockAt(start) - blockAt(request.start) <= MAX_BLOCKS_AWAY;
    if (!isBeside) return [];
    const isClear = isShown || contains(line, request.start) || unique([endpoint, ...inSection]).length === 1;
    const cause = `${endpoint.name} answers ${listed.join(" or ")}`;
    const doubt = isClear ? undefined : "the section is about several operations";
    return [{ offset: start, kind: "drifted", cause, message: `${cause}, not ${status}`, evidence: "near", doubt }];
  });
}
