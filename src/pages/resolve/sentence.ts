import type { Span } from "../read/blocks.js";
import type { Term } from "../read/terms.js";
import type { Context } from "./context.js";

const API_NOUN =
  "fields?|propert(?:y|ies)|param(?:eter)?s?|attributes?|arguments?|quer(?:y|ies)|mutations?|subscriptions?|operations?|schemas?|enums?";
const OTHER_NOUN =
  "flags?|columns?|claims?|variables?|env|files?|director(?:y|ies)|folders?|commands?|subcommands?|tables?|labels?|packages?|modules?|crates?|class(?:es)?|functions?|branch|settings?|config(?:uration)?|cookies?|binary|tool|CLI";

/** A noun after a name, and before it. */
const beside = (nouns: string): [RegExp, RegExp] => [
  new RegExp(
    `^[\`*_"']*\\s+(?:(?:URL|query|JSON|request|response|input|HTTP|environment|JWT|SQL|command-line)\\s+){0,2}(?:${nouns})\\b`,
    "i",
  ),
  new RegExp(`\\b(?:${nouns})\\s+(?:called |named )?[\`*_"']+$`, "i"),
];
const [HEADER, PARAMETER, OTHER, API] = [
  beside("headers?"),
  beside("param(?:eter)?s?"),
  beside(OTHER_NOUN),
  beside(API_NOUN),
];

/** What the words right beside a term call it. */
export function calledAs({ claims }: Context, term: Term): "api" | "parameter" | "header" | "other" | undefined {
  const after = claims.text.slice(term.end, Math.min(term.block.end, term.end + 40));
  const before = claims.text.slice(Math.max(term.block.start, term.start - 40), term.start);
  const says = ([follows, precedes]: [RegExp, RegExp]): boolean => follows.test(after) || precedes.test(before);
  if (says(HEADER)) return "header";
  if (says(PARAMETER)) return "parameter";
  return says(OTHER) ? "other" : says(API) ? "api" : undefined;
}

/** A sentence about the name's past is right under both contracts. */
export function isHistory({ claims }: Context, term: Term): boolean {
  const before =
    claims.text
      .slice(Math.max(term.block.start, term.start - 120), term.start)
      .split(/[.!?]\s/)
      .at(-1) ?? "";
  const after = claims.text.slice(term.end, Math.min(term.block.end, term.end + 120)).split(/[.!?]\s/)[0] ?? "";
  return (
    /\b(formerly|previously (called|named)|used to be( called| named)?|renamed from|the (old|former)|replaces|no longer (has|takes|accepts|returns|includes))\W+(the\W+)?$/i.test(
      before,
    ) ||
    /^\W*(\w+\s+)?((was|were|has been|have been) (renamed|removed|replaced|dropped)|(is )?no longer (exists|available|supported|accepted|returned)|is now (called|named))\b/i.test(
      after,
    )
  );
}

/** The noun in "a recipe's `time`" and in "the `time` of a step". */
export function possessorOf({ claims }: Context, term: Term): string | undefined {
  const before = /(\p{L}+)['’]s\s+(?:[`*_"]|<\w+>)*$/u.exec(
    claims.text.slice(Math.max(0, term.start - 50), term.start),
  );
  return (before ??
    /^(?:[`*_"]|<\/\w+>)*(?: field| property)? (?:of|on) (?:an?|the|each|every) `?(\p{L}+)/u.exec(
      claims.text.slice(term.end, term.end + 60),
    ))?.[1];
}

/** What the page says of a term: its row or item, or the rest of its sentence. */
export function describing({ group, block, end }: Term, text: string): Span {
  const stop = text.slice(end + 1, block.end).search(/[.;]\s|`[a-z_]/i);
  return group ? block : { start: end, end: stop < 0 ? block.end : end + 1 + stop };
}
