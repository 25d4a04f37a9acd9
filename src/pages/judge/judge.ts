import type { Mention } from "../resolve/mention.js";
import type { Delta } from "./delta.js";
import type { Judgement, Judging, MentionOf } from "./judgement.js";
import { isDroppable, judgeName } from "./of-names.js";
import { judgeStatus, judgeUrl } from "./of-operations.js";
import { judgeRequest, judgeValue } from "./of-requests.js";

/** What the changes mean for each mention of a page. */
export function judge(delta: Delta, page: string, mentions: readonly Mention[]): Judgement[] {
  const dropped = new Set(
    mentions.flatMap((one) => (one.kind === "name" && one.member && isDroppable(delta, one) ? one.member : [])),
  );
  const judging: Judging = { delta, page, dropped };
  // Most mentions are of a kind that no change at hand can have made wrong.
  const { hasRetypings, hasArrivals } = delta;
  return mentions.flatMap((mention): Judgement[] => {
    if (mention.kind === "endpoint") return judgeUrl(judging, mention);
    if (mention.kind === "name") return judgeName(judging, mention);
    if (mention.kind === "value") return hasRetypings ? judgeValue(judging, mention) : [];
    if (mention.kind === "status") return judgeStatus(judging, mention);
    return mention.kind === "request" && hasArrivals ? judgeRequest(judging, mention as MentionOf<"request">) : [];
  });
}
