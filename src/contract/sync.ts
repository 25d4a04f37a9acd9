import { encode } from "../support/encoding.js";
import { UserError } from "../support/errors.js";
import { overlay } from "../support/files.js";
import type { PlacedChange } from "./change.js";
import { compareSpecs } from "./compare.js";
import { loadSpec, partsOf, type Spec } from "./load.js";
import type { Source } from "./source.js";

export interface SyncRequest {
  /** Where the published spec is, and the files around it. */
  location: string;
  source: Source;
  published: Spec;
  generated: Spec;
  changes: PlacedChange[];
  ignored: PlacedChange[];
}

async function attemptsFor({
  published,
  generated,
  changes,
  ignored,
}: SyncRequest): Promise<AsyncIterable<Map<string, string>>> {
  if (published.kind === "openapi" && generated.kind === "openapi") {
    return (await import("./openapi/sync.js")).openApiSyncs(published, generated, changes, ignored);
  }
  if (published.kind === "graphql" && generated.kind === "graphql") {
    return (await import("./graphql/sync.js")).graphqlSyncs(published, generated, changes, ignored.length > 0);
  }
  throw new Error("Specs of different kinds cannot have been compared.");
}

function toBytes(published: Spec, texts: Map<string, string>): Map<string, Buffer> {
  const parts = partsOf(published);
  const changed = [...texts].map(([file, text]) => ({
    file,
    text,
    saved: parts.find((part) => part.file === file)?.saved,
  }));
  return new Map(
    changed
      .filter(({ text, saved }) => text !== saved?.text)
      // A legacy code page cannot hold every character; UTF-8 then loses nothing.
      .map(({ file, text, saved }) => [file, (saved && encode(text, saved)) ?? Buffer.from(text)]),
  );
}

/** New contents for the published spec's files. Each attempt is read back and must close the gate. */
export async function syncSpec(request: SyncRequest): Promise<Map<string, Buffer>> {
  const { location, source, generated, ignored } = request;
  const tolerated = new Set(ignored.map((change) => change.id));
  let reason = "";
  for await (const texts of await attemptsFor(request)) {
    const files = toBytes(request.published, texts);
    try {
      const synced = await loadSpec(location, { ...source, files: overlay(source.files, files) });
      const [left] = (await compareSpecs(synced, generated)).filter((change) => !tolerated.has(change.id));
      if (!left) return files;
      reason = left.message;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      reason = error.message.split("\n")[0] ?? "";
    }
  }
  throw new UserError(
    `Could not bring ${location} in line with the generated spec; this still differed: ${reason}`,
    "Copy the generated spec over the published one by hand, and commit it.",
  );
}
