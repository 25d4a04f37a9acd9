import { uniqueBy } from "../../support/values.js";
import type { Claims } from "../read/claims.js";
import type { Spot } from "../resolve/spots.js";
import type { Sibling } from "./habits.js";
import { describe, notesOf, spellType, spellValue } from "./habits.js";
import type { SeriesEntry } from "./series.js";
import { tagAround } from "./series.js";
import { asText } from "./spec-text.js";

const ATTRIBUTE = /(\s+)([\w-]+)(=(?:"[^"]*"|'[^']*'|\{[^{}]*\}))?/g;

interface Attribute {
  gap: string;
  key: string;
  value: string | undefined;
}

function readTag(
  page: string,
  { at, start, end }: SeriesEntry,
): { name: string; indent: string; attributes: Attribute[]; close: string; body: string } | undefined {
  const tag = tagAround(page, at.start);
  if (!tag || page.slice(start, tag.start).trim() !== "") return undefined;
  const inner = page.slice(tag.start, tag.end);
  const attributes = [...inner.matchAll(ATTRIBUTE)].map(([, gap = " ", key = "", value]) => ({
    gap,
    key,
    value: value?.slice(1),
  }));
  return {
    name: tag.name,
    indent: page.slice(start, tag.start),
    attributes,
    close: /\s*\/?>$/.exec(inner)?.[0] ?? ">",
    body: page.slice(tag.end, end),
  };
}

/** A component such as `<ParamField>`, with the attributes that its siblings use and the contract can fill. */
export function writeComponent({ page }: Claims, siblings: Sibling[], spot: Spot): string | undefined {
  const tags = siblings.flatMap(({ entry }) => readTag(page, entry) ?? []);
  const isLeaf = ({ entry }: Sibling): boolean => !/<[A-Z]/.test(readTag(page, entry)?.body ?? "");
  const model = (siblings.findLast(isLeaf) ?? siblings.at(-1))?.entry;
  const tag = model && readTag(page, model);
  if (!tag) return undefined;
  const all = tags.flatMap(({ attributes }) => attributes);
  const valuesOf = (key: string): string[] =>
    all.flatMap((one) => (one.key === key && one.value ? one.value.slice(1, -1) : []));
  const bodies = tags.map(
    ({ body }) =>
      body
        .replace(/<\/\w+>\s*$/, "")
        .trim()
        .split(/\n\s*\n/)[0] ?? "",
  );
  const { description, default: value } = notesOf(spot);
  const quote = all.find((one) => /^["']/.test(one.value ?? ""))?.value?.[0] ?? '"';
  const quoted = (text: string | undefined): string | undefined =>
    text === undefined || /["'{}<>&\\]/.test(text) ? undefined : `=${quote}${text}${quote}`;
  const own = tag.attributes.find((one) => one.value?.slice(1, -1).endsWith(model.name));
  // These components have both attributes, whether or not a sibling has needed them.
  const usual =
    /^(Param|Response)Field$/.test(tag.name) && !all.some(({ key }) => key === "optional")
      ? ["default", "required"]
      : [];
  const unused = usual.map((key) => ({ key, gap: tag.attributes.at(-1)?.gap ?? " " }));
  const written = uniqueBy([...tag.attributes, ...all, ...unused], ({ key }) => key).map(
    ({ key, gap }): string | undefined => {
      const sample = all.find((one) => one.key === key);
      const withValue = (text: string | undefined): string | undefined => text && gap + key + text;
      if (key === own?.key) return withValue(quoted(`${own.value?.slice(1, -1 - model.name.length)}${spot.name}`));
      if (key === "type") return withValue(quoted(spellType(spot, valuesOf(key))));
      if (key === "description") return withValue(quoted(asText(description, "markdown", valuesOf(key))));
      if (key === "required" || key === "optional") {
        const holds = spot.field?.required === (key === "required");
        const isAlwaysGiven = valuesOf(key).includes("false");
        return holds || isAlwaysGiven
          ? gap + key + (sample?.value ? `=${sample.value.replace(/true|false/, `${holds}`)}` : "")
          : "";
      }
      if (key !== "default" || value === undefined) return "";
      const text = spellValue(value, []);
      return typeof value !== "string" && /^[\w.-]+$/.test(text ?? "") && sample?.value?.[0] === "{"
        ? `${gap}${key}={${text}}`
        : (withValue(quoted(text)) ?? (sample ? undefined : ""));
    },
  );
  if (!own || written.includes(undefined)) return undefined;
  const opening = `${tag.indent}<${tag.name}${written.join("")}${tag.close}`;
  if (tag.close.includes("/")) return opening;
  const text = describe(spot, "markdown", bodies);
  const [lead, tail] = [/^\s*/.exec(tag.body)?.[0], /\s*<\/\w+>\s*$/.exec(tag.body)?.[0]];
  return text && tail ? `${opening}${lead}${text}${tail.trimEnd()}` : undefined;
}
