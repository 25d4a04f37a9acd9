import { SEVERITIES } from "../contract/change.js";
import { listSome } from "../support/text.js";
import { type BlobRoot, code, fileLink, plain, section } from "./markup.js";
import type { Audit, Report } from "./result.js";
import { verdictOf } from "./summary.js";

const TITLES = {
  breaking: "Breaking",
  risky: "May affect some clients",
  safe: "Safe",
  text: "Descriptions and examples",
};

function list(items: string[], most: number): string {
  return [...items.slice(0, most), ...(items.length > most ? [`and ${items.length - most} more`] : [])]
    .map((item) => `- ${item}`)
    .join("\n");
}

function auditSections({ coverage, risks }: Audit, root: BlobRoot, most: number): string[] {
  return [
    ...section("Operations that no guide mentions", list(coverage.uncovered.map(code), most)),
    ...section(
      "Pages most at risk",
      list(
        risks.map(
          ({ file, commits, days }) =>
            `${fileLink(root, file)}: ${commits} commits to its code in the ${days} days since it changed`,
        ),
        10,
      ),
    ),
  ];
}

/** For a comment or a job summary, and as an API changelog. Each list shows at most `most` items. */
export function markdownReport(report: Report, root: BlobRoot, most = Number.POSITIVE_INFINITY): string {
  const changes = SEVERITIES.flatMap((severity) => {
    const items = report.changes
      .filter((change) => change.severity === severity)
      .map(({ message, operations }) => {
        const others = operations.filter((operation) => !message.includes(operation));
        return `${plain(message)}${others.length > 0 ? ` (${listSome(others.map(code), 3)})` : ""}`;
      });
    return section(TITLES[severity], list(items, most));
  });
  const findings = report.findings.map(
    ({ file, line, message, fix }) =>
      `${fileLink(root, file, line)}: ${plain(message)}${fix ? " (has an exact fix)" : ""}`,
  );
  const leads = report.leads.map(({ file, line, reason }) => `${fileLink(root, file, line)}: ${plain(reason)}`);
  const parts = [
    report.audit ? "## Docs audit" : "## API changes",
    plain(verdictOf(report)),
    ...changes,
    ...section(report.audit ? "Findings" : "Doc lines that are now wrong", list(findings, most)),
    ...section("Worth a look", list(leads, most)),
    ...(report.audit ? auditSections(report.audit, root, most) : []),
  ];
  return `${parts.join("\n\n")}\n`;
}
