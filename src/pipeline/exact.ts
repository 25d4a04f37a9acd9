import { applyFixes } from "../pages/apply.js";
import type { Finding } from "../pages/finding.js";
import type { PageEdit } from "../report/result.js";
import { decode, encode } from "../support/encoding.js";
import { diskFiles } from "../support/files.js";
import { groupBy } from "../support/values.js";
import type { Draft } from "./draft.js";

/** A page's bytes with the findings' fixes, saved as the page was. Undefined when its code page cannot hold them. */
export function fixedPage(bytes: Buffer | undefined, findings: readonly Finding[]): Buffer | undefined {
  const saved = bytes && decode(bytes);
  return (
    saved &&
    encode(
      applyFixes(
        saved.text,
        findings.flatMap((finding) => finding.fix ?? []),
      ),
      saved,
    )
  );
}

export function applyExactFixes(draft: Draft, findings: readonly Finding[]): PageEdit[] {
  const files = diskFiles(draft.scratch.folder);
  const pages = groupBy(findings, (finding) => finding.file);
  for (const [file, group] of pages) {
    const bytes = fixedPage(files.read(file), group);
    if (bytes) draft.scratch.write(file, bytes);
  }
  const kept = pages.size > 0 ? draft.accept("exact") : [];
  return kept.map((file) => ({
    file,
    marks: ["exact"],
    reasons: (pages.get(file) ?? []).map((finding) => finding.message),
  }));
}
