export type Data = Record<string, unknown>;

export function isRecord(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads an own key only: a field may be called `constructor`. */
export function own(value: unknown, key: string): unknown {
  return typeof value === "object" && value !== null && Object.hasOwn(value, key) ? (value as Data)[key] : undefined;
}

export function ownText(value: unknown, key: string): string | undefined {
  const found = own(value, key);
  return typeof found === "string" ? found : undefined;
}

/** Plain assignment would swap the prototype for a key called `__proto__`. */
export function setOwn(target: Data, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export function isNumeric(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

/** Equality of data, whatever the key order. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => equal(item, b[i]));
  if (!isRecord(a) || !isRecord(b)) return Object.is(a, b);
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && equal(a[key], b[key]));
}

/** One spelling for each value: JSON with sorted keys. */
export function canonical(value: unknown): string {
  if (typeof value !== "object" || value === null)
    return isNumeric(value) ? String(value) : (JSON.stringify(value) ?? "null");
  // Appending copies nothing, while `join` would copy the inner text again at every level.
  let text = "";
  if (Array.isArray(value)) {
    for (const item of value) text += (text && ",") + canonical(item);
    return `[${text}]`;
  }
  for (const key of Object.keys(value).sort())
    text += `${text && ","}${JSON.stringify(key)}:${canonical((value as Data)[key])}`;
  return `{${text}}`;
}

/** `JSON.stringify` that also writes integers past 2^53. */
export function toJson(value: unknown, indent = ""): string {
  const tagged = JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `\0int:${item}` : item), indent);
  return tagged.replace(/"\\u0000int:(-?\d+)"/g, "$1");
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function uniqueBy<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[] {
  const first = new Map<unknown, T>();
  for (const item of items) if (!first.has(keyOf(item))) first.set(keyOf(item), item);
  return [...first.values()];
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

export function append<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

interface Cache<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

export function cached<K, V>(cache: Cache<K, V>, key: K, compute: () => V): V {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as V;
  const value = compute();
  cache.set(key, value);
  return value;
}

export interface Split<T> {
  removed: [string, T][];
  added: [string, T][];
  kept: [string, T, T][];
}

/** Sorts the entries of two maps into removed, added and kept. */
export function split<T>(before: ReadonlyMap<string, T>, after: ReadonlyMap<string, T>): Split<T> {
  const result: Split<T> = { removed: [], added: [], kept: [] };
  before.forEach((old, key) => {
    if (after.has(key)) result.kept.push([key, old, after.get(key) as T]);
    else result.removed.push([key, old]);
  });
  if (result.kept.length === after.size) return result;
  after.forEach((now, key) => {
    if (!before.has(key)) result.added.push([key, now]);
  });
  return result;
}

/** Orders by code unit, so that output is the same in every locale. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Undefined for anything that is not JSON. */
export function parseJson(text: string | undefined): unknown {
  try {
    return JSON.parse(text?.replace(/^\ufeff/, "") ?? "");
  } catch {
    return undefined;
  }
}

export function once<T>(compute: () => T): () => T {
  let known: { value: T } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}

/** The items of `items` that `others` does not have as many of. */
export function surplus(items: readonly string[], others: readonly string[]): string[] {
  const left = [...others];
  return items.filter((item) => {
    const index = left.indexOf(item);
    if (index >= 0) left.splice(index, 1);
    return index < 0;
  });
}
