import { uniqueBy } from "../../support/values.js";
import { type Marker, readMarker, withMarker } from "../marker.js";
import type { Author, GitHub } from "./client.js";
import { hasStatus } from "./failure.js";

export interface Issue {
  number: number;
  url: string;
  title: string;
  body: string;
  isOpen: boolean;
  createdAt: string;
  updatedAt: string;
  marker: Marker;
}

export interface IssueText {
  title: string;
  body: string;
  marker: Marker;
}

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

const TITLES = { review: "The docs need a person", blocked: "The docs update is blocked" };

/** Titles never change, so that they identify an issue whose marker is damaged. */
export function issueTitle(branch: string, cause: "review" | "blocked" | number): string {
  return `[${branch}] ${typeof cause === "number" ? `Docs pull request ${cause} is waiting for review` : TITLES[cause]}`;
}

function markerFromTitle(branch: string, title: string): Marker | undefined {
  const pull = Number(/request (\d+) is/.exec(title)?.[1]);
  if (title === issueTitle(branch, pull)) return { kind: "reminder", branch, pull };
  const kind = (["review", "blocked"] as const).find((cause) => title === issueTitle(branch, cause));
  return kind && { kind, branch };
}

const isSameCause = (a: Marker, b: Marker): boolean => a.kind === b.kind && a.pull === b.pull;

/** The bot's issues: at most one open for each cause. */
export class Issues {
  private constructor(
    private readonly github: GitHub,
    private readonly branch: string,
    private readonly label: string,
    /** Newest first. */
    public all: Issue[],
  ) {}

  static async read(github: GitHub, branch: string, label: string): Promise<Issues> {
    const issues = new Issues(github, branch, label, []);
    await issues.refresh();
    return issues;
  }

  private toIssue(data: IssueData): Issue[] {
    const marker = readMarker(data.body) ?? markerFromTitle(this.branch, data.title);
    if (data.pull_request || marker?.branch !== this.branch) return [];
    const { number, title, html_url: url, created_at: createdAt, updated_at: updatedAt } = data;
    return [{ number, url, title, body: data.body ?? "", isOpen: data.state === "open", createdAt, updatedAt, marker }];
  }

  /** By label, and by author too: GitHub drops a label silently when the token may not set it. */
  async refresh(): Promise<void> {
    const { api, repo } = this.github;
    const creator = (await this.github.me()) ?? "github-actions[bot]";
    const query = { ...repo, per_page: 100 };
    const found: IssueData[] = [];
    try {
      found.push(...(await api.paginate(api.issues.listForRepo, { ...query, state: "open", labels: this.label })));
      found.push(...(await api.issues.listForRepo({ ...query, state: "all", creator })).data);
      found.push(...(await api.issues.listForRepo({ ...query, state: "closed", labels: this.label })).data);
    } catch (error) {
      // 410: issues are switched off. 422: the author is not a user of this server.
      if (!hasStatus(error, 410, 422)) throw error;
    }
    const trusted: IssueData[] = [];
    for (const data of uniqueBy(found, (one) => one.number))
      if (await this.github.trusts(data.user)) trusted.push(data);
    this.all = trusted.flatMap((data) => this.toIssue(data)).sort((a, b) => b.number - a.number);
  }

  /** The oldest comes first. */
  open(kind: Marker["kind"]): Issue[] {
    return this.all.filter((issue) => issue.isOpen && issue.marker.kind === kind).reverse();
  }

  private openFor(marker: Marker): Issue[] {
    return this.open(marker.kind).filter((issue) => isSameCause(issue.marker, marker));
  }

  private async create({ title, body, marker }: IssueText): Promise<void> {
    const request = { ...this.github.repo, title, body: withMarker(body, marker) };
    const post = async (labels: string[]): Promise<Issue | undefined> =>
      this.toIssue((await this.github.api.issues.create({ ...request, labels })).data)[0];
    const created = await this.github.createOnce(
      () => post([this.label]).catch((error: unknown) => (hasStatus(error, 422) ? post([]) : Promise.reject(error))),
      async () => {
        await this.refresh();
        return this.openFor(marker)[0];
      },
    );
    // Another run may have opened one in the same moment.
    await this.refresh();
    if (created && !this.all.some((issue) => issue.number === created.number)) this.all.unshift(created);
  }

  /** Opens the issue for a cause or updates it in place. Undefined when a person has closed this very one, or issues are off. */
  async upsert(text: IssueText): Promise<Issue | undefined> {
    const latest = this.all.find((issue) => isSameCause(issue.marker, text.marker));
    if (this.openFor(text.marker).length === 0) {
      if (latest && !latest.marker.resolved && latest.marker.topic === text.marker.topic) return undefined;
      try {
        await this.create(text);
      } catch (error) {
        if (!hasStatus(error, 410)) throw error;
        return this.github.optionally("open an issue", () => Promise.reject(error));
      }
    }
    const [issue, ...duplicates] = this.openFor(text.marker);
    for (const duplicate of duplicates) await this.close(duplicate, `Two runs opened this at once; see ${issue?.url}.`);
    // People tick off a review issue's questions, so its text stays while they do, and the pull request in its lead.
    const [lead = ""] = text.body.split("\n");
    const asksTheSame =
      issue?.marker.kind === "review" && issue.marker.topic === text.marker.topic && issue.body.includes(lead);
    const body = withMarker(asksTheSame ? issue.body : text.body, text.marker);
    if (issue && issue.body !== body)
      await this.github.api.issues.update({ ...this.github.repo, issue_number: issue.number, body });
    return issue;
  }

  /** One request, so that the reason cannot be lost or said twice. */
  async close(issue: Issue, reason: string): Promise<void> {
    const body = withMarker(`**Closed:** ${reason}\n\n${issue.body}`, { ...issue.marker, resolved: true });
    await this.github.api.issues.update({
      ...this.github.repo,
      issue_number: issue.number,
      state: "closed",
      state_reason: "completed",
      body,
    });
    issue.isOpen = false;
  }

  async closeAll(kind: Marker["kind"], reason: string): Promise<void> {
    for (const issue of this.open(kind)) await this.close(issue, reason);
  }
}
