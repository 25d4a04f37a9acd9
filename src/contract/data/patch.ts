import { type CreateNodeOptions, type SchemaOptions, stringify, type ToStringOptions } from "yaml";
import { indentAt, lineEndOf, lineStart, withLineEnds } from "../../support/text.js";
import { type Data, equal, isRecord, own, toJson } from "../../support/values.js";
import { alignItems, alignKeys, type Slot } from "./align.js";
import { breaksFlow, quotedLike } from "./quoting.js";
import { syntaxOf } from "./read-syntax.js";
import type { Entry, Syntax } from "./syntax.js";

const kindOf = (value: unknown): Syntax["kind"] => (Array.isArray(value) ? "list" : isRecord(value) ? "map" : "scalar");

/** Rewrites the parts of a text whose values changed, and copies the rest byte for byte. */
class Patcher {
  /** The new value of each anchor that is still in the text. */
  private readonly anchors = new Map<string, unknown>();
  private readonly step: string;
  private readonly lineEnd: string;
  private readonly yamlStyle: CreateNodeOptions & SchemaOptions & ToStringOptions;

  constructor(
    private readonly text: string,
    private readonly isJson: boolean,
  ) {
    this.step = /[\r\n]([ \t]+)[^\s#-]/.exec(text)?.[1] ?? (isJson ? "" : "  ");
    this.lineEnd = lineEndOf(text);
    this.yamlStyle = {
      indent: this.step.length,
      indentSeq: !/^( *)[^\s#-][^\r\n]*:\r?\n\1- /m.test(text),
      singleQuote: text.includes("$ref: '") || null,
      lineWidth: 0,
      aliasDuplicateObjects: false,
      // Dates and `yes` are quoted, so that YAML 1.1 readers see the same strings.
      compat: "yaml-1.1",
    };
  }

  /** The new text of a value, or undefined when it must be written afresh with its key. */
  value(syntax: Syntax, old: unknown, now: unknown): string | undefined {
    const written = this.text.slice(syntax.start, syntax.end);
    if (syntax.kind === "alias") {
      return this.anchors.has(syntax.anchor ?? "") && equal(this.anchors.get(syntax.anchor ?? ""), now)
        ? written
        : undefined;
    }
    let result: string | undefined;
    if (equal(old, now) && (!syntax.linked || syntax.entries.length === 0)) result = written;
    else if (syntax.kind !== kindOf(now)) return undefined;
    else if (syntax.kind === "scalar") result = this.scalar(written, now);
    else result = this.collection(syntax, old, now);
    if (result !== undefined && syntax.anchor) this.anchors.set(syntax.anchor, now);
    return result;
  }

  private scalar(written: string, now: unknown, inFlow = false): string | undefined {
    if (this.isJson) return toJson(now);
    if (/^$|[\r\n]/.test(written) || /[\r\n]/.test(String(now))) return undefined;
    if (typeof now !== "string") return stringify(now, this.yamlStyle).trimEnd();
    return quotedLike(written, now, inFlow || breaksFlow(now), this.yamlStyle);
  }

  /** What follows a value that fits on its key's line. */
  private commentOf({ flow }: Syntax, entry: Entry | undefined): string {
    const isOneLine = entry && !flow && !/[\r\n]/.test(this.text.slice(entry.start, entry.end));
    return (isOneLine && /^\s+#.*/.exec(this.text.slice(entry.value.end, entry.end))?.[0]) || "";
  }

  /** `<<: &name {...}` defines its anchor where it is merged. It stays if nothing in it changes. */
  private keepMergedAnchor({ anchor, entries }: Syntax, ownKeys: string[], old: unknown, now: unknown): void {
    const isKept = entries.every(({ key }) => !ownKeys.includes(key) && equal(own(old, key), own(now, key)));
    if (anchor && isKept) this.anchors.set(anchor, Object.fromEntries(entries.map(({ key }) => [key, own(now, key)])));
  }

  private slots(syntax: Syntax, old: unknown, now: unknown): Slot[] {
    // A comment is about its item, and must not pass to another value that takes the place.
    const isReusable = (from: number): boolean => this.commentOf(syntax, syntax.entries[from]) === "";
    if (Array.isArray(now)) return alignItems(old as unknown[], now, isReusable);
    const keys = syntax.entries.map((entry) => entry.key);
    let members = Object.entries(now as Data);
    const merge = this.isJson ? undefined : syntax.entries.find((entry) => entry.key === "<<");
    if (merge?.value.kind === "map") this.keepMergedAnchor(merge.value, keys, old, now);
    const names = merge
      ? [merge.value, ...merge.value.entries.map((entry) => entry.value)].flatMap((one) => one.anchor ?? [])
      : [];
    const inherited: Data = Object.assign({}, ...names.map((name) => this.anchors.get(name)).reverse());
    // A merge key stays as long as it brings in nothing that is gone.
    if (
      names.length > 0 &&
      names.every((name) => this.anchors.has(name)) &&
      Object.keys(inherited).every((key) => Object.hasOwn(now as Data, key))
    ) {
      members = [
        ["<<", null],
        ...members.filter(([key, value]) => keys.includes(key) || !equal(own(inherited, key), value)),
      ];
    }
    return alignKeys(
      keys,
      members,
      (slot, from) => keys[from] !== "<<" && equal(own(old, keys[from] ?? ""), slot.value),
    );
  }

  private fresh(syntax: Syntax, { key, value }: Slot, sample: Entry): string {
    const isList = syntax.kind === "list";
    const isSpread = /[\r\n]/.test(this.text.slice(syntax.start, syntax.entries[0]?.start));
    if (syntax.flow) {
      const colon = this.text.slice(sample.keyEnd, sample.value.start).replace(/\s+$/, " ");
      const flowYaml = (): string =>
        stringify([value], { ...this.yamlStyle, collectionStyle: "flow", flowCollectionPadding: false })
          .trim()
          .slice(1, -1);
      const body = this.isJson ? toJson(value, isSpread ? this.step : "") : flowYaml();
      const name = this.isJson || /\W/.test(key) ? JSON.stringify(key) : key;
      return withLineEnds(
        isList ? body : name + (this.isJson ? colon : ": ") + body,
        this.lineEnd + indentAt(this.text, sample.start),
      );
    }
    const block = stringify(isList ? [value] : new Map([[key, value]]), this.yamlStyle).replace(/\n$/, "");
    return withLineEnds(block.replace(/\n(?=.)/g, `\n${this.margin(sample)}`), this.lineEnd);
  }

  private margin(entry: Entry): string {
    return " ".repeat(entry.start - lineStart(this.text, entry.start));
  }

  private entry(syntax: Syntax, old: unknown, slot: Slot): string {
    const entry = syntax.entries[slot.from ?? -1];
    const isMerge = entry?.key === "<<" && slot.key === "<<" && !this.isJson;
    const keepsName = syntax.kind === "list" || entry?.key === slot.key;
    if (entry && (isMerge || (keepsName && !entry.linked && equal(own(old, entry.key), slot.value))))
      return this.text.slice(entry.start, entry.end);
    const value = entry && this.value(entry.value, own(old, entry.key), slot.value);
    if (!entry) return this.fresh(syntax, slot, syntax.entries[0] as Entry);
    if (value === undefined) return this.fresh(syntax, slot, entry).replace(/$/m, () => this.commentOf(syntax, entry));
    const key = this.text.slice(entry.start, entry.keyEnd);
    const name = keepsName ? key : this.scalar(key, slot.key);
    const end = Math.max(entry.value.end, entry.value.start);
    return (
      name +
      this.text.slice(entry.keyEnd, Math.min(entry.value.start, entry.end)) +
      value +
      this.text.slice(end, entry.end)
    );
  }

  private collection(syntax: Syntax, old: unknown, now: unknown): string | undefined {
    const { entries } = syntax;
    const [first, last] = [entries[0], entries.at(-1)];
    const slots = first ? this.slots(syntax, old, now) : [];
    if (!first || !last || slots.length === 0) return undefined;
    const gapBefore = (i: number): string => this.text.slice(entries[i - 1]?.end, entries[i]?.start);
    const lead = this.text.slice(syntax.start, first.start);
    const flowGap = /[\r\n]/.test(lead)
      ? `,${this.lineEnd}${indentAt(this.text, first.start)}`
      : this.isJson && this.step === ""
        ? ","
        : ", ";
    const usualGap = syntax.flow ? flowGap : this.lineEnd + this.margin(first);
    let result = lead;
    let written = 0;
    slots.forEach((slot, i) => {
      // Comments above a removed entry stay: they may head a whole section.
      const skipped = slot.from === undefined || syntax.flow ? [] : entries.slice(written + 1, slot.from);
      const comments = skipped.map((_, n) => gapBefore(written + 1 + n).trimEnd()).join("");
      const gap = comments + (slot.from ? gapBefore(slot.from) : usualGap);
      result += (i > 0 ? gap : syntax.flow ? "" : gap.trimStart()) + this.entry(syntax, old, slot);
      written = slot.from ?? written;
    });
    const trailing = syntax.flow ? [] : entries.slice(written + 1).map((_, n) => gapBefore(written + 1 + n).trimEnd());
    return result + trailing.join("") + this.text.slice(last.end, syntax.end);
  }

  whole(now: unknown): string {
    return withLineEnds(this.isJson ? `${toJson(now, this.step)}\n` : stringify(now, this.yamlStyle), this.lineEnd);
  }
}

/** The text of `old` changed to say `now`, keeping its layout, key order, comments and anchors where it can. */
export async function patchText(text: string, format: "json" | "yaml", old: unknown, now: unknown): Promise<string> {
  if (equal(old, now)) return text;
  const syntax = await syntaxOf(text, format);
  const patcher = new Patcher(text, format === "json");
  const patched = patcher.value(syntax, old, now);
  return patched === undefined ? patcher.whole(now) : text.slice(0, syntax.start) + patched + text.slice(syntax.end);
}

/** `now` written out whole, in the indentation and line ends of `like`. */
export function writeLike(like: string, format: "json" | "yaml", now: unknown): string {
  return new Patcher(like, format === "json").whole(now);
}
