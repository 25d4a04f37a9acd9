import { readStatus, type StatusEntry } from "../commands/status.js";
import { openProject } from "../project/project.js";
import { oneLine } from "../report/terminal.js";
import { count } from "../support/text.js";
import type { CommonFlags, Terminal } from "./console.js";

export async function status(
  terminal: Terminal,
  flags: CommonFlags & { format: string; since: string },
): Promise<number> {
  const found = await readStatus(openProject(terminal.hostFor(flags), flags.config), flags.since);
  const time = (iso: string): string => iso.slice(0, 16).replace("T", " ");
  const entry = ({ number, state, title, updatedAt, url }: StatusEntry): string =>
    `${time(updatedAt)}  #${number} ${state}  ${title}  ${url}`;
  const block = (title: string, rows: string[]): string[] =>
    rows.length > 0 ? [terminal.paint("bold", title), ...rows.map((row) => `  ${oneLine(row)}`)] : [];
  const lines = [
    ...block("Pull requests", found.pullRequests.map(entry)),
    ...block("Issues", found.issues.map(entry)),
    ...block(
      "Agent sessions",
      found.sessions.map(({ pullRequest, url, tokens }) =>
        [`for #${pullRequest}`, tokens && count(tokens, "token"), url].filter(Boolean).join("  "),
      ),
    ),
    ...block(
      "Runs in this checkout",
      found.runs.map(
        ({ timestamp, headSha, outcome, summary }) =>
          `${time(timestamp)}  ${headSha.slice(0, 7)}  ${outcome}  ${summary}`,
      ),
    ),
  ];
  const text = lines.join("\n") || `Nothing is open, and nothing happened in the last ${flags.since}.`;
  terminal.print(`${flags.format === "json" ? JSON.stringify({ schemaVersion: 1, ...found }, null, 2) : text}\n`);
  return 0;
}
