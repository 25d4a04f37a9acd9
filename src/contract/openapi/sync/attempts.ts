import { equal } from "../../../support/values.js";
import type { PlacedChange } from "../../change.js";
import { patchText, writeLike } from "../../data/patch.js";
import type { OpenApiSpec } from "../read/load.js";
import { mergeSpecs } from "./merge-files.js";

async function textsOf(
  published: OpenApiSpec,
  values: Map<string, unknown>,
  keepLayout: boolean,
): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  for (const [file, value] of values) {
    const doc = published.parts.find((one) => one.file === file);
    if (doc && equal(doc.value, value)) continue;
    if (typeof value === "string") texts.set(file, value);
    else if (doc && keepLayout) texts.set(file, await patchText(doc.saved.text, doc.format, doc.value, value));
    else
      texts.set(
        file,
        writeLike(
          (doc ?? published.root.doc).saved.text,
          doc?.format ?? (/\.json$/i.test(file) ? "json" : "yaml"),
          value,
        ),
      );
  }
  return texts;
}

/** New texts for the published files, the least intrusive first. */
export async function* openApiSyncs(
  published: OpenApiSpec,
  generated: OpenApiSpec,
  changes: PlacedChange[],
  ignored: PlacedChange[],
): AsyncGenerator<Map<string, string>> {
  // One version's spellings are not valid in another, so a new version moves the whole spec.
  if (published.dialect === generated.dialect) {
    yield await textsOf(published, mergeSpecs(published, generated, { changes, ignored, takeAll: false }), true);
  }
  const everything = mergeSpecs(published, generated, { changes, ignored, takeAll: true });
  yield await textsOf(published, everything, true);
  yield await textsOf(published, everything, false);
}
