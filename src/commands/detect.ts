import { type Detection, detectDrift } from "../detect/drift.js";
import { gatherEvidence, recordDrift, runInfoOf, shownReport } from "../detect/evidence.js";
import { maskedInPlace, redactData } from "../evidence/redact.js";
import { eventOf } from "../forge/github/event.js";
import { resolveRange } from "../git/range.js";
import { Remote } from "../git/remote.js";
import { resolveCommit } from "../git/repository.js";
import { Scratch } from "../git/scratch.js";
import { commitWorkingTree } from "../git/working-tree.js";
import { type Project, requireGit, shownPath } from "../project/project.js";
import type { ReadPage, Report } from "../report/result.js";
import { metrics } from "../report/run-files.js";

export interface Refs {
  base?: string | undefined;
  head?: string | undefined;
}

export interface CheckOptions extends Refs {
  /** Look at a copy of the working tree, so that not even the export writes to it. */
  isCopy?: boolean;
}

export interface Checked {
  report: Report;
  readPage: ReadPage;
}

/** A redacted report for the user, with the pages it names read while their checkout still exists. */
export function toChecked(project: Project, { report, site }: Pick<Detection, "report" | "site">): Checked {
  const pages = new Set([...report.findings, ...report.leads].map(({ file }) => file));
  // Masked in place, so that the findings' columns and ranges still fit.
  const texts = new Map(
    [...pages].map((file) => [shownPath(project, file), maskedInPlace(site.text(file), project.redact)]),
  );
  return {
    report: redactData(shownReport(project, report), project.redact),
    readPage: (file) => texts.get(file) ?? "",
  };
}

/** The commits that the user's flags name. Both are undefined outside a repository and before its first commit. */
export function rangeOf(
  project: Project,
  refs: Refs,
  remote?: Remote,
): { base: string | undefined; head: string | undefined } {
  if (!refs.base && !refs.head && !(project.git && resolveCommit(project.git, "HEAD")))
    return { base: undefined, head: undefined };
  const git = requireGit(project);
  const range = resolveRange(git, remote ?? new Remote(git), {
    base: refs.base ?? eventOf(project.env).base,
    head: refs.head,
    baseBranch: project.config.baseBranch,
  });
  for (const warning of range.warnings) project.ui.warn(warning);
  return range;
}

/** `docdrift detect`: looks at a commit, or with no `head` at the working tree. */
export async function checkProject(
  project: Project,
  refs: CheckOptions,
): Promise<Checked & { head: string | undefined }> {
  const { base, head } = rangeOf(project, refs);
  const commit = refs.head ? head : refs.isCopy && project.git ? commitWorkingTree(project.git) : undefined;
  const scratch = commit ? new Scratch(requireGit(project), commit) : undefined;
  try {
    const started = Date.now();
    // Before a second commit, the working tree can still differ from the first.
    const since = base ?? (refs.head ? undefined : head);
    const detection = await detectDrift(project, {
      checkout: scratch?.folder ?? project.root,
      head: scratch?.commit,
      since,
      isProposed: eventOf(project.env).isProposal,
    });
    const { report } = detection;
    const run = runInfoOf(project, base, head);
    const evidence = report.drift ? gatherEvidence(project, detection, run) : undefined;
    await recordDrift(project, detection, run, evidence, "OPEN_PR");
    const stageMs = { detect: Date.now() - started };
    project.records.json(
      "metrics.json",
      metrics(report, undefined, { stageMs, sessionMs: undefined, tokens: undefined }),
    );
    return { ...toChecked(project, detection), head };
  } finally {
    scratch?.dispose();
  }
}
