import { posix } from "node:path";
import { decode } from "../support/encoding.js";
import type { Files } from "../support/files.js";
import { groupBy } from "../support/values.js";

export interface FoundSpec {
  kind: "openapi" | "graphql";
  /** A file, or a glob for a split GraphQL schema. */
  path: string;
  /** Its paths or type names, to tell which specs are versions of each other. */
  names: Set<string>;
}

/** Folders whose specs and sites are somebody else's, or only examples. */
export const NOT_OURS =
  /(^|\/)(node_modules|vendor|third[-_]party|tests?|__tests__|testdata|fixtures?|examples?|mocks?|__mocks__|versioned_docs|\.github)\//;
export const SPEC_FILE = /\.(json|ya?ml|graphqls?|gql)$/i;

export function textOf(files: Files, path: string): string {
  try {
    return decode(files.read(path) ?? Buffer.alloc(0)).text;
  } catch {
    // What cannot be read is not found.
    return "";
  }
}

const namesIn = (text: string, pattern: RegExp): Set<string> =>
  new Set([...text.matchAll(pattern)].map((match) => match[1] as string));

export function specAt(files: Files, path: string): FoundSpec | undefined {
  const text = SPEC_FILE.test(path) && !/lock|^package\.json$/.test(posix.basename(path)) ? textOf(files, path) : "";
  const isSdl =
    /\.(graphqls?|gql)$/i.test(path) && /^\s*(extend\s+)?(type|interface|input|enum|scalar|union)\s+\w+/m.test(text);
  if (isSdl || /^\s*\{\s*("data"\s*:\s*\{\s*)?"__schema"/.test(text))
    return { kind: "graphql", path, names: namesIn(text, /(?:\btype\s+|"name"\s*:\s*")([A-Z]\w+)/g) };
  const isOpenApi =
    /(^|[{,]\s*)["']?(openapi|swagger)["']?\s*:\s*["']?[23]\.\d/m.test(text) &&
    /\b(paths|webhooks)["']?\s*:/.test(text);
  return isOpenApi ? { kind: "openapi", path, names: namesIn(text, /[\s"'](\/[\w{}/.-]*)["']?\s*:/g) } : undefined;
}

/** The specs among some files. A folder of GraphQL files with one `Query` between them is one schema. */
export function findSpecs(files: Files, paths: readonly string[]): FoundSpec[] {
  const all = paths.filter((path) => !NOT_OURS.test(path)).flatMap((path) => specAt(files, path) ?? []);
  const isSdl = ({ path }: FoundSpec): boolean => /\.(graphqls?|gql)$/i.test(path);
  const isEntry = ({ path }: FoundSpec): boolean => /^\s*(type\s+Query\b|schema\s*\{)/m.test(textOf(files, path));
  const entries = groupBy(all.filter(isSdl).filter(isEntry), ({ path }) => posix.dirname(path));
  const schemas = [...entries].flatMap(([folder, own]) => {
    const parts = all.filter(
      (one) => isSdl(one) && !isEntry(one) && `./${one.path}`.startsWith(`./${folder}/`.replace("././", "./")),
    );
    const [first] = own;
    if (!first || parts.length === 0) return own;
    const names = new Set([...own, ...parts].flatMap((one) => [...one.names]));
    return [{ ...first, path: posix.join(folder, `**/*${posix.extname(first.path)}`), names }];
  });
  return [...all.filter((one) => !isSdl(one)), ...schemas];
}

/** From 0 to 1. */
export function likeness(a: FoundSpec, b: FoundSpec): number {
  const shared = [...a.names].filter((name) => b.names.has(name)).length;
  return a.kind === b.kind ? shared / Math.max(1, a.names.size, b.names.size) : 0;
}
