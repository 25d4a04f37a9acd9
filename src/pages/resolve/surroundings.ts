import type { Endpoint, ValueType } from "../../contract/api.js";
import { lastAtOrBefore } from "../../support/sorted.js";
import { lineStart } from "../../support/text.js";
import { cached, groupBy, once, uniqueBy } from "../../support/values.js";
import type { Block, Span } from "../read/blocks.js";
import { contains } from "../read/blocks.js";
import type { Section } from "../read/claims.js";
import { sectionAt } from "../read/claims.js";
import { isDistinctive } from "../read/names.js";
import type { Term } from "../read/terms.js";
import { type Context, sourcesOf } from "./context.js";
import type { Spot } from "./spots.js";
import { below } from "./spots.js";
import { keyOf } from "./vocabulary.js";

/** Only this many names on each side of a term, in one paragraph or row, bear on it. */
const MAX_NEIGHBOURS = 12;
const MAX_DESCRIPTION = 1500;

const LEADS_UP_TO_NAME =
  /\b(by default|up to|at most|if you omit|the (default|maximum|minimum)|(an?|the) (optional|required))\b[^.`]*`?$/i;
/** An item under a field's own, such as "Default: 1". */
const LABELLED_FACT = /^[*_]*(type|description|required|default( value)?|range|m(in|ax)\w*( length)?)[*_]*:/i;
/** A new sentence, unless it goes on about the same thing, or another name, unless it is given as the value. */
const ENDS_DESCRIPTION =
  /[.;]\s+(?!\s|(?:it|its|defaults?|the (?:default|max\w*|min\w*)|max\w*|min\w*|(?:if|when) (?:omitted|unset|not))\b)|(?<!(?:\bto|\bis|\bof|\bor|[:=(]|default) ?)(?<![^\s(])`[a-z_]/i;

/** The table or list that a term heads a row of. */
export interface Listing {
  terms: Term[];
  names: Set<string>;
  /** How many of the names each owner has. */
  known: Map<ValueType | undefined, number>;
}

/** Indexes of one page, so that asking about a term costs the same on a long page as on a short one. */
export class Surroundings {
  readonly listings = new Map<string, Listing>();
  private readonly inBlock: Map<Span, Term[]>;
  private readonly next = new Map<Term, Term | undefined>();
  /** The sections in which a request or example has each place. */
  private readonly shown = new Map<string | undefined, Set<Section>>();
  private readonly sources = new Map<Span, (Endpoint | Spot)[]>();
  private readonly about = new Map<Span, Map<unknown, Endpoint | Spot | undefined>>();
  private readonly styled: Map<string, Set<string>>;
  private readonly headers = new Map<number, Block & { kind: "row" }>();
  readonly whole: Span;
  /** The page calls or names some operation of this contract. */
  readonly isAboutApi: boolean;

  constructor(readonly context: Context) {
    const { claims, mentions } = context;
    const terms = claims.terms.toSorted((a, b) => a.start - b.start);
    this.whole = { start: 0, end: claims.text.length };
    this.isAboutApi = context.ties.some((tie) => context.isOurs(tie));
    this.inBlock = groupBy(terms, (term) => term.block);
    this.styled = new Map(
      [...groupBy(terms, ({ style }) => style)].map(([style, all]) => [style, new Set(all.map(({ name }) => name))]),
    );
    for (const [group, all] of groupBy(terms, (term) => term.group)) {
      if (group === undefined) continue;
      // A capitalised bare word heads a column or starts a sentence.
      const names = all.filter(({ name, style }) => style !== "bare" || !/^\p{Lu}\p{Ll}+$/u.test(name));
      this.listings.set(group, { terms: all, names: new Set(names.map(({ name }) => name)), known: new Map() });
      for (const [i, term] of all.entries()) this.next.set(term, all[i + 1]);
    }
    for (const block of claims.blocks) if (block.kind === "row") cached(this.headers, block.table, () => block);
    for (const mention of mentions) {
      if (mention.kind !== "name" || mention.evidence === "weak") continue;
      for (const { places } of mention.spots)
        cached(this.shown, places[0], () => new Set()).add(sectionAt(claims, mention.start));
    }
  }

  listingOf({ group }: Term): Listing | undefined {
    return group === undefined ? undefined : this.listings.get(group);
  }

  /** How many names of a listing the spot's owner has, its own among them. */
  knownIn({ names, known }: Listing, spot: Spot): number {
    const { parent, kind } = spot;
    const has = (name: string): boolean =>
      parent
        ? below(parent, kind, name) !== undefined
        : kind === "schema" && this.context.vocabulary.api.schemas.has(name);
    return cached(
      known,
      parent?.type ?? (kind === "schema" ? undefined : spot.type),
      () => [...names].filter(has).length,
    );
  }

  /** The other names in a term's paragraph or row. */
  neighboursOf(term: Term): Term[] {
    const all = this.inBlock.get(term.block) ?? [];
    const at = lastAtOrBefore(all, term.start, ({ start }) => start);
    return all
      .slice(Math.max(0, at - MAX_NEIGHBOURS), at + MAX_NEIGHBOURS)
      .filter(({ name, style }) => name !== term.name && (style !== "bare" || isDistinctive(name)));
  }

  /** The schemas that a table's row, or the cell that heads its run of rows, names before a term. */
  schemasInRow({ owners = [], start }: Term): string[] {
    const { claims, vocabulary } = this.context;
    const heads = owners.flatMap((cell) =>
      (cell.start < start
        ? (this.inBlock.get(claims.blocks[this.context.blockAt(cell.start)] as Span) ?? [])
        : []
      ).filter((other) => other.group && contains(cell, other.start)),
    );
    return heads.map(({ name }) => name).filter((name) => vocabulary.api.schemas.has(name));
  }

  /** The title of the column that a term heads a row in. */
  columnTitleOf({ block, cell, group }: Term): string {
    const header = block.kind === "row" && group ? this.headers.get(block.table) : undefined;
    const title =
      block.kind === "row" && cell && header !== block ? header?.cells[block.cells.indexOf(cell)] : undefined;
    return title ? this.context.claims.text.slice(title.start, title.end) : "";
  }

  columnsOf({ block, group }: Term): (Span & { title: string })[] | undefined {
    const header = block.kind === "row" && group ? this.headers.get(block.table) : undefined;
    if (block.kind !== "row" || !header || header === block || block.cells.length > MAX_NEIGHBOURS) return undefined;
    const { text } = this.context.claims;
    return block.cells.map((cell, i) => ({
      ...cell,
      title: text.slice(header.cells[i]?.start ?? 0, header.cells[i]?.end ?? 0),
    }));
  }

  /** The words that the page's shell commands, other than requests, give to their flags. */
  readonly commandWords = once((): Set<string> => {
    const { text, blocks, urls } = this.context.claims;
    const requests = new Set(urls.flatMap((url) => (url.call ? this.context.blockAt(url.start) : [])));
    const shells = blocks.filter(
      (block, i) => block.kind === "code" && /^(|(ba|z)?sh|shell|console)$/.test(block.language) && !requests.has(i),
    );
    const flags = shells.flatMap(
      ({ start, end }) => text.slice(start, end).match(/(?<=\s--)[a-z][\w-]*([ =][^\s-]\S*)?/g) ?? [],
    );
    return new Set(flags.flatMap((flag) => flag.split(/[^\w-]+/)));
  });

  isShown({ places }: Spot, section?: Section): boolean {
    const sections = this.shown.get(places[0]);
    return sections !== undefined && (!section || sections.has(section));
  }

  /** Whether the page marks a sibling of the spot in this way too. */
  marksSibling(style: Term["style"], { name, parent }: Spot): boolean {
    const names = this.styled.get(style);
    for (const siblings of [parent?.type?.fields(), parent?.type?.values()])
      for (const sibling of siblings?.keys() ?? []) if (sibling !== name && names?.has(sibling)) return true;
    return false;
  }

  leadsTo(from: Endpoint | Spot, spot: Spot): boolean {
    if (spot.kind === "operation") return from === spot.endpoint;
    const { type } = spot.parent ?? spot;
    if ("kind" in from && from.field === spot.field) return true;
    return type !== undefined && this.context.vocabulary.reachOf(from).has(keyOf(type));
  }

  /** An operation that is called or named in a span, and that sends or gives the spot. */
  operationIn(span: Span, spot: Spot): Endpoint | Spot | undefined {
    const sources = cached(this.sources, span, () =>
      uniqueBy(this.context.tiesIn(span).flatMap(sourcesOf), (from) => ("kind" in from ? from.field : from)),
    );
    if (sources.length === 0) return undefined;
    return cached(
      cached(this.about, span, () => new Map()),
      spot,
      () => sources.find((from) => this.leadsTo(from, spot)),
    );
  }

  /** What the page says of a term: its row or item, the text under its tag or heading, or the rest of its sentence. */
  descriptionOf(term: Term): Span {
    const { text, blocks } = this.context.claims;
    const { block, group, end } = term;
    const limit = end + MAX_DESCRIPTION;
    if (!group) {
      const from = Math.max(block.start, term.start - 60);
      const lead = text.slice(from, term.start).search(LEADS_UP_TO_NAME);
      const stop = text.slice(end + 1, Math.min(limit, block.end)).search(ENDS_DESCRIPTION);
      return { start: lead < 0 ? end : from + lead, end: stop < 0 ? Math.min(limit, block.end) : end + 1 + stop };
    }
    if (block.kind === "row") return block;
    let last = this.context.blockAt(term.start);
    if (block.kind === "prose" && block.list !== undefined) {
      const isFact = (next: Block | undefined): boolean =>
        next?.kind === "prose" && next.list !== block.list && LABELLED_FACT.test(text.slice(next.start, next.end));
      while (isFact(blocks[last + 1])) last++;
      return { start: block.start, end: blocks[last]?.end ?? block.end };
    }
    while (blocks[last + 1]?.kind === "prose" && (blocks[last + 1] as Span).start < limit) last++;
    const next = this.next.get(term)?.start;
    const stop = Math.min(
      limit,
      blocks[last]?.end ?? block.end,
      next === undefined ? limit : Math.max(end, lineStart(text, next)),
    );
    const inner = text.slice(end, stop).search(/<\/[A-Z]\w*Field>|<[A-Z]\w*Field\b/);
    return { start: end, end: inner < 0 ? stop : end + inner };
  }
}
