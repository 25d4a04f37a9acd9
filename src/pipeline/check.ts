import { resolveRange } from "../git/range.js";
import { Remote } from "../git/remote.js";
import { resolveCommit } from "../git/repository.js";
import { Scratch } from "../git/scratch.js";
import type { ReadPage, Report } from "../report/result.js";
import { metrics } from "../report/run-files.js";
import { type Detection, detectDrift } from "./detect.js";
import { gatherEvidence, recordDrift, runInfoOf, shownReport } from "./evidence.js";
import { type Project, requireGit, shownPath } from "./project.js";

export interface Refs {
  base?: string | undefined;
  head?: string | undefined;
}

export interface Checked {
  report: Report;
  readPage: ReadPage;
}

/** A detection's report for the user, with the pages it names read while their checkout still exists. */
export function toChecked(project: Project, { report, site }: Detection): Checked {
  const pages = new Set([...report.findings, ...report.leads].map(({ file }) => file));
  const texts = new Map([...pages].map((file) => [shownPath(project, file), site.text(file)]));
  return { report: shownReport(project, report), readPage: (file) => texts.get(file) ?? "" };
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
    base: refs.base,
    head: refs.head,
    baseBranch: project.config.baseBranch,
  });
  for (const warning of range.warnings) project.ui.warn(warning);
  return range;
}

/** `docdrift detect`: looks at a commit, or with no `head` at the working tree. */
export async function checkProject(project: Project, refs: Refs): Promise<Checked> {
  const { base, head } = rangeOf(project, refs);
  const scratch = refs.head && head ? new Scratch(requireGit(project), head) : undefined;
  try {
    const started = Date.now();
    // Before a second commit, the working tree can still differ from the first.
    const since = base ?? (scratch ? undefined : head);
    const detection = await detectDrift(project, {
      checkout: scratch?.folder ?? project.root,
      head: scratch?.commit,
      since,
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
    return toChecked(project, detection);
  } finally {
    scratch?.dispose();
  }
}
