import type { Report } from "./result.js";

/** One line for each change, finding, gap and lead: readable, and quick to write when there are thousands. */
export function jsonReport(report: Report, more: Record<string, unknown> = {}): string {
  const spell = (value: unknown): string =>
    Array.isArray(value) && value.length > 0
      ? `[\n    ${value.map((item) => JSON.stringify(item)).join(",\n    ")}\n  ]`
      : JSON.stringify(value);
  const members = Object.entries({ schemaVersion: 1, ...report, ...more }).filter(([, value]) => value !== undefined);
  return `{\n${members.map(([key, value]) => `  "${key}": ${spell(value)}`).join(",\n")}\n}\n`;
}
