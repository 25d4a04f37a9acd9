import type { Endpoint, ValueType } from "../../contract/api.js";
import { wordsOf } from "../../contract/renames.js";
import { contains, type Span } from "../read/blocks.js";
import { type Claims, type Section, sectionAt } from "../read/claims.js";
import type { Mention } from "./mention.js";
import { rootOf, type Spot } from "./spots.js";
import type { Vocabulary } from "./vocabulary.js";

/** A point of the page that says which operation the text around it is about. */
export interface Tie {
  offset: number;
  endpoints: Endpoint[];
  /** For GraphQL: the root fields that a document selects, and its variables. */
  fields?: Spot[];
  variables?: Map<string, Spot>;
  /** Response keys that the document chose itself. */
  aliases?: Set<string>;
  isCall: boolean;
  /** Another contract has the operation too, and nothing tells which is meant. */
  isShared?: boolean;
}

const GENERIC_TITLE =
  /\b(requests?|responses?|examples?|parameters?|params|body|results?|output|returns|fields|attributes|arguments|variables|errors|headers|payload|usage|sample)\b/i;

export const singular = (word: string): string => word.replace(/ies$/, "y").replace(/(?<!s)s$/, "");

/** One page being resolved against one contract. */
export class Context {
  readonly mentions: Mention[] = [];
  readonly ties: Tie[] = [];

  constructor(
    readonly claims: Claims,
    readonly vocabulary: Vocabulary,
  ) {}

  /** A tie with no operations is a request to something else. */
  isOurs(tie: Tie): boolean {
    return tie.endpoints.length > 0 || Boolean(tie.fields?.length);
  }

  tiesIn(span: Span): Tie[] {
    return this.ties.filter((tie) => contains(span, tie.offset));
  }

  /** The ties before an offset, nearest first: its own section's, else those of the sections it continues. */
  tiesBefore(offset: number): Tie[] {
    const own = sectionAt(this.claims, offset);
    const within = (start: number, end: number): Tie[] =>
      this.tiesIn({ start, end }).sort((a, b) => b.offset - a.offset);
    let found = within(own.start, offset);
    // "Response" after "Request" is still about the same operation.
    if (found.length === 0 && GENERIC_TITLE.test(own.title)) {
      const earlier = this.claims.sections.slice(0, this.claims.sections.indexOf(own));
      found = within(earlier.findLast((section) => !GENERIC_TITLE.test(section.title))?.start ?? 0, offset);
    }
    for (let section = own.parent; section && found.length === 0; section = section.parent)
      found = within(section.start, section.end);
    return found;
  }

  reaches(tie: Tie, type: ValueType | undefined): boolean {
    return (
      type !== undefined &&
      [...tie.endpoints, ...(tie.fields ?? [])].some((from) => this.vocabulary.reachOf(from).has(type))
    );
  }

  /** How many words of what a spot belongs to are in the headings above an offset. */
  titleScore(spot: Spot, offset: number): number {
    const titles: string[] = [];
    for (let section: Section | undefined = sectionAt(this.claims, offset); section; section = section.parent)
      titles.push(section.title);
    const words = new Set(wordsOf(titles.join(" ")).map(singular));
    const { endpoint, name } = rootOf(spot);
    const own = wordsOf(endpoint ? endpoint.path.replace(/\{[^}]*\}|\bv\d+\b|\bapi\b/g, "") : name).map(singular);
    return own.every((word) => words.has(word)) ? own.length : 0;
  }
}

/** The items with the highest score. */
export function best<T>(items: readonly T[], score: (item: T) => number): T[] {
  const scores = items.map(score);
  const top = scores.reduce((most, one) => Math.max(most, one), Number.NEGATIVE_INFINITY);
  return items.filter((_, i) => scores[i] === top);
}
