import { type DiffOptions, diffFiles } from "../commands/diff.js";
import { type CommonFlags, hostFor } from "./console.js";
import { exitCodeOf, type ReportFlags, renderReport } from "./output.js";
import { optimiseLater } from "./tuning.js";

export interface DiffFlags extends CommonFlags, ReportFlags {
  allowExternalRefs?: boolean;
  docs?: string[];
}

export async function diff(old: string, now: string, flags: DiffFlags): Promise<number> {
  const host = hostFor(flags);
  const config = flags.config
    ? (await import("../project/project.js")).openProject(host, flags.config).config
    : undefined;
  const options: DiffOptions = {
    allowExternalRefs: flags.allowExternalRefs ?? config?.allowExternalRefs,
    ignore: config?.ignore,
    docs: flags.docs,
    threshold: config?.policy.autopatchThreshold,
  };
  optimiseLater();
  const { report, readPage } = await diffFiles(host, [old, now], options);
  process.stdout.write(await renderReport(report, readPage, flags));
  return exitCodeOf(report, flags.failOn);
}
