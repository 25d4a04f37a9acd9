import { additionsPrint } from "../contract/additions.js";
import { detectDrift } from "../detect/drift.js";
import { gatherEvidence, recordDrift, runInfoOf } from "../detect/evidence.js";
import type { ShownReport } from "../detect/shown.js";
import { showDetection } from "../detect/shown.js";
import type { ForgeAccess } from "../forge/forge.js";
import { commitProposal } from "../git/branch.js";
import type { Git } from "../git/git.js";
import { Remote } from "../git/remote.js";
import { patchOf } from "../git/repository.js";
import { Scratch } from "../git/scratch.js";
import { decide } from "../policy/decide.js";
import { forgeAccessOf } from "../project/forge.js";
import { type Project, requireGit } from "../project/project.js";
import type { Refs } from "../project/range.js";
import { rangeOf } from "../project/range.js";
import type { Decided, Delivery, Destination } from "../publish/destination.js";
import { localDestination, PULL_REQUEST_FILE } from "../publish/to-branch.js";
import { repairDocs } from "../repair/repair.js";
import { pullRequestBody, pullRequestTitle } from "../report/pull-request.js";
import type { Repair, RunOutput } from "../report/result.js";
import { metrics, nextState } from "../report/run-files.js";
import { parseJson } from "../support/values.js";

export interface RunOptions extends Refs {
  dryRun?: boolean | undefined;
  acceptRemovals?: boolean | undefined;
}

export interface RunResult extends ShownReport {
  output: RunOutput;
  repair: Repair | undefined;
}

const PATCH_FILE = "pull-request.diff";

async function destinationFor(
  project: Project,
  git: Git,
  remote: Remote,
  access: ForgeAccess | undefined,
  head: string,
  isDryRun: boolean,
): Promise<Destination> {
  if (!access) return localDestination(project, git, head);
  const [forge, { forgeDestination }] = await Promise.all([access.open(project.ui), import("../publish/to-forge.js")]);
  return forgeDestination({ project, git, remote, head, forge }, isDryRun);
}

/** Commits the repaired tree, on no branch yet, and hands it over. */
async function propose(
  project: Project,
  destination: Destination,
  decided: Decided,
  repair: Repair,
  tree: string | undefined,
  isDryRun: boolean,
): Promise<Delivery> {
  const { report, head, since, decision } = decided;
  const git = requireGit(project);
  const title = pullRequestTitle(report);
  const commit = tree && commitProposal(git, tree, title, { head, since, key: decision.idempotencyKey });
  const roots = { before: destination.blobRoot(head), after: destination.blobRoot(commit ?? head) };
  const body = project.redact(pullRequestBody({ report, repair, head, ...roots }));
  for (const file of [PULL_REQUEST_FILE, PATCH_FILE]) project.records.remove(file);
  if (!repair.blocked) project.records.text(PULL_REQUEST_FILE, `# ${title}\n\n${body}\n`);
  if (commit) project.records.text(PATCH_FILE, patchOf(git, head, commit));
  if (!isDryRun) return destination.deliver({ ...decided, repair, commit }, { title, body });
  if (repair.blocked)
    return { outcome: "BLOCKED", summary: `Dry run: no update could be proposed: ${repair.blocked.reason}` };
  const files = `.docdrift/${PULL_REQUEST_FILE}${commit ? ` and .docdrift/${PATCH_FILE} show` : " shows"}`;
  return { outcome: "NO_CHANGE", summary: `Dry run: nothing was pushed or opened. ${files} what would be.` };
}

/** `docdrift run`: the main job. */
export async function runProject(
  project: Project,
  { dryRun = false, acceptRemovals, ...refs }: RunOptions,
): Promise<RunResult> {
  const { config, records } = project;
  const git = requireGit(project);
  const access = forgeAccessOf(project);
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
    const shown = showDetection(project, detection);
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
    // The answer to a blocked run comes without a new commit.
    const history = { ...destination.history(), ...(acceptRemovals && { blockedKey: undefined }) };
    const { idle, ...decision } = decide(drift, history, config.policy.maxPrsPerDay);
    const decided: Decided = { report, decision, head, since };
    const options = { isDryRun: dryRun, verifyFirst: destination.wasBlocked(), acceptRemovals };
    const repaired =
      idle || !evidence
        ? undefined
        : await timed("repair", () => repairDocs(project, scratch, detection, evidence, options));
    await recordDrift(project, detection, run, evidence, decision.action);
    const { action, ...delivery } = await timed("publish", async (): Promise<Delivery> => {
      if (repaired) return propose(project, destination, decided, repaired.repair, repaired.tree, dryRun);
      return dryRun ? { outcome: "NO_CHANGE", summary: decision.reason } : destination.idle(idle ?? "clean", decided);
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
    return { ...shown, output, repair: repaired?.repair };
  } finally {
    scratch.dispose();
  }
}
