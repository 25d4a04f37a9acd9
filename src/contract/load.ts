import { type Decoded, decode } from "../support/encoding.js";
import { UserError } from "../support/errors.js";
import { expand } from "../support/globs.js";
import { own } from "../support/values.js";
import { parseData } from "./data/parse.js";
import type { GraphqlSpec } from "./graphql/load.js";
import { loadOpenApi, looksLikeOpenApi, type OpenApiSpec, toDoc } from "./openapi/read/load.js";
import { isUrl, type Source } from "./source.js";

export type Spec = OpenApiSpec | GraphqlSpec;

const SDL_FILE = /\.(graphqls?|gql|sdl)$/i;
const SDL_TEXT = /^\s*(extend\s+)?(type|schema|interface|enum|input)\b[^:\n]*\{/m;

export function partsOf(spec: Spec): { file: string; saved: Decoded }[] {
  return spec.kind === "openapi" ? spec.docs : spec.parts;
}

export function filesOf(spec: Spec): string[] {
  return partsOf(spec).map((part) => part.file);
}

export function isSameText(a: Spec, b: Spec): boolean {
  const [ours, theirs] = [partsOf(a), partsOf(b)];
  return ours.length === theirs.length && ours.every((part, i) => part.saved.text === theirs[i]?.saved.text);
}

async function loadFile(file: string, saved: Decoded, source: Source): Promise<Spec> {
  if (saved.text.trim() === "") throw new UserError(`${file} is empty.`, "Restore the file, or export it again.");
  const namedAsData = /\.(json|ya?ml)$/i.test(file);
  const isJson = /^\s*\{/.test(saved.text);
  const isSdl =
    SDL_FILE.test(file) || (!namedAsData && !/^(openapi|swagger):/m.test(saved.text) && SDL_TEXT.test(saved.text));
  if (isSdl && !isJson) return (await import("./graphql/load.js")).loadSdl([{ file, saved }]);
  const parsed = await parseData(saved.text, file);
  const introspection = own(parsed.value, "__schema") ?? own(own(parsed.value, "data"), "__schema");
  if (introspection) return (await import("./graphql/load.js")).loadIntrospection({ file, saved }, parsed);
  if (looksLikeOpenApi(parsed.value)) return loadOpenApi(toDoc(file, saved, parsed), source);
  throw new UserError(
    `${file} is not an OpenAPI, Swagger or GraphQL schema: it has no "openapi", "swagger" or "__schema" key.`,
    "Check the path, and what the export wrote there.",
  );
}

/** Reads the spec at a path or URL, or the GraphQL files of a folder or glob. Undefined when nothing is there. */
export async function findSpec(location: string, source: Source): Promise<Spec | undefined> {
  const { files } = source;
  const bytes = isUrl(location) ? await source.download(location) : (files.peek ?? files.read)(location);
  if (bytes) return loadFile(location, decode(bytes), source);
  const parts = isUrl(location) ? [] : expand(files, location).filter((file) => SDL_FILE.test(file));
  if (parts.length === 0) return undefined;
  const { loadSdl } = await import("./graphql/load.js");
  return loadSdl(parts.map((file) => ({ file, saved: decode(files.read(file) ?? Buffer.alloc(0)) })));
}

export async function loadSpec(location: string, source: Source, where = ""): Promise<Spec> {
  const spec = await findSpec(location, source);
  if (spec) return spec;
  throw new UserError(`There is no spec at ${location}${where}.`, "Check the path.");
}
