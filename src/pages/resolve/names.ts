import { groupBy, uniqueBy } from "../../support/values.js";
import { contains, type Span } from "../read/blocks.js";
import { sectionAt } from "../read/claims.js";
import { isDistinctive, type Term } from "../read/terms.js";
import { best, type Context, type Tie } from "./context.js";
import type { Strength } from "./mention.js";
import { byQualifier, byRole, isHeldBy, isOthers, isUnder } from "./owners.js";
import { calledAs, describing, isHistory, possessorOf } from "./sentence.js";
import { below, type Spot } from "./spots.js";

const hasSibling = (spot: Spot, name: string): boolean =>
  name !== spot.name && spot.parent !== undefined && below(spot.parent, spot.kind, name) !== undefined;

class Resolver {
  private readonly groups: Map<string | undefined, Term[]>;
  private readonly inBlock: Map<Span, Term[]>;
  /** What the page's requests and examples have already shown. */
  private readonly shown: { offset: number; spot: Spot }[];

  constructor(private readonly context: Context) {
    this.groups = groupBy(context.claims.terms, (term) => term.group);
    this.inBlock = groupBy(context.claims.terms, (term) => term.block);
    this.shown = context.mentions.flatMap((one) =>
      one.kind === "name" && one.evidence !== "weak" ? one.spots.map((spot) => ({ offset: one.start, spot })) : [],
    );
  }

  private isAbout(tie: Tie, spot: Spot): boolean {
    if (spot.kind === "operation") return tie.endpoints.some((endpoint) => endpoint === spot.endpoint);
    return (
      tie.fields?.some((field) => field.field === spot.field) || this.context.reaches(tie, (spot.parent ?? spot).type)
    );
  }

  /** From 5, named as its owner, and 4, the same paragraph, down to 1, the same page; 0 when nothing ties the term to this spot. */
  private closeness(term: Term, spot: Spot): number {
    const { context } = this;
    const section = sectionAt(context.claims, term.start);
    const beside = (this.inBlock.get(term.block) ?? []).filter(
      (other) => other.name !== term.name && (other.style !== "bare" || isDistinctive(other.name)),
    );
    const owned =
      beside.some((other) => isHeldBy(context, spot, other.name)) ||
      context.tiesIn(term.block).some((tie) => this.isAbout(tie, spot));
    const same = this.shown.filter((one) => one.spot.places[0] === spot.places[0]);
    const inSection = [...context.tiesIn(section), ...context.tiesBefore(term.start).slice(0, 1)].some((tie) =>
      this.isAbout(tie, spot),
    );
    const possessor = possessorOf(context, term);
    if (possessor && isUnder(context, spot, possessor)) return 5;
    if (owned) return 4;
    if (same.some(({ offset }) => contains(section, offset))) return 3;
    const siblings = beside.filter((other) => hasSibling(spot, other.name));
    if (
      inSection ||
      siblings.length > Number(spot.kind !== "value") ||
      siblings.some((other) => isDistinctive(other.name))
    )
      return 2;
    const isOnPage = same.length > 0 || context.ties.some((tie) => this.isAbout(tie, spot));
    const isTitled = spot.parent !== undefined && context.titleScore(spot, term.start) > 0;
    return (isTitled || siblings.length > 0) && isOnPage ? 2 : Number(isOnPage || isTitled || siblings.length > 0);
  }

  private closest(term: Term, spots: Spot[]): [Spot[], number] {
    const scores = new Map(spots.map((spot) => [spot, this.closeness(term, spot)]));
    const top = best(spots, (spot) => scores.get(spot) ?? 0);
    return [top, scores.get(top[0] as Spot) ?? 0];
  }

  /** The owner that a table's row names, or that has most of the names in the table or list. An empty answer is "not ours". */
  private byGroup(term: Term, spots: Spot[]): Spot[] | undefined {
    const { context } = this;
    const inRow = (offset: number): boolean => term.owners?.some((cell) => contains(cell, offset)) ?? false;
    const schemas = term.owners
      ? context.claims.terms.filter(
          (other) =>
            other.group &&
            inRow(other.start) &&
            other.start < term.start &&
            context.vocabulary.api.schemas.has(other.name),
        )
      : [];
    const held = spots.filter((spot) => schemas.some(({ name }) => isUnder(context, spot, name)));
    if (held.length > 0 && (term.group || term.style === "code")) return held;
    const names = term.group
      ? uniqueBy(this.groups.get(term.group) ?? [], ({ name }) => name).filter(
          ({ name, style }) => style !== "bare" || !/^\p{Lu}\p{Ll}+$/u.test(name),
        )
      : [];
    const known = (spot: Spot): number => 1 + names.filter(({ name }) => hasSibling(spot, name)).length;
    const most = Math.max(0, ...spots.map(known));
    if (most < 2 || most * 2 < names.length)
      return names.length >= 4 && most === 1 && term.block.kind === "row" && !isDistinctive(term.name) ? [] : undefined;
    // One name more or less may be luck; the text around decides between owners that close.
    const [nearest, closeness] = this.closest(
      term,
      spots.filter((spot) => known(spot) >= Math.max(2, most - 1)),
    );
    const owners = closeness > 0 ? best(nearest, known) : best(spots, known);
    const isTelling = most >= 3 || closeness > 0 || names.some(({ name }) => isDistinctive(name));
    return isTelling ? owners : undefined;
  }

