import type { PlacedChange } from "../../contract/change.js";
import { lastAtOrBefore } from "../../support/sorted.js";
import { lineStart, lineStop } from "../../support/text.js";
import type { Span } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import type { Mention } from "../resolve/mention.js";
import { CONFIDENCE, whyOf } from "../resolve/mention.js";
import type { Delta } from "./delta.js";
import type { Judgement } from "./judgement.js";

const PLANNED =
  /\b(coming soon|not yet (?:available|supported|implemented)|not (?:currently )?(?:supported|implemented|available)(?: yet)?|unsupported|planned|on the roadmap|will be (?:added|available|supported)|in a future (?:release|version)|(?:does not|doesn't|do not|don't) (?:yet |currently )?support)\b/i;
/** "Not supported on Windows" stays true of what has shipped. */
const QUALIFIED =
  /^\s+(for|on|in|with|by|when|if|while|unless|together|at|as|under|from|inside|via|through|because)\b/i;

export const speaksOfPlans = (text: string): boolean => PLANNED.test(text);

/** The row, or the sentence, around an offset. */
function statementAt({ text, blocks }: Claims, offset: number): Span | undefined {
  const block = blocks[lastAtOrBefore(blocks, offset, ({ start }) => start)];
  if (!block || block.kind === "front-matter") return undefined;
  if (block.kind === "row" || block.kind === "heading") return block;
  const [from, to] =
    block.kind === "code" ? [lineStart(text, offset), lineStop(text, offset)] : [block.start, block.end];
  const before =
    text
      .slice(Math.max(from, offset - 200), offset)
      .split(/[.;!?]\s|\bbut\b/)
      .at(-1) ?? "";
  const [after = ""] = text.slice(offset, Math.min(to, offset + 200)).split(/[.;!?]\s|\bbut\b/);
  return { start: offset - before.length, end: offset + after.length };
}

function arrivalOf(delta: Delta, mention: Mention): PlacedChange | undefined {
  const changes =
    mention.kind === "endpoint"
      ? mention.endpoints.map((endpoint) => delta.newEndpoints().find((one) => one.endpoint === endpoint)?.change)
      : mention.kind === "name"
        ? mention.spots.map((spot) => delta.arrival(spot, /^(?!schema|status).*-added$/))
        : [];
  // A compatibility layer lists what it takes and ignores.
  const isStillSaid =
    mention.kind === "name" && mention.spots.some(({ field }) => speaksOfPlans(field?.notes().description ?? ""));
  return changes.every(Boolean) && !isStillSaid ? changes[0] : undefined;
}

/** Lines that call something planned or unsupported which the new contract has. `mentions` are against the new one. */
export function shippedOn(claims: Claims, delta: Delta, mentions: readonly Mention[]): Judgement[] {
  return mentions.flatMap((mention): Judgement[] => {
    const change = mention.evidence === "weak" ? undefined : arrivalOf(delta, mention);
    const span = change && statementAt(claims, mention.start);
    const text = span ? claims.text.slice(span.start, span.end) : "";
    const said = PLANNED.exec(text);
    if (!change || !said || QUALIFIED.test(text.slice(said.index + said[0].length))) return [];
    const message = `${change.message}, and this still says "${said[0]}"`;
    return [
      {
        offset: mention.start,
        code: "stale-description",
        message,
        change,
        confidence: CONFIDENCE[mention.evidence],
        why: whyOf(mention),
      },
    ];
  });
}
