import { UserError } from "../../../../support/errors.js";
import type { Data } from "../../../../support/values.js";
import type { Doc, Node } from "../../read/node.js";
import { resolveRef } from "../../read/refs.js";

/** A `$ref` target in both specs. */
interface Link {
  old: Node;
  now: Node;
  /** Undefined until compared; false when the two are written differently. */
  inner?: Link[] | false;
  unchanged?: boolean;
}

/** Equality that collects the `$ref`s it passes. */
function sameText(a: unknown, b: unknown, refs: string[]): boolean {
  if (typeof a !== "object" || a === null || typeof b !== "object" || b === null) return a === b;
  if (Array.isArray(a)) {
    if (!Array.isArray(b) || a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!sameText(a[i], b[i], refs)) return false;
    return true;
  }
  if (Array.isArray(b)) return false;
  let keys = 0;
  for (const key in a) {
    const value = (a as Data)[key];
    if (!sameText(value, (b as Data)[key], refs) || (key === "__proto__" && !Object.hasOwn(b, key))) return false;
    if (key === "$ref" && typeof value === "string") refs.push(value);
    // Without a union beside it, it brings in subtypes that no `$ref` leads to.
    if (key === "discriminator" && !("oneOf" in a || "anyOf" in a)) return false;
    keys++;
  }
  for (const _ in b) keys--;
  return keys === 0;
}

/**
 * Returns a test for "written the same, and so is everything it refers to". Most of two versions of a spec is, and
 * this is many times cheaper than comparing meanings. A false answer only means that meanings must be compared.
 */
export function unchangedTest(): (old: Node, now: Node) => boolean {
  const links = new Map<unknown, Link>();

  const linkTo = (oldDoc: Doc, newDoc: Doc, ref: string): Link | undefined => {
    try {
      const [old, now] = [resolveRef(oldDoc, ref), resolveRef(newDoc, ref)];
      if (!old || !now) return undefined;
      const known = links.get(old);
      if (known) return known.now.value === now.value ? known : undefined;
      const link = { old, now };
      links.set(old, link);
      return link;
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  };

  const innerLinks = (old: Node, now: Node): Link[] | false => {
    const refs: string[] = [];
    if (!sameText(old.value, now.value, refs)) return false;
    const found = refs.map((ref) => linkTo(old.doc, now.doc, ref));
    return found.every((link) => link !== undefined) && found;
  };

  const isUnchanged = (old: Node, now: Node): boolean => {
    const first = innerLinks(old, now);
    if (!first || first.length === 0) return Boolean(first);
    const reachedFrom = new Map<Link, Link | undefined>(first.map((link) => [link, undefined]));
    for (const link of reachedFrom.keys()) {
      if (link.unchanged) continue;
      link.inner ??= innerLinks(link.old, link.now);
      if (link.unchanged === false || !link.inner) {
        for (let step: Link | undefined = link; step; step = reachedFrom.get(step)) step.unchanged = false;
        return false;
      }
      for (const inner of link.inner) if (!reachedFrom.has(inner)) reachedFrom.set(inner, link);
    }
    for (const link of reachedFrom.keys()) link.unchanged = true;
    return true;
  };

  const answers = new Map<unknown, { against: unknown; isSame: boolean }>();
  return (old, now) => {
    if (typeof old.value !== "object") return old.value === now.value;
    const known = answers.get(old.value);
    if (known && known.against === now.value) return known.isSame;
    const isSame = isUnchanged(old, now);
    answers.set(old.value, { against: now.value, isSame });
    return isSame;
  };
}
