import { blobRoot } from "../forge/github/access.js";
import { issueThread, upsertComment } from "../forge/github/comments.js";
import { eventOf } from "../forge/github/event.js";
import { gitHubOf } from "../project/forge.js";
import { type Project, repositoryPath } from "../project/project.js";
import { markdownReport } from "../report/markdown.js";
import type { Report } from "../report/result.js";

/** Keeps one comment on the event's pull request up to date. A clean result starts none. */
export async function commentOnPull(project: Project, report: Report, head: string | undefined): Promise<void> {
  const { env, ui, config, redact } = project;
  const github = gitHubOf(project);
  const { pullNumber } = eventOf(env);
  const instead = env.GITHUB_STEP_SUMMARY ? " The report is in the job summary." : "";
  if (!github || !pullNumber) {
    ui.warn(
      `No comment was posted: ${github ? "this is not a pull request's run" : "GITHUB_TOKEN is not set"}.${instead}`,
    );
    return;
  }
  const moved = <T extends { file: string }>(items: T[]): T[] =>
    items.map((item) => ({ ...item, file: repositoryPath(project, item.file) }));
  const text = markdownReport(
    { ...report, findings: moved(report.findings), leads: moved(report.leads) },
    head && blobRoot(github.access, head),
    60,
  );
  const marker = { kind: "check", branch: config.branch } as const;
  const post = (): Promise<unknown> =>
    upsertComment(github, issueThread(github, pullNumber), redact(text), marker, !report.drift);
  await github.optionally(
    `comment on the pull request; a fork's token is read-only.${instead}`.replace(/\.$/, ""),
    post,
  );
}
