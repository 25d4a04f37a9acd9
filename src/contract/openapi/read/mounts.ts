import { append, cached } from "../../../support/values.js";
import type { OpenApiSpec } from "./load.js";
import { type Node, placeOf, rootOf, walk } from "./node.js";
import { targetIfAny } from "./refs.js";

const known = new WeakMap<OpenApiSpec, Map<string, string[]>>();

/** For each place that another file refers to, the places of those `$ref`s. */
function mountsOf(spec: OpenApiSpec): Map<string, string[]> {
  return cached(known, spec, () => {
    const mounts = new Map<string, string[]>();
    const visit = (node: Node): void => {
      const target = targetIfAny(node);
      if (target && target.doc !== node.doc) append(mounts, placeOf(target), placeOf(node));
    };
    for (const doc of spec.parts) walk(rootOf(doc), visit);
    return mounts;
  });
}

/** The pointers that a place would have if a split spec were one file. */
export function wholePointers(spec: OpenApiSpec, start: string): string[] {
  const root = `${spec.root.doc.file}#`;
  const pointers: string[] = [];
  const rests = new Map([[start, ""]]);
  for (const [place, rest] of rests) {
    if (place.startsWith(root)) {
      pointers.push(place.slice(root.length) + rest);
      continue;
    }
    for (let end = place.length; end > place.indexOf("#"); end = place.lastIndexOf("/", end - 1)) {
      const mounts = mountsOf(spec).get(place.slice(0, end)) ?? [];
      for (const mount of mounts) if (!rests.has(mount)) rests.set(mount, place.slice(end) + rest);
    }
  }
  return pointers;
}
