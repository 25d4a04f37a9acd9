import { groupBy, isRecord, uniqueBy } from "../../../support/values.js";
import type { PlacedChange } from "../../change.js";
import { patchText } from "../../data/patch.js";
import { renameKeys } from "../../data/rename-keys.js";
import type { OpenApiSpec } from "../read/load.js";
import { child, type Doc, escapeKey, type Node, placeOf, pointerOf, routeTo } from "../read/node.js";
import { operationsOf } from "../read/operations.js";
import { decodeUri, nodeAt, splitRef } from "../read/refs.js";

interface Rename {
  node: Node;
  to: string;
}

const pathIn = (name = ""): string => name.replace(/^[A-Z]+ /, "");
const isMove = ({ code }: PlacedChange): boolean => code === "operation-renamed" || code === "placeholder-renamed";

/** A path is renamed only when every operation under it goes along. */
function pathRenames(published: OpenApiSpec, generated: OpenApiSpec, changes: PlacedChange[]): Rename[] {
  const itemIn = (spec: OpenApiSpec, path: string): Node | undefined => child(child(spec.root, "paths"), path);
  return [...groupBy(changes.filter(isMove), ({ from }) => pathIn(from))].flatMap(([path, moves]) => {
    const [node, to] = [itemIn(published, path), pathIn(moves[0]?.to)];
    const moved = moves.filter((move) => pathIn(move.to) === to).flatMap((move) => move.oldPlaces);
    const stays = operationsOf(published).some((one) => one.path === path && !moved.includes(placeOf(one.node)));
    return node && !stays && !itemIn(generated, path) ? [{ node, to }] : [];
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
function redirected(doc: Doc, text: string, renames: Rename[]): string {
  const [address, fragment] = splitRef(text);
  const linked = address === "" ? doc : doc.links.get(address);
  if (!linked || fragment[0] !== "/") return text;
  const steps = fragment.split("/");
  for (const { node, to } of renames) {
    const pointer = pointerOf(node);
    if (node.doc === linked && `${decodeUri(fragment)}/`.startsWith(`${pointer}/`))
      steps[routeTo(node).length] = escapeKey(to);
  }
  return `${address}#${steps.join("/")}`;
}

function withTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === "string") return change(value);
  if (Array.isArray(value)) return value.map((item) => withTexts(item, change));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withTexts(inner, change)]));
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
  const texts = new Map<string, string>();
  for (const doc of renames.length > 0 ? published.parts.filter(({ value }) => typeof value === "object") : []) {
    const value = withTexts(doc.value, (text) => redirected(doc, text, renames));
    const own = renames
      .filter(({ node }) => node.doc === doc)
      .map(({ node, to }) => ({ keys: routeTo(node).map(({ key }) => key), to }));
    const text = await renameKeys(await patchText(doc.saved.text, doc.format, doc.value, value), doc.format, own);
    if (text !== doc.saved.text) texts.set(doc.file, text);
  }
  return texts;
}
