import { isRecord, own } from "../../support/values.js";
import type { Notes } from "../api.js";
import type { Shape } from "./read/flatten.js";

const HIDING =
  /^x-(internal|hidden|private|excluded|exclude|undocumented|(fern|speakeasy|stainless)-(ignore|skip)|scalar-ignore)$/i;
const SAID_INTERNAL =
  /^\W*(internal( use)?( only)?\W*[.:)\]*]|for internal use|@internal|@hidden)|\binternal use only\b/i;

/** From the objects that describe one thing, the outermost first. */
export function notesIn(objects: readonly unknown[]): Notes {
  const first = (key: string): unknown =>
    objects.map((one) => own(one, key)).find((value) => value !== undefined && value !== null);
  const [description, examples] = [first("description"), first("examples")];
  const text = typeof description === "string" ? description : undefined;
  const isMarked = (one: unknown): boolean =>
    isRecord(one) &&
    Object.entries(one).some(
      ([key, value]) =>
        (HIDING.test(key) && value === true) ||
        (/^x-(visibility|audience)$/.test(key) && /internal|private/i.test(String(value))),
    );
  return {
    description: text,
    default: first("default"),
    example: first("example") ?? (Array.isArray(examples) ? examples[0] : undefined),
    isDeprecated: first("deprecated") === true,
    isHidden: objects.some(isMarked) || SAID_INTERNAL.test(text ?? ""),
  };
}

/** A value is described by an extension beside its enum, or by the schema that allows only it. */
export function notesOfValue(shapes: readonly Shape[], value: string): Notes {
  const having = shapes.filter(({ values }) =>
    [...(values?.values() ?? [])].some((node) => String(node.value) === value),
  );
  const parts = having.flatMap((shape) => shape.parts.map((part) => part.value));
  const described = parts.flatMap((part) => {
    const [list, texts] = [own(part, "enum"), own(part, "x-enumDescriptions") ?? own(part, "x-enum-descriptions")];
    const text = own(texts, Array.isArray(texts) && Array.isArray(list) ? `${list.map(String).indexOf(value)}` : value);
    return text === undefined ? [] : [{ description: text }];
  });
  return notesIn([...described, ...(having.every(({ values }) => values?.size === 1) ? parts : [])]);
}
