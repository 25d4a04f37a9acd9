import { expect } from "vitest";

const typeOf = (value) => (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);

/** Each field with its type, such as `.changes[].id: string`. A `?` marks one that some items of a list lack. */
export function shapeOf(value) {
  const walk = (values, path, mark) => {
    const objects = values.filter((one) => typeOf(one) === "object");
    const items = values.filter(Array.isArray).flat();
    return [
      ...new Set(values.map((one) => `${path}${mark}: ${typeOf(one)}`)),
      ...(items.length > 0 ? walk(items, `${path}[]`, "") : []),
      ...[...new Set(objects.flatMap(Object.keys))].flatMap((key) => {
        const found = objects.filter((one) => key in one).map((one) => one[key]);
        return walk(found, `${path}.${key}`, found.length < objects.length ? "?" : "");
      }),
    ];
  };
  return walk([value], "", "");
}

/** Fields may be added. None may be lost, become optional or take another type. */
export function expectShape(value, promised, what = "fields") {
  const now = shapeOf(value);
  const plain = (field) => field.replace("?:", ":");
  const pathOf = (field) => plain(field).split(": ")[0];
  const [paths, known] = [promised.map(pathOf), promised.map(plain)];
  const lost = promised.filter((field) => !now.includes(field) && !now.includes(plain(field)));
  const retyped = now.filter((field) => paths.includes(pathOf(field)) && !known.includes(plain(field)));
  expect({ lost, retyped }, what).toEqual({ lost: [], retyped: [] });
}
