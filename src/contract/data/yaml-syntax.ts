import { isAlias, isCollection, isMap, isNode, isPair, isScalar, parseAllDocuments } from "yaml";
import { lineStart, lineStop, withoutLoneCr } from "../../support/text.js";
import { once } from "../../support/values.js";
import { type Branch, outlineOf, type Region, regionBelow, wholeRegion } from "./outline.js";
import type { Entry, Syntax } from "./syntax.js";
import { readKey } from "./yaml.js";

/** A region as the library reads it. */
export function parsedSyntax(text: string, region: Region): Syntax {
  const base = lineStart(text, region.start);
  const trimmed = (start: number, end: number): number => start + text.slice(start, end).trimEnd().length;
  const read = (node: unknown, fallback: number): Syntax => {
    const [start = fallback, stop = fallback] = (isNode(node) && node.range?.map((at) => base + at)) || [];
    const anchor = isAlias(node) ? node.source : isNode(node) ? node.anchor : undefined;
    const plain = { flow: false, start, end: trimmed(start, stop), entries: [], anchor, linked: anchor !== undefined };
    if (!isCollection(node)) return { ...plain, kind: isAlias(node) ? "alias" : "scalar" };
    const flow = Boolean(node.flow);
    const dashes = node.srcToken?.type === "block-seq" ? node.srcToken.items.flatMap((item) => item.start) : [];
    const offsets = dashes.filter((token) => token.type === "seq-item-ind").map((token) => base + token.offset);
    const entries = node.items.map((item, i): Entry => {
      const key = isPair(item) ? read(item.key, start) : undefined;
      const value = read(isPair(item) ? item.value : item, key?.end ?? start);
      const from = key?.start ?? offsets[i] ?? value.start;
      const name = isPair(item) ? String(isScalar(item.key) ? item.key.value : item.key) : `${i}`;
      const last = Math.max(value.end, key?.end ?? from);
      const end = flow ? last : lineStop(text, last);
      return { key: name, start: from, keyEnd: key?.end ?? from, end, value, linked: value.linked };
    });
    const span = flow ? {} : { start: entries[0]?.start ?? start, end: entries.at(-1)?.end ?? stop };
    const linked = plain.linked || entries.some((entry) => entry.linked);
    return { ...plain, ...span, kind: isMap(node) ? "map" : "list", flow, entries, linked };
  };
  const source = " ".repeat(region.start - base) + text.slice(region.start, region.stop);
  const documents = parseAllDocuments(source, { uniqueKeys: false, keepSourceTokens: true });
  return read(documents.find((document) => isCollection(document.contents))?.contents, 0);
}

const ANCHOR_OR_ALIAS = /(?<![^\s,[{])[&*]([^\s,[\]{}]+)/g;

/** Reads each value only when it is asked for, so that a patch costs what it changes. */
class LazyReader {
  /** Prose may add names to these, which costs only time. */
  private readonly anchors = new Set<string | undefined>();

  constructor(private readonly text: string) {
    for (const [, name] of text.matchAll(/&(?<![^\s,[{]&)([^\s,[\]{}]+)/g)) this.anchors.add(name);
  }

  private isLinked({ start, stop }: Region): boolean {
    if (this.anchors.size === 0) return false;
    for (const [, name] of this.text.slice(start, stop).matchAll(ANCHOR_OR_ALIAS))
      if (this.anchors.has(name)) return true;
    return false;
  }

  block(region: Region, anchor?: string): Syntax | undefined {
    const outline = outlineOf(this.text, region);
    if (!outline) return undefined;
    const entries = outline.branches.map((branch, i) =>
      this.entry(branch, outline.isList ? `${i}` : readKey(this.text.slice(branch.start, branch.keyEnd))),
    );
    const linked = anchor !== undefined || entries.some((entry) => entry.linked);
    const end = entries.at(-1)?.end ?? region.stop;
    return { kind: outline.isList ? "list" : "map", flow: false, start: region.start, end, entries, anchor, linked };
  }

  private entry(branch: Branch, key: string): Entry {
    const { text } = this;
    const value = once((): Syntax => {
      const below = regionBelow(text, branch);
      return (below && this.block(below, below.anchor)) ?? (parsedSyntax(text, branch).entries[0] as Entry).value;
    });
    const last = branch.start + text.slice(branch.start, branch.stop).trimEnd().length;
    // A last line that starts with `#` is a comment, or the end of a block scalar.
    const isUnclear = /^\s*#/.test(text.slice(lineStart(text, last), last));
    return {
      key,
      start: branch.start,
      keyEnd: branch.keyEnd,
      end: lineStop(text, isUnclear ? Math.max(value().end, branch.keyEnd) : last),
      linked: this.isLinked(branch),
      get value(): Syntax {
        return value();
      },
    };
  }
}

export function yamlSyntax(original: string): Syntax {
  const text = withoutLoneCr(original);
  return new LazyReader(text).block(wholeRegion(text)) ?? parsedSyntax(text, { start: 0, stop: text.length });
}
