import type { Detection } from "../detect/drift.js";
import { asHidden, type HiddenFinding, movedBy } from "../pages/edit/hidden-findings.js";
import { fixedPages, relinkedPages } from "../pages/edit/rewrite.js";
import type { Finding } from "../pages/judge/finding.js";
import type { PageEdit } from "../report/result.js";
import { groupBy, unique } from "../support/values.js";
import type { Draft } from "./draft.js";

export interface ExactFixes {
  edits: PageEdit[];
  /** The findings that are still wrong, and that the fixes hide from the finder. */
  hiddenFindings: HiddenFinding[];
}

function propose(draft: Draft, pages: ReadonlyMap<string, Buffer>): string[] {
  for (const [file, bytes] of pages) draft.scratch.write(file, bytes);
  return pages.size > 0 ? draft.accept("exact") : [];
}

/** Makes the fixes of `chosen`, which are among `all`. */
export function applyExactFixes(
  draft: Draft,
  { site, finder }: Detection,
  all: readonly Finding[],
  chosen: readonly Finding[],
): ExactFixes {
  const byFile = groupBy(chosen, (finding) => finding.file);
  const before = new Map([...byFile.keys()].map((file) => [file, site.text(file)]));
  const fixed = propose(draft, fixedPages(site, chosen));
  const relinked = propose(draft, relinkedPages(site, before));
  const isChosen = new Set(chosen);
  const left = groupBy(
    all.filter((finding) => !isChosen.has(finding)),
    (finding) => finding.file,
  );
  const hiddenFindings = fixed.flatMap((file) => {
    const [text, fixes] = [site.text(file), (byFile.get(file) ?? []).flatMap((finding) => finding.fix ?? [])];
    const seen = finder?.inPage(file, text).findings ?? [];
    const others = left.get(file) ?? [];
    const stillSeen = new Set(seen.map(({ line, changeId }) => `${line} ${changeId}`));
    const moved = movedBy(before.get(file) ?? text, fixes, others);
    return asHidden(
      text,
      moved.filter(({ line, changeId }) => !stillSeen.has(`${line} ${changeId}`)),
    );
  });
  const edits = unique([...fixed, ...relinked]).map(
    (file): PageEdit => ({
      file,
      marks: ["exact"],
      reasons: fixed.includes(file)
        ? (byFile.get(file) ?? []).map(({ message }) => message)
        : ["A link follows a reworded heading"],
    }),
  );
  return { edits, hiddenFindings };
}
