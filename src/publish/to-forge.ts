import { blobRoot } from "../forge/github/access.js";
import { createPull, type Pull, updatePull } from "../forge/github/pulls.js";
import { addOnTop, type BranchState } from "../git/branch.js";
import type { Rest } from "../policy/decide.js";
import { stuckComment } from "../report/notices.js";
import { isOwnTitle, questionsOf } from "../report/pull-request.js";
import { UserError } from "../support/errors.js";
import type { Delivery, Destination, Repaired, Verdict } from "./destination.js";
import { FollowUp } from "./follow-up.js";
import { historyOf, type Link, type Memory, recall, stuckKey } from "./read.js";
import { sinceOf } from "./since.js";

type Text = { title: string; body: string };

const PUSH_ATTEMPTS = 3;

const overtaken = (pull: Pull | undefined): Delivery => ({
  outcome: "NO_CHANGE",
  action: "NOOP",
  prUrl: pull?.url,
  summary: "Another run got there first.",
});

const changeIdsOf = ({ report }: Verdict): string => report.changes.map((change) => change.id).join(" ");

/** True once for each drift, so that a model that stays down does not make every run push. */
function retryOf({ open }: Memory, { repair, decision }: Repaired): true | undefined {
  const wasTried = [open?.marker?.key, open?.marker?.stuck?.split(" ")[0]].includes(decision.idempotencyKey);
  return (repair.agent.wasUnreachable && !wasTried) || undefined;
}

async function rest(link: Link, memory: Memory, why: Rest, verdict: Verdict): Promise<Delivery> {
  const followUp = new FollowUp(link, memory, verdict);
  const quiet: Delivery = { outcome: "NO_CHANGE", summary: verdict.decision.reason };
  if (why === "outdated") return quiet;
  if (why === "deferred") return followUp.commentOnCommit(quiet);
  if (why === "blocked") return { ...quiet, outcome: "BLOCKED", issueUrl: memory.issues.open("blocked")[0]?.url };
  await followUp.unblock();
  if (why === "proposed") {
    const { open, branch } = memory;
    if (!open) return { ...quiet, issueUrl: memory.issues.open("review")[0]?.url };
    const recovered = followUp.marker("pr", {
      changes: changeIdsOf(verdict),
      head: branch?.proposal?.head ?? link.head,
      pending: link.project.runId,
    });
    return {
      ...quiet,
      prUrl: open.url,
      issueUrl: await followUp.complete({ ...open, marker: open.marker ?? recovered }),
    };
  }
  const closed = await followUp.closePull(
    `at ${link.head.slice(0, 7)} the docs match the contract, so there is nothing left to merge.`,
  );
  const left = why === "merged" ? verdict.report.findings : [];
  const issueUrl = await followUp.ask(questionsOf({ left, questions: [], toReview: [] }));
  if (!closed) return { ...quiet, issueUrl };
  return followUp.commentOnCommit({
    ...quiet,
    prUrl: closed.url,
    summary: "The docs match the contract again, so the pull request is closed.",
  });
}

/** The commit to put on the branch, or undefined when people's commits are in the way. */
function nextTip({ git }: Link, { branch, pulls }: Memory, commit: string): string | undefined {
  if (!branch) return commit;
  const isSame = (other: string): boolean =>
    git.text(["log", "-1", "--format=%T %P %B", other]) === git.text(["log", "-1", "--format=%T %P %B", commit]);
  if (branch.proposal && isSame(branch.proposal.commit)) return branch.tip;
  if (branch.foreign.length === 0) return commit;
  // A branch of this name that the bot never used is someone's own.
  return branch.proposal || pulls.some((pull) => pull.marker) ? addOnTop(git, branch, commit) : undefined;
}

async function leaveAlone(
  link: Link,
  memory: Memory,
  repaired: Repaired,
  branch: BranchState | undefined,
): Promise<Delivery> {
  const followUp = new FollowUp(link, memory, repaired);
  const { open } = memory;
  const name = link.project.config.branch;
  if (!open) {
    const reason = `the branch ${name} holds commits by people that the update cannot be added to. Merge, rename or delete that branch.`;
    return followUp.reportBlocked({ reason, log: "" });
  }
  await followUp.comment(open, stuckComment(link.head), "stuck", "");
  const stuck = stuckKey(repaired.decision.idempotencyKey, branch);
  // The pull request still covers only what it did, so its `head` and `changes` stay.
  await updatePull(link.github, open, {
    marker: {
      ...(open.marker ?? followUp.marker("pr", { head: repaired.since, key: undefined })),
      stuck,
      retry: undefined,
    },
  });
  return {
    outcome: "BLOCKED",
    prUrl: open.url,
    summary: `The update clashes with people's commits on ${name}, so the branch was left alone.`,
  };
}

