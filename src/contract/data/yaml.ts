import yaml from "js-yaml";
import { messageOf, UserError } from "../../support/errors.js";
import { own } from "../../support/values.js";
import { MAX_DEPTH, MAX_VALUES, tooDeep } from "./limits.js";
import type { Locate } from "./parsed.js";

const integer = new yaml.Type("tag:yaml.org,2002:int", {
  kind: "scalar",
  resolve: (text: string | null) => text !== null && /^([-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/.test(text),
  construct: (text: string) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
});
const merge = new yaml.Type("tag:yaml.org,2002:merge", { kind: "scalar", resolve: (text) => text === "<<" });
// Python's dumper tags values (`!!binary`, `!!python/tuple`); the data under the tag is what the spec says.
const anyTag = (["scalar", "sequence", "mapping"] as const).map((kind) => new yaml.Type("", { kind, multi: true }));
// The core schema keeps an unquoted date a string, as OpenAPI requires: https://spec.openapis.org/oas/v3.1.1#format
const schema = yaml.CORE_SCHEMA.extend({ implicit: [integer, merge], explicit: anyTag });

export function readYaml(text: string, file: string, listener?: yaml.LoadOptions["listener"]): unknown {
  // `json` lets a repeated key win, as it does in JSON: real specs have them.
  const options = { schema, json: true, maxDepth: MAX_DEPTH + 2, maxTotalMergeKeys: MAX_VALUES / 10, listener };
  try {
    const documents = yaml.loadAll(text, null, options).filter((document) => document !== null);
    if (documents.length > 1) throw new Error("it holds more than one YAML document");
    return documents[0];
  } catch (error) {
    if (/maxDepth/.test(messageOf(error))) throw tooDeep(file);
    const known = error instanceof yaml.YAMLException;
    const line = known && error.mark ? `:${error.mark.line + 1}` : "";
    const cause = known ? error.reason : messageOf(error);
    throw new UserError(`${file}${line} is not valid YAML: ${cause}.`, "Fix the file, or export it again.");
  }
}

/** The name that a key has in the data, from the way that it is written. */
export function readKey(written: string): string {
  if (/^[a-z_$/<]/i.test(written) && !/^(null|true|false)$/i.test(written)) return written;
  return /^(["'])[^\\']*\1$/.test(written) ? written.slice(1, -1) : String(yaml.load(written, { schema }));
}

interface Frame {
  line: number;
  children: { value: unknown; line: number; isKey: boolean }[];
}

/** Reads the text again, noting the line of every key and list item. */
export function parsingLocator(text: string, file: string): Locate {
  const lines = new WeakMap<object, Map<string, number>>();
  const stack: Frame[] = [{ line: 0, children: [] }];
  const colon = /[ \t]*:/y;
  const root = readYaml(text, file, (event, state) => {
    if (event === "open") return void stack.push({ line: state.line, children: [] });
    const { line, children } = stack.pop() as Frame;
    const value: unknown = state.result;
    if (typeof value === "object" && value !== null && !lines.has(value)) {
      const named = Array.isArray(value)
        ? children.map((child, i): [string, number] => [String(i), child.line])
        : children.filter((child) => child.isKey).map((child): [string, number] => [String(child.value), child.line]);
      lines.set(value, new Map(named));
    }
    colon.lastIndex = state.position;
    const isKey = colon.test(state.input);
    stack.at(-1)?.children.push({ value, line: isKey ? state.line : line, isKey });
  });
  return (pointers) =>
    pointers.map((keys) => {
      let value = root;
      let line = 0;
      for (const key of keys) {
        if (typeof value !== "object" || value === null) break;
        line = lines.get(value)?.get(key) ?? line;
        value = own(value, key);
      }
      return line + 1;
    });
}
