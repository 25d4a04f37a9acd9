import { type Explanation, explainPath } from "../commands/explain.js";
import { openProject } from "../project/project.js";
import { oneLine } from "../report/terminal.js";
import { listSome } from "../support/text.js";
import type { CommonFlags, Terminal } from "./console.js";

function explanationLines({
  path,
  exists,
  read,
  editable,
  needsReview,
  operations,
  impactedBy,
  impacts,
}: Explanation): string[] {
  const list = (label: string, rows: string[], none: string): string[] =>
    (rows.length > 0 ? rows : [none]).map((row, i) => `  ${(i === 0 ? label : "").padEnd(13)}${oneLine(row)}`);
  const answer = (label: string, { yes, why }: Explanation["read"]): string[] =>
    list(label, [`${yes ? "yes" : "no"}: ${why}`], "");
  const asPage = [
    ...list("Review", needsReview ? ["a person must approve its edits (requireHumanReview)"] : [], "as usual"),
    ...list("Mentions", operations.length > 0 ? [listSome(operations, 12)] : [], "no operation"),
    ...list(
      "Impacted by",
      impactedBy.map(({ sources, why }) => `${listSome(sources, 4)}: ${why}`),
      "no code: no mapping, `covers:` or handler leads to it",
    ),
  ];
  const asCode = list(
    "Impacts",
    impacts.map(({ page, why }) => `${page}: ${why}`),
    "no page",
  );
  return [
    `${oneLine(path)}${exists ? "" : " (does not exist)"}`,
    ...answer("Read", read),
    ...answer("Editable", editable),
    ...(read.yes ? asPage : asCode),
  ];
}

export async function explain(
  terminal: Terminal,
  path: string,
  flags: CommonFlags & { format: string },
): Promise<number> {
  const explanation = await explainPath(openProject(terminal.hostFor(flags), flags.config), path);
  const text =
    flags.format === "json"
      ? JSON.stringify({ schemaVersion: 1, ...explanation }, null, 2)
      : explanationLines(explanation).join("\n");
  terminal.print(`${text}\n`);
  return 0;
}
