import { setTimeout as sleep } from "node:timers/promises";
import { blobRoot } from "../forge/github/access.js";
import { commitThread, issueThread, upsertComment } from "../forge/github/comments.js";
import { issueTitle } from "../forge/github/issues.js";
import { addLabel, type Pull, pullsFrom, requestReviewers, updatePull } from "../forge/github/pulls.js";
import type { Marker } from "../forge/marker.js";
import { blockedIssueBody, closingComment, outcomeComment, reviewIssueBody } from "../report/notices.js";
import type { Question, Repair } from "../report/result.js";
import { shortHash } from "../support/hash.js";
import type { Delivery, Verdict } from "./destination.js";
import type { Link, Memory } from "./read.js";

/** The issues, labels and comments around the pull request. Every step can be repeated without harm. */
export class FollowUp {
  constructor(
    private readonly link: Link,
    private readonly memory: Memory,
    private readonly verdict: Verdict,
  ) {}

  marker(kind: Marker["kind"], more: Partial<Marker> = {}): Marker {
    const { head, since, decision } = this.verdict;
    return { kind, branch: this.link.project.config.branch, key: decision.idempotencyKey, since, head, ...more };
  }

  /** With no pull request, the issue itself records which drift has been dealt with. */
  async ask(questions: readonly Question[], pull?: Pull): Promise<string | undefined> {
    const { github, project, head } = this.link;
    if (questions.length === 0) {
      await this.memory.issues.closeAll("review", "nothing is left for a person.");
      return undefined;
    }
    // A question with no line is about this pull request's edit, and is a new one for the next pull request.
    const topic = shortHash(
      questions
        .map(({ file, line, text }) => `${file} ${text} ${line ? "" : pull?.number}`)
        .sort()
        .join("\n"),
    );
    const at = pull?.marker ? { key: undefined, since: pull.marker.since, head: pull.marker.head } : {};
    const root = blobRoot(github.access, (pull && this.memory.branch?.tip) ?? head);
    const body = project.redact(reviewIssueBody(questions, root, pull?.url));
    const marker = this.marker("review", { topic, ...at });
    return (await this.memory.issues.upsert({ title: issueTitle(marker.branch, "review"), body, marker }))?.url;
  }

  async reportBlocked(blocked: NonNullable<Repair["blocked"]>): Promise<Delivery> {
    const marker = this.marker("blocked", {
      topic: shortHash(`${blocked.reason} ${this.verdict.decision.idempotencyKey}`),
    });
    const body = this.link.project.redact(blockedIssueBody(blocked, this.verdict.report.changes, this.link.head));
    const issue = await this.memory.issues.upsert({ title: issueTitle(marker.branch, "blocked"), body, marker });
    return {
      outcome: "BLOCKED",
      action: "OPEN_ISSUE",
      summary: `No update could be proposed: ${blocked.reason}`,
      issueUrl: issue?.url,
    };
  }

  unblock(): Promise<void> {
    return this.memory.issues.closeAll("blocked", `the run at ${this.link.head.slice(0, 7)} got through.`);
  }

  /** GitHub cannot refuse a second issue, so a run that is still at it gets a moment to finish. */
  private async afterOtherRun(pull: Pull): Promise<Pull> {
    const { github, project } = this.link;
    const isOthers = ({ marker, updatedAt }: Pull): boolean =>
      Boolean(marker?.pending) && marker?.pending !== project.runId && Date.now() - Date.parse(updatedAt) < 60_000;
    if (!isOthers(pull)) return pull;
    let latest = pull;
    for (let wait = 500; wait <= 4000 && isOthers(latest); wait *= 2) {
      await sleep(wait);
      latest = (await pullsFrom(github, project.config.branch)).find(({ number }) => number === pull.number) ?? pull;
    }
    await this.memory.issues.refresh();
    return latest;
  }

  /** Puts the label, reviewers and review issue in place, also for a run that was cut off before it had. */
  async complete(given: Pull, known?: readonly Question[]): Promise<string | undefined> {
    const { github, project } = this.link;
    const pull = await this.afterOtherRun(given);
    const questions = known ?? pull.marker?.questions;
    if (!pull.marker?.pending) return this.memory.issues.open("review")[0]?.url;
    await addLabel(github, pull, project.config.policy.slaLabel);
    await requestReviewers(github, pull, project.config.policy.reviewers);
    const issueUrl = questions && (await this.ask(questions, pull));
    await updatePull(github, pull, { marker: { ...pull.marker, pending: undefined, questions: undefined } });
    return issueUrl;
  }

  async comment(pull: Pull, text: string, kind: Marker["kind"], topic: string): Promise<void> {
    const { github, project } = this.link;
    const marker = { kind, branch: project.config.branch, topic };
    await github.optionally("comment on the pull request", () =>
      upsertComment(github, issueThread(github, pull.number), text, marker),
    );
  }

  /** The branch stays, so no commit on it is lost. */
  async closePull(reason: string): Promise<Pull | undefined> {
    const { open, branch, issues } = this.memory;
    if (open) {
      await this.comment(open, closingComment(reason, Boolean(branch?.foreign.length)), "closed", "");
      await updatePull(
        this.link.github,
        open,
        { marker: this.marker("pr", { resolved: true, key: open.marker?.key }) },
        "closed",
      );
    }
    const reminders = issues
      .open("reminder")
      .filter(({ marker }) => this.memory.pulls.some((pull) => pull.number === marker.pull));
    for (const reminder of reminders) await issues.close(reminder, "the pull request has ended.");
    return open;
  }

  async commentOnCommit(delivery: Delivery): Promise<Delivery> {
    const { github, project, head } = this.link;
    const text = project.redact(outcomeComment(delivery));
    const marker: Marker = { kind: "outcome", branch: project.config.branch };
    await github.optionally("comment on the commit", () =>
      upsertComment(github, commitThread(github, head), text, marker),
    );
    return delivery;
  }
}
