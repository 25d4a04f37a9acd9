import { clip } from "../support/text.js";
import { type Data, isRecord, toJson } from "../support/values.js";
import { coordinateOf, type PlacedChange } from "./change.js";
import type { Member } from "./graphql/members.js";
import type { Spec } from "./load.js";
import type { OpenApiSpec } from "./openapi/read/load.js";
import { child, items, members, type Node } from "./openapi/read/node.js";
import { nodeAt, targetIfAny } from "./openapi/read/refs.js";
import { requirementsOf, schemesOf } from "./openapi/read/security.js";

const MAX_LENGTH = 1500;

/** With `$ref`s written out while `hops` last. */
function writtenOut(node: Node, hops: number): unknown {
  if (Array.isArray(node.value)) return items(node).map((item) => writtenOut(item, hops));
  if (!isRecord(node.value)) return node.value;
  const target = hops > 0 ? targetIfAny(node) : undefined;
  const fields = [...members(node)].filter(([key]) => !(target && key === "$ref") && !key.startsWith("x-"));
  const inner = target && writtenOut(target, hops - 1);
  return {
    ...(isRecord(inner) ? inner : {}),
    ...Object.fromEntries(fields.map(([key, field]) => [key, writtenOut(field, hops)])),
  };
}

function openApiExcerpt(spec: OpenApiSpec, place: string, { code }: PlacedChange): string | undefined {
  let node = nodeAt(spec, place);
  if (code === "security-tightened" || code === "security-relaxed") {
    const names = requirementsOf(node).flatMap((requirement) => [...requirement.keys()]);
    return toJson(Object.fromEntries(names.map((name) => [name, schemesOf(spec).get(name)?.node.value])));
  }
  // A keyword means little without the schema around it.
  while (node?.parent?.parent && !isRecord(node.value)) node = node.parent;
  return (
    node &&
    [2, 1, 0].map((hops) => toJson(writtenOut(node, hops))).find((text, i) => text.length <= MAX_LENGTH || i === 2)
  );
}

/** What one side of a change looks like in its spec. */
export function excerptOf(spec: Spec, change: PlacedChange, side: "oldPlaces" | "newPlaces"): string | undefined {
  const [place] = change[side];
  if (place === undefined) return undefined;
  if (spec.kind === "openapi") {
    const text = openApiExcerpt(spec, place, change);
    return text && clip(text, MAX_LENGTH);
  }
  const member = spec.members.get(coordinateOf(place));
  const loc = member?.ast?.loc;
  const described = member && `${member.name}: ${member.type ?? ""} ${member.notes.get("description") ?? ""}`;
  return described && clip(loc ? loc.source.body.slice(loc.start, loc.end) : described, MAX_LENGTH);
}

/** An operation in full. For GraphQL, the root field with the types it takes and gives. */
export function definitionAt(spec: Spec, place: string): unknown {
  if (spec.kind === "openapi") {
    const node = nodeAt(spec, place);
    const shared = child(node?.parent, "parameters");
    return node && { ...(shared && { pathParameters: writtenOut(shared, 2) }), ...(writtenOut(node, 3) as object) };
  }
  const under = (coordinate: string): Member[] =>
    [...spec.members.values()].filter(({ parent }) => parent?.coordinate === coordinate);
  const spell = ({ name, type, notes }: Member): Data => ({
    name,
    type: type?.toString(),
    ...Object.fromEntries(notes),
  });
  const field = spec.members.get(place);
  const types = [field, ...under(place)].map((member) => String(member?.type).replace(/\W/g, ""));
  return (
    field && {
      ...spell(field),
      arguments: under(place).map(spell),
      types: Object.fromEntries(
        types.filter((name) => spec.members.has(name)).map((name) => [name, under(name).map(spell)]),
      ),
    }
  );
}
