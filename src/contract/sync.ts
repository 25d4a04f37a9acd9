import { encode } from "../support/encoding.js";
import { UserError } from "../support/errors.js";
import { overlay } from "../support/files.js";
import { groupBy } from "../support/values.js";
import type { PlacedChange } from "./change.js";
import type { Difference } from "./kind.js";
import { kindOf } from "./kinds.js";
import { loadSpec } from "./load.js";
import type { Source } from "./source.js";
import type { Spec } from "./spec.js";

export interface SyncRequest extends Difference {
  /** Where the published spec is, and the files around it. */
  location: string;
  source: Source;
  published: Spec;
  generated: Spec;
  compare(published: Spec): Promise<Difference>;
}

export interface Synced {
  /** New contents for the published spec's files. */
  files: Map<string, Buffer>;
  /** Ignored differences that could not be kept. */
  overwritten: PlacedChange[];
}

function toBytes(published: Spec, texts: Map<string, string>): Map<string, Buffer> {
  const changed = [...texts].map(([file, text]) => ({
    file,
    text,
    saved: published.parts.find((part) => part.file === file)?.saved,
  }));
  return new Map(
    changed
      .filter(({ text, saved }) => text !== saved?.text)
      // A legacy code page cannot hold every character; UTF-8 then loses nothing.
      .map(({ file, text, saved }) => [file, (saved && encode(text, saved)) ?? Buffer.from(text)]),
  );
}

/** The request as it would stand with these files written, or why they cannot be read back. */
async function after(request: SyncRequest, files: Map<string, Buffer>): Promise<SyncRequest | string> {
  const source = { ...request.source, files: overlay(request.source.files, files) };
  try {
    const published = await loadSpec(request.location, source);
    return { ...request, source, published, ...(await request.compare(published)) };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return error.message.split("\n")[0] ?? "";
  }
}

async function withRenames(request: SyncRequest): Promise<[SyncRequest, Map<string, Buffer>]> {
  const { published, generated, changes } = request;
  const texts = await kindOf(published).sync?.renames?.(published, generated, changes);
  const files = toBytes(published, texts ?? new Map());
  const renamed = files.size > 0 ? await after(request, files) : request;
  return typeof renamed === "string" ? [request, new Map()] : [renamed, files];
}

/** A rename around an ignored change gives it another id, so one of the same code may stand for it. */
function missingFrom(left: PlacedChange[], ignored: PlacedChange[]): PlacedChange[] {
  const [before, now] = [ignored, left].map((all) => new Set(all.map(({ id }) => id)));
  const others = groupBy(
    left.filter(({ id }) => !before?.has(id)),
    ({ code }) => code,
  );
  return ignored.filter(({ id, code }) => !now?.has(id) && !others.get(code)?.pop());
}

/** Each attempt is read back and must close the gate. */
export async function syncSpec(original: SyncRequest): Promise<Synced> {
  const [request, renamed] = await withRenames(original);
  const tolerated = new Set(original.ignored.map((change) => change.id));
  let reason = "";
  const { published, generated } = request;
  for await (const texts of kindOf(published).sync?.attempts(published, generated, request) ?? []) {
    const files = toBytes(published, texts);
    const result = await after(request, files);
    if (typeof result === "string") {
      reason = result;
      continue;
    }
    const left = result.changes.find((change) => !tolerated.has(change.id));
    const overwritten = missingFrom([...result.changes, ...result.ignored], original.ignored);
    if (!left) return { files: new Map([...renamed, ...files]), overwritten };
    reason = left.message;
  }
  throw new UserError(
    `Could not bring ${request.location} in line with the generated spec; this still differed: ${reason}`,
    "Check with `docdrift validate` that the export is whole. If it is, copy it over the published spec by hand.",
  );
}
