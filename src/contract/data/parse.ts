import { messageOf, UserError } from "../../support/errors.js";
import { positionsIn, withCommas } from "../../support/text.js";
import { type Data, setOwn } from "../../support/values.js";
import { MAX_DEPTH, MAX_VALUES, tooDeep } from "./limits.js";
import type { Parsed } from "./parsed.js";

interface Survey {
  externalRefs: Set<string>;
  localRefs: Set<string>;
  hasLargeIntegers: boolean;
}

/** One pass that enforces the limits and notes what needs more work. Aliases count each time they are used. */
function survey(root: unknown, file: string): Survey {
  const found: Survey = { externalRefs: new Set(), localRefs: new Set(), hasLargeIntegers: false };
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    if (++values > MAX_VALUES) {
      throw new UserError(
        `${file} holds more than the limit of ${withCommas(MAX_VALUES)} values once YAML aliases are expanded.`,
        "Share repeated parts with $ref instead of nested aliases.",
      );
    }
    if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) found.hasLargeIntegers = true;
    if (typeof value !== "object" || value === null) return;
    if (depth > MAX_DEPTH) throw tooDeep(file);
    if (Array.isArray(value)) {
      for (const item of value) visit(item, depth + 1);
      return;
    }
    for (const key in value) {
      const item = (value as Data)[key];
      if (key === "$ref" && typeof item === "string") found[item[0] === "#" ? "localRefs" : "externalRefs"].add(item);
      visit(item, depth + 1);
    }
  };
  visit(root, 0);
  return found;
}

/** `JSON.parse` rounds integers past 2^53, and Node 20 does not show a reviver the source text. */
function parseWithLargeIntegers(text: string): unknown {
  const tagged = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, (token) =>
    /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"\\u0000int:${token}"` : token,
  );
  const revive = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    for (const [key, item] of Object.entries(value)) {
      if (typeof item === "string" && item.startsWith("\0int:")) setOwn(value as Data, key, BigInt(item.slice(5)));
      else revive(item);
    }
    return value;
  };
  return revive(JSON.parse(tagged));
}

async function jsonError(text: string, file: string, error: unknown): Promise<UserError> {
  const { parse, printParseErrorCode } = await import("jsonc-parser");
  const errors: import("jsonc-parser").ParseError[] = [];
  parse(text, errors, { disallowComments: true });
  const first = errors[0];
  const cause = first
    ? printParseErrorCode(first.error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase()
    : messageOf(error);
  const line = first ? `:${positionsIn(text)(first.offset).line}` : "";
  return new UserError(`${file}${line} is not valid JSON: ${cause}.`, "Fix the file, or export it again.");
}

/** Reads JSON or YAML, told apart by content. */
export async function parseData(text: string, file: string): Promise<Parsed> {
  if (/^\s*[{[]/.test(text)) {
    try {
      const value: unknown = JSON.parse(text);
      const { hasLargeIntegers, ...refs } = survey(value, file);
      return {
        value: hasLargeIntegers ? parseWithLargeIntegers(text) : value,
        format: "json",
        ...refs,
        locate: async () => (await import("./locate-json.js")).jsonLocator(text),
      };
    } catch (error) {
      if (error instanceof UserError) throw error;
      if (/\.json$/i.test(file)) throw await jsonError(text, file, error);
    }
  }
  const { readYaml } = await import("./yaml.js");
  const value = readYaml(text, file);
  const { externalRefs, localRefs } = survey(value, file);
  return {
    value,
    format: "yaml",
    externalRefs,
    localRefs,
    locate: async () => (await import("./locate-yaml.js")).yamlLocator(text, file),
  };
}
