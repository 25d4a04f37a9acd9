import { uniqueBy } from "../../support/values.js";
import type { Issue, MarkedText } from "../forge.js";
import { isSameCause } from "../forge.js";
import { markerFromTitle } from "../issue-titles.js";
import { readMarker, withMarker } from "../marker.js";
import type { Author, GitHub } from "./client.js";
import { hasStatus } from "./failure.js";

interface IssueData {
  number: number;
  html_url: string;
  title: string;
  body?: string | null | undefined;
  state: string;
  created_at: string;
  updated_at: string;
  user: Author | null;
  pull_request?: unknown;
}

function toIssue(branch: string, data: IssueData): Issue[] {
  const marker = readMarker(data.body) ?? markerFromTitle(branch, data.title);
  if (data.pull_request || marker?.branch !== branch) return [];
  const { number, title, html_url: url, created_at: createdAt, updated_at: updatedAt } = data;
  return [{ number, url, title, body: data.body ?? "", isOpen: data.state === "open", createdAt, updatedAt, marker }];
}

/** By label, and by author too: GitHub drops a label silently when the token may not set it. */
export async function listIssues(github: GitHub, branch: string, label: string): Promise<Issue[]> {
  const { api, repo } = github;
  const creator = (await github.me()) ?? "github-actions[bot]";
  const query = { ...repo, per_page: 100 };
  const found: IssueData[] = [];
  try {
    found.push(...(await api.paginate(api.issues.listForRepo, { ...query, state: "open", labels: label })));
    found.push(...(await api.issues.listForRepo({ ...query, state: "all", creator })).data);
    found.push(...(await api.issues.listForRepo({ ...query, state: "closed", labels: label })).data);
  } catch (error) {
    // 410: issues are switched off. 422: the author is not a user of this server.
    if (!hasStatus(error, 410, 422)) throw error;
  }
  const trusted: IssueData[] = [];
  for (const data of uniqueBy(found, (one) => one.number)) if (await github.trusts(data.user)) trusted.push(data);
  return trusted.flatMap((data) => toIssue(branch, data)).sort((a, b) => b.number - a.number);
}

export async function createIssue(
  github: GitHub,
  { title, body, marker }: MarkedText,
  label: string,
): Promise<Issue | undefined> {
  const request = { ...github.repo, title, body: withMarker(body, marker) };
  const post = async (labels: string[]): Promise<Issue | undefined> =>
    toIssue(marker.branch, (await github.api.issues.create({ ...request, labels })).data)[0];
  const find = async (): Promise<Issue | undefined> =>
    (await listIssues(github, marker.branch, label)).findLast(
      (issue) => issue.isOpen && isSameCause(issue.marker, marker),
    );
  try {
    return await github.createOnce(
      () => post([label]).catch((error: unknown) => (hasStatus(error, 422) ? post([]) : Promise.reject(error))),
      find,
    );
  } catch (error) {
    if (!hasStatus(error, 410)) throw error;
    return github.optionally("open an issue", () => Promise.reject(error));
  }
}

export async function updateIssue(
  { api, repo }: GitHub,
  { number }: Issue,
  body: string,
  state?: "closed",
): Promise<void> {
  await api.issues.update({ ...repo, issue_number: number, body, state, state_reason: state && "completed" });
}
