import { posix } from "node:path";
import { movedAnchors, relinked } from "../pages/anchors.js";
import { applyFixes } from "../pages/apply.js";
import { carry, movedBy } from "../pages/carried.js";
import type { Finding } from "../pages/finding.js";
import type { Site } from "../pages/site.js";
import type { PageEdit } from "../report/result.js";
import { decode, encode } from "../support/encoding.js";
import { groupBy, unique } from "../support/values.js";
import type { Detection } from "./detect.js";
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

/** A fix in a heading changes its anchor. Returns the pages whose links had to follow. */
function followAnchors(draft: Draft, site: Site, file: string, before: string): string[] {
  const moved = movedAnchors(before, site.text(file));
  const nameOf = (path: string): string => posix.parse(path).name;
  const pages = moved.length > 0 ? site.paths() : [];
  // A link is known by the page's name, which says nothing when another page has it too.
  const isOnlyOne = pages.filter((path) => nameOf(path) === nameOf(file)).length === 1;
  return pages.filter((path) => {
    const targets = [...(path === file ? [undefined] : []), ...(isOnlyOne ? [nameOf(file)] : [])];
    const saved = site.whyNot(path) ? undefined : decode(site.files.read(path) ?? Buffer.alloc(0));
    let text = saved?.text ?? "";
    for (const anchors of moved) for (const target of targets) text = relinked(text, anchors, target);
    const bytes = saved && text !== saved.text ? encode(text, saved) : undefined;
    if (bytes) draft.scratch.write(path, bytes);
    return bytes !== undefined;
  });
}

/** Makes the fixes of `chosen`, and notes in the detection which of `all` they hide. */
export function applyExactFixes(
  draft: Draft,
  detection: Detection,
  all: readonly Finding[],
  chosen: readonly Finding[],
): PageEdit[] {
  const { site, finder } = detection;
  const pages = groupBy(chosen, (finding) => finding.file);
  const before = new Map([...pages.keys()].map((file) => [file, site.text(file)]));
  for (const [file, group] of pages) {
    const bytes = fixedPage(site.files.read(file), group);
    if (bytes) draft.scratch.write(file, bytes);
  }
  const fixed = pages.size > 0 ? draft.accept("exact") : [];
  const relinkedPages = fixed.flatMap((file) => followAnchors(draft, site, file, before.get(file) ?? ""));
  const kept = unique([...fixed, ...(relinkedPages.length > 0 ? draft.accept("exact") : [])]);
  for (const file of fixed) {
    const [text, fixes] = [site.text(file), (pages.get(file) ?? []).flatMap((finding) => finding.fix ?? [])];
    const seen = finder?.inPage(file, text).findings ?? [];
    const others = all.filter((finding) => finding.file === file && !chosen.includes(finding));
    const hidden = movedBy(before.get(file) ?? text, fixes, others).filter(
      ({ line, changeId }) => !seen.some((one) => one.line === line && one.changeId === changeId),
    );
    detection.carried.push(...hidden.map((finding) => carry(text, finding)));
  }
  return kept.map((file) => ({
    file,
    marks: ["exact"],
    reasons: fixed.includes(file)
      ? (pages.get(file) ?? []).map(({ message }) => message)
      : ["A link follows a reworded heading"],
  }));
}
