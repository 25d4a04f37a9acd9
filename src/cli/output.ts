import type { ReadPage, Report } from "../report/result.js";
import { painter } from "./console.js";

export const FAIL_ON = ["any", "risky", "breaking", "stale", "never"] as const;
export const FORMATS = ["text", "json"] as const;

export interface ReportFlags {
  format: (typeof FORMATS)[number];
  failOn: (typeof FAIL_ON)[number];
  all?: boolean;
}

export function exitCodeOf(report: Report, failOn: ReportFlags["failOn"]): 0 | 1 {
  const fails = {
    any: report.drift || report.findings.length > 0,
    risky: report.breaking || report.changes.some((change) => change.severity === "risky"),
    breaking: report.breaking,
    stale: report.findings.length > 0,
    never: false,
  };
  return fails[failOn] ? 1 : 0;
}

export async function renderReport(
  report: Report,
  readPage: ReadPage,
  { format, all = false }: ReportFlags,
): Promise<string> {
  if (format === "json") return (await import("../report/json.js")).jsonReport(report);
  return (await import("../report/text.js")).textReport(report, { paint: painter(), readPage, all });
}
