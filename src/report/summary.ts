import { type Change, SEVERITIES } from "../contract/change.js";
import { count } from "../support/text.js";
import type { Audit, Report } from "./result.js";

/** Such as "5 changes: 2 breaking, 3 safe". */
export function changeSummary(changes: readonly Change[]): string {
  const counts = SEVERITIES.map(
    (severity) => [changes.filter((change) => change.severity === severity).length, severity] as const,
  );
  const parts = counts
    .filter(([amount]) => amount > 0)
    .map(([amount, severity]) => `${amount.toLocaleString("en-US")} ${severity}`);
  return `${count(changes.length, "change")}: ${parts.join(", ")}`;
}

function auditVerdict({ coverage, baselined }: Audit, found: string): string {
  const known = baselined > 0 ? ` ${baselined} more in the baseline.` : "";
  return `${found || "No findings."}${known} The guides mention ${coverage.covered} of ${count(coverage.total, "operation")} (${coverage.percent}%).`;
}

export function verdictOf({ drift, changes, findings, ignored, audit }: Report): string {
  const pages = new Set(findings.map((finding) => finding.file)).size;
  const fixable = findings.filter((finding) => finding.fix).length;
  const tally = (noun: string, holder: string): string =>
    findings.length > 0
      ? `${count(findings.length, noun)} in ${count(pages, holder)}, ${fixable} with an exact fix.`
      : "";
  if (audit) return auditVerdict(audit, tally("finding", "file"));
  const aside = ignored > 0 ? ` (${count(ignored, "change")} ignored)` : "";
  return drift
    ? `Drift: ${changeSummary(changes)}${aside}. ${tally("stale mention", "page")}`.trim()
    : `No drift${aside}.`;
}
