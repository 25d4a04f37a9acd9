import { posix } from "node:path";
import type { SpecConfig } from "../config/config.js";
import type { DocsSite } from "./sites.js";
import { type FoundSpec, likeness } from "./specs.js";

/** A spec that a command was seen to write. */
export interface Exported extends FoundSpec {
  command: string;
}

export interface PlannedSpec extends SpecConfig {
  /** Nothing is published yet, so `init` makes the first copy. */
  isNew?: boolean;
}

const SAME_API = 0.4;

/** Pairs each exported spec with the committed copy that the docs use. The other committed specs are written by hand. */
export function planSpecs(
  committed: readonly FoundSpec[],
  exported: readonly Exported[],
  sites: readonly DocsSite[],
): PlannedSpec[] {
  const homes = sites.map(({ docs, owner }) => (owner && owner.folder !== "." ? owner.folder : docs));
  const isInDocs = ({ path }: FoundSpec): number => Number(homes.some((home) => path.startsWith(`${home}/`)));
  const free = new Set(committed.filter(({ path }) => !exported.some((one) => one.path === path)));
  const planned = exported.map((one): PlannedSpec => {
    const nameShare = ({ path }: FoundSpec): number =>
      one.path.split(/\W+/).filter((word) => path.split(/\W+/).includes(word)).length / 100;
    const score = (other: FoundSpec): number => likeness(one, other) + isInDocs(other) / 10 + nameShare(other);
    const [copy] = [...free].filter((other) => likeness(one, other) >= SAME_API).sort((a, b) => score(b) - score(a));
    const source = { kind: one.kind, export: one.command, generated: one.path };
    if (copy) free.delete(copy);
    if (copy || committed.some(({ path }) => path === one.path))
      return { ...source, published: copy?.path ?? one.path };
    const isNameTaken = exported.some(
      (other) => other !== one && posix.basename(other.path) === posix.basename(one.path),
    );
    const name = isNameTaken ? one.path.replaceAll("/", "-") : posix.basename(one.path);
    const home = sites[0]?.docs ?? "docs";
    return { ...source, published: posix.join(/\.\w+$/.test(home) ? "docs" : home, name), isNew: true };
  });
  // A hand-written spec with a copy in the docs is the source of that copy.
  for (const copy of [...free].filter(isInDocs)) {
    const source = [...free].find((other) => !isInDocs(other) && likeness(copy, other) >= 0.8);
    if (!source) continue;
    for (const one of [copy, source]) free.delete(one);
    planned.push({ kind: copy.kind, export: undefined, generated: source.path, published: copy.path });
  }
  return [
    ...planned,
    ...[...free].map(({ kind, path }) => ({ kind, export: undefined, generated: undefined, published: path })),
  ];
}
