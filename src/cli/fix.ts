import { fixProject, promptFor } from "../commands/fix.js";
import { maskedInPlace, redactData } from "../evidence/redact.js";
import type { Finding } from "../pages/judge/finding.js";
import { openProject, type Project, shownPath } from "../project/project.js";
import { jsonReport } from "../report/json.js";
import { repairText } from "../report/repair-text.js";
import type { ReadPage, Repair } from "../report/result.js";
import { inert, oneLine } from "../report/terminal.js";
import { codeFrame } from "../report/text.js";
import { count } from "../support/text.js";
import { openAsker } from "./ask.js";
import type { CommonFlags, Terminal } from "./console.js";
import { keepYoungHeapSmall } from "./tuning.js";

export interface FixFlags extends CommonFlags {
  format: string;
  base?: string;
  dryRun?: boolean;
  acceptRemovals?: boolean;
  interactive?: boolean;
  printPrompt?: boolean;
}

async function chooseFixes(
  terminal: Terminal,
  project: Project,
  findings: Finding[],
  readPage: ReadPage,
): Promise<Finding[]> {
  const asker = openAsker(terminal.io);
  const chosen: Finding[] = [];
  for (const [i, finding] of findings.entries()) {
    const frame = codeFrame(
      { ...finding, file: shownPath(project, finding.file) },
      maskedInPlace(readPage(finding.file), terminal.redact),
      terminal.paint,
    );
    terminal.tell(`\n${frame.join("\n")}\n`);
    let answer = "";
    while (!/^[aysnq]/i.test(answer))
      answer = (await asker.ask(`(${i + 1}/${findings.length}) [a]pply, [s]kip or [q]uit? `)) ?? "q";
    if (/^q/i.test(answer)) break;
    if (/^[ay]/i.test(answer)) chosen.push(finding);
  }
  asker.close();
  return chosen;
}

function summaryOf(repair: Repair | undefined, isDryRun: boolean): string {
  if (!repair) return "No drift; nothing to fix.";
  if (repair.blocked) return `Nothing was written: ${repair.blocked.reason}`;
  const files = repair.specFiles.length + repair.generatedFiles.length + repair.edits.length;
  const left =
    repair.left.length > 0
      ? ` ${count(repair.left.length, "stale mention")} left; \`docdrift fix --print-prompt\` gives the task to hand to your editor's agent.`
      : "";
  return `${isDryRun ? "Dry run: would change" : "Changed"} ${count(files, "file")}.${left}`;
}

export async function fix(terminal: Terminal, flags: FixFlags): Promise<number> {
  keepYoungHeapSmall();
  const project = openProject(terminal.hostFor(flags), flags.config);
  if (flags.printPrompt) {
    const prompt = await promptFor(project, flags);
    if (prompt) terminal.print(inert(prompt));
    else terminal.tell("No page needs work, so there is no task.\n");
    return 0;
  }
  const choose = flags.interactive
    ? (findings: Finding[], readPage: ReadPage) => chooseFixes(terminal, project, findings, readPage)
    : undefined;
  const { readPage: _, ...result } = await fixProject(project, { ...flags, choose });
  const { report, repair, patch } = redactData(result, terminal.redact);
  const summary = summaryOf(repair, Boolean(flags.dryRun));
  if (flags.format === "json") {
    const show = (path: string): string => shownPath(project, path);
    const changed =
      repair && !repair.blocked
        ? [...repair.specFiles, ...repair.generatedFiles, ...repair.edits.map((edit) => edit.file)]
        : [];
    const left = repair?.left.map((finding) => ({ ...finding, file: show(finding.file) })) ?? [];
    terminal.print(jsonReport(report, { dryRun: Boolean(flags.dryRun), changed: changed.map(show), left, summary }));
  } else {
    const done = repair ? repairText(repair, terminal.paint, (path) => shownPath(project, path)) : "";
    terminal.print(
      `${flags.dryRun && patch ? `${inert(patch)}\n` : ""}${done}${terminal.paint("bold", oneLine(summary))}\n`,
    );
  }
  return repair?.blocked ? 1 : 0;
}
