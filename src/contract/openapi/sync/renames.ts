import { type Data, groupBy, setOwn, unique, uniqueBy } from "../../../support/values.js";
import type { PlacedChange } from "../../change.js";
import { patchText } from "../../data/patch.js";
import { renameKeys } from "../../data/rename-keys.js";
import type { OpenApiSpec } from "../read/load.js";
import { child, type Doc, escapeKey, type Node, placeOf, routeTo } from "../read/node.js";
import { operationsOf } from "../read/operations.js";
import { decodeUri, nodeAt, splitRef } from "../read/refs.js";

interface Rename {
  node: Node;
  to: string;
}

const MOVES = new Set(["operation-renamed", "placeholder-renamed", "prefix-moved"]);

/** A path is renamed only when every operation under it goes along. */
function pathRenames(published: OpenApiSpec, generated: OpenApiSpec, changes: PlacedChange[]): Rename[] {
  const moves = changes.filter(({ code }) => MOVES.has(code));
  if (moves.length === 0) return [];
  const itemIn = (spec: OpenApiSpec, path: string): Node | undefined => child(child(spec.root, "paths"), path);
  const paths = new Map(operationsOf(generated).map(({ node, path }) => [placeOf(node), path]));
  const goesTo = new Map(
    moves.flatMap(({ oldPlaces, newPlaces }) => oldPlaces.map((place, i) => [place, paths.get(newPlaces[i] ?? "")])),
  );
  return [...groupBy(operationsOf(published), ({ path }) => path)].flatMap(([path, operations]) => {
    const [to, ...others] = unique(operations.map(({ node }) => goesTo.get(placeOf(node))));
    const node = itemIn(published, path);
    return node && to !== undefined && others.length === 0 && !itemIn(generated, path) ? [{ node, to }] : [];
  });
}

function keyRenames(published: OpenApiSpec, changes: PlacedChange[]): Rename[] {
  return changes
    .filter(({ code }) => code === "schema-renamed" || code === "property-renamed")
    .flatMap(({ oldPlaces, to = "" }) =>
      oldPlaces.flatMap((place) => nodeAt(published, place) ?? []).map((node) => ({ node, to })),
    );
}

/** A reference to a renamed place, or to one inside it, under the new name. Any other text is returned as it is. */
function redirected(doc: Doc, text: string, names: Map<string, string>): string {
  if (!text.includes("#/")) return text;
  const [address, fragment] = splitRef(text);
  const linked = address === "" ? doc : doc.links.get(address);
  if (!linked || linked instanceof Error || fragment[0] !== "/") return text;
  let place = `${linked.file}#`;
  const steps = fragment.slice(1).split("/");
  const renamed = steps.map((step) => {
    place += `/${decodeUri(step)}`;
    const name = names.get(place);
    return name === undefined ? step : escapeKey(name);
  });
  return `${address}#/${renamed.join("/")}`;
}

/** What does not change stays the same object, which the patch then need not look into. */
function withTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === "string") return change(value);
  if (typeof value !== "object" || value === null) return value;
  let copy: Data | undefined;
  for (const [key, inner] of Object.entries(value)) {
    const changed = withTexts(inner, change);
    if (changed === inner) continue;
    copy ??= (Array.isArray(value) ? [...value] : { ...value }) as Data;
    setOwn(copy, key, changed);
  }
  return copy ?? value;
}

/** The published files with paths, schemas and properties renamed in place, so that all they hold stays with them. */
export async function renamedTexts(
  published: OpenApiSpec,
  generated: OpenApiSpec,
  changes: PlacedChange[],
): Promise<Map<string, string>> {
  const possible = [...pathRenames(published, generated, changes), ...keyRenames(published, changes)].filter(
    ({ node, to }) => node.parent && !child(node.parent, to),
  );
  const renames = uniqueBy(
    uniqueBy(possible, ({ node }) => placeOf(node)),
    ({ node, to }) => placeOf({ ...node, key: to }),
  );
  const names = new Map(renames.map(({ node, to }) => [placeOf(node), to]));
  const texts = new Map<string, string>();
  for (const doc of renames.length > 0 ? published.parts.filter(({ value }) => typeof value === "object") : []) {
    const value = withTexts(doc.value, (text) => redirected(doc, text, names));
    const own = renames
      .filter(({ node }) => node.doc === doc)
      .map(({ node, to }) => ({ keys: routeTo(node).map(({ key }) => key), to }));
    const text = await renameKeys(await patchText(doc.saved.text, doc.format, doc.value, value), doc.format, own);
    if (text !== doc.saved.text) texts.set(doc.file, text);
  }
  return texts;
}
