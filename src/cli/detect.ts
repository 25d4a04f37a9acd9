import { checkProject, type Refs } from "../commands/detect.js";
import { openProject } from "../project/project.js";
import { type CommonFlags, hostFor } from "./console.js";
import { exitCodeOf, type ReportFlags, renderReport, tellWorkflow } from "./output.js";

export interface DetectFlags extends CommonFlags, ReportFlags, Refs {
  comment?: boolean;
}

export async function detect(flags: DetectFlags): Promise<number> {
  const project = openProject(hostFor(flags), flags.config);
  const { report, readPage, head } = await checkProject(project, flags);
  process.stdout.write(await renderReport(report, readPage, flags));
  // With no export, "no drift" only speaks of the commits that were looked at.
  if (!report.drift && !flags.base && flags.format === "text" && project.config.specs.some((spec) => !spec.generated))
    process.stderr.write("Older spec changes were not looked at. Use --base REF, or `docdrift audit`.\n");
  await tellWorkflow(report);
  if (flags.comment) await (await import("../publish/check-comment.js")).commentOnPull(project, report, head);
  return exitCodeOf(report, flags.failOn);
}
