import { singular } from "../../support/words.js";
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

function isCalled({ claims }: Context, term: Term, [follows, precedes]: [RegExp, RegExp]): boolean {
  const after = claims.text.slice(term.end, Math.min(term.block.end, term.end + 40));
  return (
    follows.test(after) || precedes.test(claims.text.slice(Math.max(term.block.start, term.start - 40), term.start))
  );
}

/** What the words right beside a term call it. */
export function calledAs(context: Context, term: Term): "api" | "parameter" | "header" | "other" | undefined {
  if (isCalled(context, term, HEADER)) return "header";
  if (isCalled(context, term, PARAMETER)) return "parameter";
  return isCalled(context, term, OTHER) ? "other" : isCalled(context, term, API) ? "api" : undefined;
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

const MARKS = String.raw`(?:[\x60*_"]|<\/?\w+>)*`;
const LISTED = String.raw`(?:(?:an?|the|its|their|own|optional|required|unique|and|or)\s+|\x60[^\x60]{1,40}\x60,?\s+){0,12}`;
const POSSESSORS_BEFORE = [
  new RegExp(String.raw`(\p{L}+)\x60?['’]s\s+${MARKS}$`, "u"),
  new RegExp(
    String.raw`\b(?:an?|the|each|every|all|your)\s+(?:\p{L}+\s+)??\x60?(\p{L}+)\x60?\s+(?:(?:also|always|now|can|may|must)\s+)?(?:has|have|carr(?:y|ies)|contains?|includes?|holds?)\s+${LISTED}${MARKS}$`,
    "iu",
  ),
];
const POSSESSOR_AFTER = new RegExp(
  String.raw`^${MARKS}(?: field| property| attribute)? (?:of|on) (?:an?|the|each|every|your) \x60?(\p{L}+)\x60?(?![\p{L}\x60-]| (?!and|or|is|are|to|in|must|can|will|that|which|object|resource)\p{L})`,
  "u",
);
/** These say how something travels, not whose it is. */
const ANY_OWNER =
  /^(response|res|resp|result|data|body|json|payload|request|req|object|item|entry|element|one|it|that|this|which|api|call|endpoint|output|input|example|list|array|event|message|record|resource|schema|type|field|same|other|also)$/i;

export const isAnyOwner = (noun: string): boolean => ANY_OWNER.test(noun) || ANY_OWNER.test(singular(noun));

/** The noun in "a recipe's `time`", "a recipe has a `time`" and "the `time` of a step". */
export function possessorOf({ claims }: Context, term: Term): string | undefined {
  const before = claims.text.slice(Math.max(term.block.start, term.start - 160), term.start);
  const after = claims.text.slice(term.end, Math.min(term.block.end, term.end + 60));
  const found = POSSESSORS_BEFORE.map((pattern) => pattern.exec(before)).find(Boolean) ?? POSSESSOR_AFTER.exec(after);
  return found?.[1];
}

const TYPE = beside("types?|objects?|schemas?|enums?|interfaces?|inputs?|models?|unions?|scalars?");
const OPERATION = beside("operations?(?: ?ids?)?|endpoints?");

export const isCalledType = (context: Context, term: Term): boolean => isCalled(context, term, TYPE);
export const isCalledOperation = (context: Context, term: Term): boolean => isCalled(context, term, OPERATION);

/** In front matter, in a component's tag, or called so. */
export function isOperationId(context: Context, term: Term): boolean {
  const line = context.claims.text.slice(Math.max(term.block.start, term.start - 40), term.start);
  return (
    term.block.kind === "front-matter" || /operation_?(id)?\W{1,6}$/i.test(line) || isCalledOperation(context, term)
  );
}
