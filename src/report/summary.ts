import { type Change, SEVERITIES } from "../contract/change.js";
import { count } from "../support/text.js";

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
