import { lastAtOrBefore } from "../../support/sorted.js";
import { cached } from "../../support/values.js";
import { type Block, contains, covering, type Span } from "../read/blocks.js";
import { type Section, sectionAt } from "../read/claims.js";
import type { Json, JsonObject } from "../read/json.js";
import type { Word } from "../read/samples/syntax.js";
import type { Context } from "./context.js";
import { isCalledBy, isFreeForm } from "./owners.js";
import { calledAs, isAnyOwner, isHistory } from "./sentence.js";
import { OTHER_SUBJECT } from "./signals-against.js";

const DATA = /^(|json\w*|http|text|txt|plain\w*|none|output|mermaid|plantuml|puml|dot|d2)$/;
const SHELL = /^(sh|bash|zsh|shell.*|console|curl)$/;
/** A flag, variable, path, anchor, file name or attribute's value. */
const MARKED_BEFORE =
  /(?:[/#$@%\\]|\$\{|\]\([^)\s]*|:\/\/\S*|\b(?:href|id|src|to|slug|class(?:Name)?|key|value)=\{?["'][^"']*|^\s*\[[^\]]*\]:.*|^\s*(?:import|export) .*)$/;
const MARKED_AFTER = /^(?:\/|\(|\.(?:json|ya?ml|toml|mdx?|[jt]sx?|py|go|png|svg|jpe?g|html|txt)\b)/;
const NEAR = 200;

/** The object that has a key at an offset; `free-form` if that is under a key such as `metadata`. */
function objectWithKey(json: Json | undefined, start: number): JsonObject | "free-form" | undefined {
  if (!json || json.kind === "scalar" || !contains(json, start)) return undefined;
  if (json.kind === "list")
    return objectWithKey(json.items[lastAtOrBefore(json.items, start, (one) => one.start)], start);
  const member = json.members[lastAtOrBefore(json.members, start, (one) => one.start)];
  if (member && member.key.start < start && isFreeForm(member.name)) return "free-form";
  return member?.key.start === start ? json : objectWithKey(member?.value, start);
}

/** Tells whether a name that only the API had means the API's thing, at a place that no reader gave an owner. */
export class LooseNames {
  /** A reader has already found reason to doubt that the name at an offset is the API's. */
  readonly isTaken: (offset: number) => boolean;
  private readonly isInComment: (offset: number) => boolean;
  private readonly isInString: (offset: number) => boolean;
  /** The blocks with a request to something else. */
  private readonly foreignBlocks: Set<number>;
  /** The examples and the bodies of requests, in order. */
  private readonly data: Json[];
  private readonly foreignObjects = new Map<JsonObject, boolean>();

  constructor(private readonly context: Context) {
    const { mentions, dismissed, claims, samples, ties } = context;
    const named: Span[] = mentions.filter(
      ({ kind, evidence }) => (kind === "name" && evidence === "weak") || kind === "stray",
    );
    this.isTaken = covering([
      ...named,
      ...dismissed,
      ...claims.urls.filter(({ host, hasLeadingSlash }) => host ?? hasLeadingSlash),
    ]);
    this.isInComment = covering([...samples.values()].flatMap(({ comments }) => comments));
    this.isInString = covering([...samples.values()].flatMap(({ strings }) => strings));
    const bodies = claims.urls.flatMap(({ call }) => call?.body ?? []);
    this.data = [...claims.examples.map(({ json }) => json), ...bodies].sort((a, b) => a.start - b.start);
    const foreign = ties.filter((tie) => tie.isCall && !context.isOurs(tie));
    this.foreignBlocks = new Set(foreign.map(({ offset }) => context.blockAt(offset)));
  }

  private isUnderOtherSubject(offset: number): boolean {
    for (let above: Section | undefined = sectionAt(this.context.claims, offset); above; above = above.parent)
      if (OTHER_SUBJECT.test(above.title)) return true;
    return false;
  }

  /** Most of the keys beside it are unknown to the contract. */
  private isInForeignObject(start: number): boolean {
    const { vocabulary } = this.context;
    const object = objectWithKey(this.data[lastAtOrBefore(this.data, start, (json) => json.start)], start);
    const isForeign = ({ members }: JsonObject): boolean =>
      members.filter(({ name }) => vocabulary.has(name)).length * 2 < members.length;
    if (object === "free-form") return true;
    return object !== undefined && cached(this.foreignObjects, object, () => isForeign(object));
  }

  private isOursInCode(block: Block & { kind: "code" }, { start }: Word, before: string, after: string): boolean {
    const { context } = this;
    if (this.foreignBlocks.has(context.blockAt(start)) || this.isInForeignObject(start)) return false;
    const isJsonKey = /"$/.test(before) && /^\\?"\s*:/.test(after);
    if (context.samples.has(block.start)) return this.isInComment(start) || (isJsonKey && this.isInString(start - 1));
    if (SHELL.test(block.language) || /^ya?ml$/.test(block.language))
      return /(^|\s)# /.test(before) || (isJsonKey && SHELL.test(block.language));
    const [tie] = context.tiesBefore(start);
    if (tie?.isCall && !context.isOurs(tie)) return false;
    // An unlabelled block may be a program, where this would be a variable.
    return (
      DATA.test(block.language) &&
      !/^\s*:?=/.test(after) &&
      (block.language !== "" || isJsonKey || !/[=;(]/.test(before + after))
    );
  }

  /** `name` is the contract's, however the page spells it. */
  isOurs(word: Word): boolean {
    const { context } = this;
    const { text, blocks } = context.claims;
    const { start, end, name } = word;
    const block = blocks[context.blockAt(start)];
    if (!block || !contains(block, start) || this.isUnderOtherSubject(start)) return false;
    const before =
      text
        .slice(Math.max(0, start - NEAR), start)
        .split("\n")
        .at(-1) ?? "";
    const after = text.slice(end, end + NEAR).split("\n")[0] ?? "";
    const term = { ...word, block, style: "code" } as const;
    if (MARKED_BEFORE.test(before) || MARKED_AFTER.test(after) || isHistory(context, term)) return false;
    const holder = /(\w+)(?:\[\w*\])?\??\.$/.exec(before)?.[1];
    const isOwner = (noun: string): boolean =>
      isAnyOwner(noun) || context.vocabulary.named(name).some((spot) => isCalledBy(context, spot, noun));
    if (holder && !isOwner(holder)) return false;
    if (block.kind === "code") return this.isOursInCode(block, word, before, after);
    if (block.kind === "front-matter") return /^(title|description|summary):/.test(before);
    const isInCode = before.split("`").length % 2 === 0;
    // In MDX, braces hold an expression.
    if (!isInCode && /\{[^}]*$/.test(before)) return false;
    const isCommand = isInCode && /`(\$ )?[a-z][\w-]* +(-|[a-z][\w-]* )[^`]*$/.test(before);
    return !isCommand && calledAs(context, term) !== "other";
  }
}