  private byCloseness(term: Term, spots: Spot[], called: string | undefined): [Spot[], Strength | undefined] {
    const isCalledApi = called !== undefined;
    const [owners, closeness] = this.closest(term, spots);
    const isCode = term.style === "code" || term.style === "query" || isCalledApi;
    if (isDistinctive(term.name)) return [owners, closeness >= 2 ? "near" : closeness === 1 ? "page" : "name"];
    if (term.style === "bare" && !term.group) return [owners, undefined];
    if (isCode && closeness >= 2) return [owners, "near"];
    // Bold and quotes mark names only on a page that marks this one's siblings the same way.
    const isHabit = this.context.claims.terms.some(
      (other) => other.style === term.style && owners.some((spot) => hasSibling(spot, other.name)),
    );
    if (!isCode && closeness >= 2)
      return [owners, isHabit ? "name" : closeness === 3 || term.style === "quoted" ? "weak" : undefined];
    if (closeness === 1 && term.style !== "bare" && (isCalledApi || term.style === "query")) return [owners, "page"];
    // Anything can have a "field" or "property"; a "parameter" that only the API has is telling by itself.
    const isParameter =
      (called === "parameter" || called === "header" || term.style === "query") &&
      owners.every((spot) => spot.field?.location);
    if (isParameter && term.style !== "bare") return [owners, "name"];
    return [owners, isCode && closeness === 1 ? "weak" : undefined];
  }

  resolve(term: Term): void {
    const { context } = this;
    const { text } = context.claims;
    const all = context.vocabulary.named(term.name);
    const called = all.length > 0 ? calledAs(context, term) : undefined;
    const location = term.style === "query" ? "query" : called === "header" ? "header" : undefined;
    const spots = byRole(
      context,
      term,
      all.filter((spot) => !location || spot.field?.location === location),
    );
    if (spots.length === 0 || called === "other" || isHistory(context, term)) return;
    if (!isDistinctive(term.name) && isOthers(context, term, spots)) return;
    const qualified = byQualifier(context, term, spots);
    if (term.style === "access") {
      // An SDK may name things its own way, so this is never sure enough for a fix.
      const owners = qualified ?? (term.role ? spots : []);
      const isOnTopic = context.ties.some((tie) => context.isOurs(tie));
      if (owners.length > 0)
        context.mentions.push({
          kind: "name",
          start: term.start,
          end: term.end,
          spots: owners,
          evidence: isOnTopic ? "name" : "weak",
        });
      return;
    }
    const grouped = qualified ? undefined : this.byGroup(term, spots);
    const [owners, evidence]: [Spot[], Strength | undefined] = qualified
      ? [this.closest(term, qualified)[0], "direct"]
      : grouped
        ? [grouped, "tied"]
        : this.byCloseness(term, spots, called);
    if (!evidence || owners.length === 0) return;
    context.mentions.push({
      kind: "name",
      start: term.start,
      end: term.end,
      spots: owners,
      evidence,
      isLoose: !qualified,
      cell: term.cell,
      says: describing(term, text),
    });
    if (grouped && term.group) this.listed.set(term.group, [...(this.listed.get(term.group) ?? []), owners]);
  }

  private readonly listed = new Map<string, Spot[][]>();

  /** A table or list whose rows agree on one owner is a listing of that owner's fields or values. */
  noteListings(): void {
    for (const [group, rows] of this.listed) {
      const terms = this.groups.get(group) ?? [];
      const parents = uniqueBy(
        rows.flat().flatMap((spot) => spot.parent ?? []),
        (parent) => parent.type,
      );
      const spots = best(
        parents,
        (parent) => rows.filter((row) => row.some((spot) => spot.parent?.type === parent.type)).length,
      );
      const [first, owner] = [terms.find(({ name }) => rows[0]?.[0]?.name === name), spots[0]];
      if (!first || !owner || rows.length < 2) continue;
      const names = new Set(terms.map(({ name }) => name));
      this.context.mentions.push({
        kind: "listing",
        start: first.start,
        end: first.end,
        spots,
        names,
        evidence: "tied",
      });
      const unknown = terms.filter(
        ({ name, style, before }) =>
          style === first.style &&
          !before &&
          !spots.some((one) => below(one, "field", name) ?? below(one, "value", name)),
      );
      if (rows.length < 3 * unknown.length) continue;
      for (const { start, end, name } of unknown.filter((term) => term.start > first.start)) {
        this.context.mentions.push({
          kind: "stray",
          start,
          end,
          name,
          owner,
          evidence: "near",
          isDoubtful: spots.length > 1 && this.context.vocabulary.named(name).length > 0,
        });
      }
    }
  }
}

/** Resolves the names in prose, tables and headings. Run it last: it leans on what requests and examples showed. */
export function resolveTerms(context: Context, isWanted: (name: string) => boolean): void {
  const resolver = new Resolver(context);
  for (const term of context.claims.terms) if (isWanted(term.name)) resolver.resolve(term);
  resolver.noteListings();
}
