import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Explanation, explainPath } from "../commands/explain.js";
import type { LineExplanation } from "../commands/explain-line.js";
import { explainLine } from "../commands/explain-line.js";
import { openProject } from "../project/project.js";
import { inert, oneLine } from "../report/terminal.js";
import { clip, listSome } from "../support/text.js";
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

function readingLines({ path, line, text, skipped, names }: LineExplanation): string[] {
  const rows = names.flatMap(({ column, text: name, owners, confidence, why }) => [
    `  ${column}: ${name} is ${owners.length > 0 ? `${listSome(owners, 4)} (${confidence})` : "not tied to the API"}`,
    `      ${why}`,
  ]);
  return [
    `${path}:${line}  ${clip(text.trim(), 200)}`,
    ...(skipped ? [`  The page is not checked: ${skipped}.`] : []),
    ...(rows.length > 0 ? rows : ["  Nothing on this line names a part of the API."]),
  ].map(inert);
}

export async function explain(
  terminal: Terminal,
  path: string,
  flags: CommonFlags & { format: string; base?: string },
): Promise<number> {
  const project = openProject(terminal.hostFor(flags), flags.config);
  const [, page, line] = (!existsSync(resolve(project.cwd, path)) && /^(.+?):(\d+)(?::\d+)?$/.exec(path)) || [];
  const explanation = page
    ? await explainLine(project, page, Number(line), flags.base)
    : await explainPath(project, path);
  const lines = "names" in explanation ? readingLines(explanation) : explanationLines(explanation);
  terminal.print(
    `${flags.format === "json" ? JSON.stringify({ schemaVersion: 1, ...explanation }, null, 2) : lines.join("\n")}\n`,
  );
  return 0;
}
