import { type RunOptions, runProject } from "../commands/run.js";
import { redactData } from "../evidence/redact.js";
import { openProject, shownPath } from "../project/project.js";
import { jsonReport } from "../report/json.js";
import { plain } from "../report/markup.js";
import { repairText } from "../report/repair-text.js";
import { oneLine } from "../report/terminal.js";
import { type CommonFlags, hostFor, painter, redact } from "./console.js";
import { exitCodeOf, type ReportFlags, renderReport, tellWorkflow } from "./output.js";

export async function run(flags: CommonFlags & ReportFlags & RunOptions): Promise<number> {
  const project = openProject(hostFor(flags), flags.config);
  const { readPage, ...result } = await runProject(project, flags);
  const { report, output, repair } = redactData(result, redact);
  if (flags.format === "json") process.stdout.write(jsonReport(report, { ...output, dryRun: Boolean(flags.dryRun) }));
  else {
    const found = repair ? `${await renderReport(report, readPage, flags)}\n` : "";
    const done = repair ? repairText(repair, painter(), (path) => shownPath(project, path)) : "";
    const links = [output.prUrl, output.issueUrl].flatMap((url) => (url ? `${oneLine(url)}\n` : []));
    process.stdout.write(`${found}${done}${painter()("bold", oneLine(output.summary))}\n${links.join("")}`);
  }
  const lead = `${[plain(output.summary, 600), output.prUrl, output.issueUrl].filter(Boolean).join("\n\n")}\n\n`;
  await tellWorkflow(report, { outcome: output.outcome, "pr-url": output.prUrl, "issue-url": output.issueUrl }, lead);
  return output.outcome === "BLOCKED" ? exitCodeOf(report, flags.failOn) : 0;
}
