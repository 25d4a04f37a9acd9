import { additionsPrint } from "../contract/additions.js";
import { detectDrift } from "../detect/drift.js";
import { gatherEvidence, recordDrift, runInfoOf } from "../detect/evidence.js";
import { type Access, accessFrom } from "../forge/github/access.js";
import { commitProposal } from "../git/branch.js";
import type { Git } from "../git/git.js";
import { Remote } from "../git/remote.js";
import { patchOf } from "../git/repository.js";
import { Scratch } from "../git/scratch.js";
import { decide } from "../policy/decide.js";
import { type Project, requireGit } from "../project/project.js";
import type { Delivery, Destination, Verdict } from "../publish/destination.js";
import { localDestination, PULL_REQUEST_FILE } from "../publish/to-branch.js";
import { repairDocs } from "../repair/repair.js";
import { pullRequestBody, pullRequestTitle } from "../report/pull-request.js";
import type { Repair, RunOutput } from "../report/result.js";
import { metrics, nextState } from "../report/run-files.js";
import { parseJson } from "../support/values.js";
import { type Checked, type Refs, rangeOf, toChecked } from "./detect.js";

export interface RunOptions extends Refs {
  dryRun?: boolean | undefined;
}

export interface RunResult extends Checked {
  output: RunOutput;
  repair: Repair | undefined;
}

const PATCH_FILE = "pull-request.diff";

async function destinationFor(
  project: Project,
  git: Git,
  remote: Remote,
  access: Access | undefined,
  head: string,
  isDryRun: boolean,
): Promise<Destination> {
  if (!access) return localDestination(project, git, head);
  const [{ GitHub }, { gitHubDestination }] = await Promise.all([
    import("../forge/github/client.js"),
    import("../publish/to-forge.js"),
  ]);
  return gitHubDestination({ project, git, remote, head, github: new GitHub(access, project.ui) }, isDryRun);
}

/** Commits the repaired tree, on no branch yet, and hands it over. */
async function propose(
  project: Project,
  destination: Destination,
  verdict: Verdict,
  repair: Repair,
  tree: string | undefined,
  isDryRun: boolean,
): Promise<Delivery> {
  const { report, head, since, decision } = verdict;
  const git = requireGit(project);
  const title = pullRequestTitle(report);
  const commit = tree && commitProposal(git, tree, title, { head, since, key: decision.idempotencyKey });
  const roots = { before: destination.blobRoot(head), after: destination.blobRoot(commit ?? head) };
  const body = project.redact(pullRequestBody({ report, repair, head, ...roots }));
  for (const file of [PULL_REQUEST_FILE, PATCH_FILE]) project.records.remove(file);
  if (!repair.blocked) project.records.text(PULL_REQUEST_FILE, `# ${title}\n\n${body}\n`);
  if (commit) project.records.text(PATCH_FILE, patchOf(git, head, commit));
  if (!isDryRun) return destination.deliver({ ...verdict, repair, commit }, { title, body });
  if (repair.blocked)
    return { outcome: "BLOCKED", summary: `Dry run: no update could be proposed: ${repair.blocked.reason}` };
  const files = `.docdrift/${PULL_REQUEST_FILE}${commit ? ` and .docdrift/${PATCH_FILE} show` : " shows"}`;
  return { outcome: "NO_CHANGE", summary: `Dry run: nothing was pushed or opened. ${files} what would be.` };
}

/** `docdrift run`: the main job. */
export async function runProject(project: Project, { dryRun = false, ...refs }: RunOptions): Promise<RunResult> {
  const { config, records } = project;
  const git = requireGit(project);
  const access = accessFrom(project.env, new Remote(git).url());
  const remote = new Remote(git, access);
  const range = rangeOf(project, { base: refs.base, head: refs.head || "HEAD" }, remote);
  const head = range.head as string;
  const stageMs: Record<string, number> = {};
  const timed = async <T>(stage: string, work: () => Promise<T>): Promise<T> => {
    const started = Date.now();
    const result = await work();
    stageMs[stage] = Date.now() - started;
    return result;
  };
  records.remove("run-output.json");
  const destination = await timed("recall", () => destinationFor(project, git, remote, access, head, dryRun));
  const since = destination.since(range.base, Boolean(refs.base));
  const scratch = new Scratch(git, head);
  try {
    const detection = await timed("detect", () => detectDrift(project, { checkout: scratch.folder, head, since }));
    const { report } = detection;
    const checked = toChecked(project, detection);
    const run = runInfoOf(project, range.base, head);
    const evidence = report.drift ? gatherEvidence(project, detection, run) : undefined;
    const specDrift = detection.contracts.some((contract) => contract.changes.length > 0);
    const additions = detection.contracts.flatMap(({ now, changes }) => additionsPrint(now, changes) ?? []);
    const drift = {
      changeIds: report.changes.map((change) => change.id),
      additions,
      staleLines: report.findings,
      specDrift,
    };
    const { rest, ...decision } = decide(drift, destination.history(), config.policy.maxPrsPerDay);
    const verdict: Verdict = { report, decision, head, since };
    const options = { isDryRun: dryRun, verifyFirst: destination.wasBlocked() };
    const repaired =
      rest || !evidence
        ? undefined
        : await timed("repair", () => repairDocs(project, scratch, detection, evidence, options));
    await recordDrift(project, detection, run, evidence, decision.action);
    const { action, ...delivery } = await timed("publish", async (): Promise<Delivery> => {
      if (repaired) return propose(project, destination, verdict, repaired.repair, repaired.tree, dryRun);
      return dryRun ? { outcome: "NO_CHANGE", summary: decision.reason } : destination.rest(rest ?? "clean", verdict);
    });
    const agent = repaired?.repair.agent;
    const output: RunOutput = {
      docArea: "docsite",
      decision: { ...decision, action: action ?? decision.action },
      ...delivery,
      sessionUrl: agent?.sessionUrl,
    };
    records.json("run-output.json", [output]);
    records.json(
      "metrics.json",
      metrics(report, output, { stageMs, sessionMs: agent?.milliseconds, tokens: agent?.tokens }),
    );
    if (!dryRun) records.json("state.json", nextState(parseJson(records.read("state.json")), output, run.timestamp));
    records.appendLine("audit.jsonl", { ...run, dryRun, ...output });
    return { ...checked, output, repair: repaired?.repair };
  } finally {
    scratch.dispose();
  }
}
