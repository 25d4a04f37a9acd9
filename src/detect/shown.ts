import { maskedInPlace, redactData } from "../evidence/redact.js";
import type { Project } from "../project/project.js";
import { shownPath } from "../project/project.js";
import type { ReadPage, Report } from "../report/result.js";
import type { Detection } from "./drift.js";

export interface ShownReport {
  report: Report;
  readPage: ReadPage;
}

/** A redacted report for the user, with the pages it names read while their checkout still exists. */
export function showDetection(project: Project, { report, site }: Pick<Detection, "report" | "site">): ShownReport {
  const pages = new Set([...report.findings, ...report.leads].map(({ file }) => file));
  // Masked in place, so that the findings' columns and ranges still fit.
  const texts = new Map(
    [...pages].map((file) => [shownPath(project, file), maskedInPlace(site.text(file), project.redact)]),
  );
  return {
    report: redactData(shownReport(project, report), project.redact),
    readPage: (file) => texts.get(file) ?? "",
  };
}

/** The report with its paths as seen from the working folder. */
export function shownReport(project: Project, report: Report): Report {
  const moved = <T extends { file: string }>(items: T[]): T[] =>
    items.map((item) => ({ ...item, file: shownPath(project, item.file) }));
  return { ...report, changes: moved(report.changes), findings: moved(report.findings), leads: moved(report.leads) };
}
