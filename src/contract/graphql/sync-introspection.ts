import { introspectionFromSchema } from "graphql";
import { type Data, isRecord, own } from "../../support/values.js";
import { patchText } from "../data/patch.js";
import type { SpecFile } from "../spec.js";
import type { GraphqlSpec } from "./load.js";

/** `now`, with lists in the order of `old`, and without the keys that `old`'s query did not ask for. */
function inOrderOf(old: unknown, now: unknown, keys: Set<string>): unknown {
  if (Array.isArray(now)) {
    const known: unknown[] = Array.isArray(old) ? old : [];
    const indexOf = (item: unknown): number =>
      known.findIndex((one) => (own(one, "name") ?? one) === (own(item, "name") ?? item));
    const rank = (item: unknown): number => (indexOf(item) < 0 ? known.length : indexOf(item));
    const isBuiltIn = (item: unknown): boolean =>
      /^(__|(skip|include|deprecated|specifiedBy|oneOf)$)/.test(String(own(item, "name")));
    const mine = now.filter((item) => !isBuiltIn(item) || own(item, "type"));
    const theirs = known.filter((item) => isBuiltIn(item) && !own(item, "type"));
    return [...mine, ...theirs]
      .sort((a, b) => rank(a) - rank(b))
      .map((item) => inOrderOf(known[indexOf(item)], item, keys));
  }
  if (!isRecord(now)) return now;
  const kept = Object.entries(now).filter(([key]) =>
    isRecord(old) && own(old, "name") === now.name ? key in old : keys.has(key),
  );
  return Object.fromEntries(kept.map(([key, value]) => [key, inOrderOf(own(old, key), value, keys)]));
}

export async function syncedIntrospection(
  published: GraphqlSpec,
  generated: GraphqlSpec,
): Promise<Map<string, string>> {
  const { file, saved } = published.parts[0] as SpecFile;
  const old = published.introspection?.value as Data;
  const fresh = introspectionFromSchema(generated.schema);
  const usual = "kind name ofType type args defaultValue isDeprecated deprecationReason".split(" ");
  const keys = new Set([...usual, ...[...saved.text.matchAll(/"(\w+)"\s*:/g)].map((match) => match[1] as string)]);
  const now = "data" in old ? { ...old, data: inOrderOf(old.data, fresh, keys) } : inOrderOf(old, fresh, keys);
  return new Map([[file, await patchText(saved.text, "json", old, now)]]);
}
