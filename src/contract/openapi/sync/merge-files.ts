import { type Data, own, setOwn } from "../../../support/values.js";
import type { PlacedChange } from "../../change.js";
import type { OpenApiSpec } from "../read/load.js";
import { type Node, placeOf, routeTo } from "../read/node.js";
import { DROP, Merger } from "./merge.js";
import type { Placement } from "./ref-targets.js";

function place(root: unknown, keys: string[], value: unknown): unknown {
  const [key, ...rest] = keys;
  if (key === undefined) return value;
  if (Array.isArray(root)) return root.with(Number(key), place(root[Number(key)], rest, value));
  const copy: Data = { ...(root as Data) };
  if (rest.length === 0 && value === DROP) delete copy[key];
  else setOwn(copy, key, place(own(root, key), rest, value));
  return copy;
}

function refsIn(value: unknown, found = new Set<string>()): Set<string> {
  if (typeof value === "string" && value.includes("#/"))
    found.add(
      value
        .slice(value.indexOf("#"))
        .split("/")
        .slice(0, value.includes("#/components/") ? 4 : 3)
        .join("/"),
    );
  else if (typeof value === "object" && value !== null) for (const inner of Object.values(value)) refsIn(inner, found);
  return found;
}

/** The new data of each published file. */
export function mergeSpecs(
  published: OpenApiSpec,
  generated: OpenApiSpec,
  { changes, ignored, takeAll }: { changes: PlacedChange[]; ignored: PlacedChange[]; takeAll: boolean },
): Map<string, unknown> {
  const merger = new Merger(published, generated, changes, ignored);
  const { file } = published.root.doc;
  const values = new Map(published.parts.map((doc) => [doc.file, doc.value]));
  values.set(file, merger.merge(published.root, generated.root, takeAll, file));
  const apply = ({ file: target, keys, value }: Placement): unknown =>
    values.set(target, place(values.get(target), keys, value));
  merger.targets.placements.forEach(apply);
  // A component that the generated spec lacks goes, unless something that stays refers to it.
  const usedBefore = refsIn(published.parts.map((doc) => doc.value));
  const refTo = (node: Node): string => placeOf(node).slice(file.length);
  let waiting = merger.leftovers.filter(
    (node) => !merger.targets.isClaimed(node) && (takeAll || merger.isFlagged(node) || usedBefore.has(refTo(node))),
  );
  const keysOf = (node: Node): string[] => routeTo(node).map((step) => step.key);
  const whole = values.get(file);
  for (let stayed = -1; stayed !== waiting.length; ) {
    stayed = waiting.length;
    values.set(
      file,
      waiting.reduce((root, node) => place(root, keysOf(node), DROP), whole),
    );
    const used = refsIn([...values.values()]);
    waiting = waiting.filter((node) => !used.has(refTo(node)));
  }
  return values;
}
