import { redactData } from "../evidence/redact.js";
import { checkProject, type Refs } from "../pipeline/check.js";
import { openProject } from "../pipeline/project.js";
import { type CommonFlags, hostFor, redact } from "./console.js";
import { exitCodeOf, type ReportFlags, renderReport } from "./output.js";

export interface DetectFlags extends CommonFlags, ReportFlags, Refs {}

export async function detect(flags: DetectFlags): Promise<number> {
  const project = openProject(hostFor(flags), flags.config);
  const { report, readPage } = await checkProject(project, flags);
  process.stdout.write(await renderReport(redactData(report, redact), (file) => redact(readPage(file)), flags));
  return exitCodeOf(report, flags.failOn);
}