async function writePull(link: Link, memory: Memory, repaired: Repaired, text: Text): Promise<Delivery> {
  const followUp = new FollowUp(link, memory, repaired);
  const questions = questionsOf(repaired.repair);
  const { sessionUrl: url, tokens, milliseconds } = repaired.repair.agent;
  const session = milliseconds === undefined ? undefined : { url, tokens };
  const marker = followUp.marker("pr", {
    changes: changeIdsOf(repaired),
    questions,
    session,
    retry: retryOf(memory, repaired),
    pending: link.project.runId,
  });
  const note = memory.branch?.foreign.length
    ? "\n\nPeople's commits on this branch are kept. The checks above ran without them."
    : "";
  const title = !memory.open || isOwnTitle(memory.open.title) ? text.title : memory.open.title;
  const content = { title, body: text.body + note, marker };
  let pull: Pull = memory.open ?? (await createPull(link.github, memory.baseBranch, content));
  if (memory.open || pull.marker?.key !== marker.key) pull = await updatePull(link.github, pull, content);
  await followUp.unblock();
  const issueUrl = await followUp.complete(pull, questions);
  if (pull.marker?.pending !== link.project.runId) return { ...overtaken(pull), issueUrl };
  const [outcome, verb] = memory.open ? (["PR_UPDATED", "Updated"] as const) : (["PR_OPENED", "Opened"] as const);
  return { outcome, prUrl: pull.url, issueUrl, summary: `${verb} the docs pull request: ${text.title}.` };
}

async function propose(link: Link, first: Memory, repaired: Repaired, commit: string, text: Text): Promise<Delivery> {
  const { project, remote } = link;
  let memory = first;
  for (let attempt = 0; attempt < PUSH_ATTEMPTS; attempt++) {
    const { branch } = memory;
    const next = nextTip(link, memory, commit);
    if (!next) return leaveAlone(link, memory, repaired, branch);
    if (next === branch?.tip || remote.push(project.config.branch, next, branch?.tip)) {
      return writePull(
        link,
        { ...memory, branch: { proposal: undefined, foreign: [], ...branch, tip: next } },
        repaired,
        text,
      );
    }
    memory = await recall(link, false);
    const isOvertaken =
      historyOf(link, memory).isOutdated || memory.branch?.proposal?.key === repaired.decision.idempotencyKey;
    if (isOvertaken) return overtaken(memory.open);
  }
  throw new UserError(
    `The branch ${project.config.branch} kept changing while docdrift was pushing to it.`,
    "Run it again; nothing is lost.",
  );
}

/** With nothing to commit, the open pull request goes, unless the agent that wrote it could not do its part this time. */
async function askOnly(link: Link, memory: Memory, repaired: Repaired): Promise<Delivery> {
  const followUp = new FollowUp(link, memory, repaired);
  const { open, branch } = memory;
  const { repair, decision } = repaired;
  const current = changeIdsOf(repaired).split(" ");
  const isStillGood =
    repair.agent.note && open?.marker?.session && open.marker.changes?.split(" ").every((id) => current.includes(id));
  // The issue comes first: it carries `since` once the pull request is closed.
  const issueUrl = await followUp.ask(questionsOf(repair), isStillGood ? open : undefined);
  if (isStillGood && open.marker) {
    const stuck = stuckKey(decision.idempotencyKey, branch);
    await updatePull(link.github, open, { marker: { ...open.marker, stuck, retry: retryOf(memory, repaired) } });
  } else await followUp.closePull(`at ${link.head.slice(0, 7)} all that is left needs a person.`);
  await followUp.unblock();
  return {
    outcome: issueUrl ? "ISSUE_OPENED" : "NO_CHANGE",
    action: "OPEN_ISSUE",
    issueUrl,
    prUrl: isStillGood ? open.url : undefined,
    summary: "The guides have stale lines that need a person.",
  };
}

async function deliver(link: Link, before: Memory, repaired: Repaired, text: Text): Promise<Delivery> {
  // A repair takes minutes, in which people and other runs may have acted.
  const memory = await recall(link, false);
  const history = historyOf(link, memory);
  if (
    history.isOutdated ||
    (before.open && !memory.open) ||
    (!before.open && history.proposedKey === repaired.decision.idempotencyKey)
  ) {
    if (history.isOutdated || memory.open) return overtaken(memory.open);
    return {
      ...overtaken(undefined),
      summary: "The pull request ended during this run; the next run starts from there.",
    };
  }
  const followUp = new FollowUp(link, memory, repaired);
  const { repair, commit } = repaired;
  if (repair.blocked) return followUp.commentOnCommit(await followUp.reportBlocked(repair.blocked));
  if (commit) {
    const delivery = await propose(link, memory, repaired, commit, text);
    return delivery.action === "NOOP" ? delivery : followUp.commentOnCommit(delivery);
  }
  return followUp.commentOnCommit(await askOnly(link, memory, repaired));
}

export async function gitHubDestination(link: Link, isDryRun: boolean): Promise<Destination> {
  const memory = await link.project.ui.step("Reading the bot's pull requests and issues", () => recall(link, isDryRun));
  return {
    since: (base, isChosen) => sinceOf(link, memory, base, isChosen),
    history: () => historyOf(link, memory),
    wasBlocked: () => memory.issues.open("blocked").length > 0,
    blobRoot: (commit) => blobRoot(link.github.access, commit),
    rest: (why, verdict) => rest(link, memory, why, verdict),
    deliver: (repaired, text) =>
      link.project.ui.step("Publishing to GitHub", () => deliver(link, memory, repaired, text)),
  };
}
