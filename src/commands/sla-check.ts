import type { GitHub } from "../forge/github/client.js";
import { issueThread, upsertComment } from "../forge/github/comments.js";
import { Issues, issueTitle } from "../forge/github/issues.js";
import { hasLabel, openPulls, type Pull } from "../forge/github/pulls.js";
import type { Marker } from "../forge/marker.js";
import { gitHubOf } from "../project/forge.js";
import type { Project } from "../project/project.js";
import { reminderBody } from "../report/notices.js";
import { UserError } from "../support/errors.js";
import { unique } from "../support/values.js";

export interface Reminder {
  action: "opened" | "refreshed" | "kept" | "closed" | "skipped";
  pull: number | undefined;
  url: string | undefined;
}

const DAY_MS = 24 * 60 * 60 * 1000;

async function remind({ config, now }: Project, github: GitHub, issues: Issues, pull: Pull): Promise<Reminder> {
  const { slaDays, reviewers } = config.policy;
  const age = (now.getTime() - Date.parse(pull.createdAt)) / DAY_MS;
  const period = Math.floor(age / slaDays);
  const existing = issues.open("reminder").find(({ marker }) => marker.pull === pull.number);
  if (existing && (existing.marker.period ?? 0) >= period)
    return { action: "kept", pull: pull.number, url: existing.url };
  const marker: Marker = { kind: "reminder", branch: config.branch, pull: pull.number, period, topic: `${period}` };
  const body = reminderBody(pull.url, Math.floor(age), slaDays, unique([...reviewers, ...pull.reviewers]));
  // Editing an issue tells nobody, so each later period also gets a comment.
  if (existing?.marker.period)
    await github.optionally("comment on the reminder", () =>
      upsertComment(github, issueThread(github, existing.number), body, marker),
    );
  const issue = await issues.upsert({ title: issueTitle(config.branch, pull.number), body, marker });
  if (!issue && !issues.all.some((one) => one.marker.pull === pull.number)) {
    // Issues are switched off.
    const url = await upsertComment(github, issueThread(github, pull.number), body, marker);
    return { action: "kept", pull: pull.number, url };
  }
  return { action: existing ? "refreshed" : issue ? "opened" : "skipped", pull: pull.number, url: issue?.url };
}

/** `docdrift sla-check`. */
export async function checkSla(project: Project): Promise<Reminder[]> {
  const { config, now } = project;
  const { slaDays, slaLabel } = config.policy;
  if (slaDays === 0) return [];
  const github = gitHubOf(project);
  if (!github)
    throw new UserError(
      "sla-check needs GitHub, and GITHUB_TOKEN is not set.",
      "Set GITHUB_TOKEN and GITHUB_REPOSITORY.",
    );
  // Another config's pull request has its own limit.
  const labelled = (await openPulls(github)).filter(
    (pull) => hasLabel(pull, slaLabel) && (pull.marker?.branch ?? config.branch) === config.branch,
  );
  const issues = await Issues.read(github, config.branch, slaLabel);
  const reminders: Reminder[] = [];
  for (const issue of issues
    .open("reminder")
    .filter(({ marker }) => !labelled.some((pull) => pull.number === marker.pull))) {
    await issues.close(issue, "the pull request has ended, or no longer has the label.");
    reminders.push({ action: "closed", pull: issue.marker.pull, url: issue.url });
  }
  for (const pull of labelled.filter(({ createdAt }) => now.getTime() - Date.parse(createdAt) >= slaDays * DAY_MS)) {
    reminders.push(await remind(project, github, issues, pull));
  }
  return reminders;
}
