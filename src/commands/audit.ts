import { writeFileSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import type { Dependence } from "../code/impacts.js";
import type { CodeRoute } from "../code/route.js";
import { auditorFor } from "../detect/auditor.js";
import type { CodeMap } from "../detect/code-map.js";
import type { ShownReport } from "../detect/shown.js";
import { showDetection } from "../detect/shown.js";
import { mapWorkingTree, readWorkingTree, type WorkingTree } from "../detect/working-tree.js";
import { historyOf } from "../git/repository.js";
import { type Auditor, auditPage, isAspirational } from "../pages/audit/audit-page.js";
import { fixedPages, relinkedPages } from "../pages/edit/rewrite.js";
import type { Finding } from "../pages/judge/finding.js";
import type { Stale } from "../pages/judge/stale-finder.js";
import { operationsOf } from "../pages/resolve/mentioned.js";
import { type Accepted, baselineText, outsideBaseline, readBaseline } from "../policy/baseline.js";
import { type Project, shownPath } from "../project/project.js";
import { type Audit, toReport } from "../report/result.js";
import { decode } from "../support/encoding.js";
import { UserError } from "../support/errors.js";
import { pathMatcher } from "../support/globs.js";
import { splitLines } from "../support/text.js";
import { byText, groupBy, unique } from "../support/values.js";

export interface AuditOptions {
  fix?: boolean | undefined;
  baseline?: string | undefined;
  updateBaseline?: boolean | undefined;
}

export interface Audited extends ShownReport {
  fixedFiles: string[];
  /** The baseline that was written. */
  baselineFile: string | undefined;
}

const DAY_MS = 86_400_000;

function routeFinding({ file, line, method, path }: CodeRoute): Finding {
  return {
    file,
    line,
    column: 1,
    code: "undocumented-route",
    message: `The code serves ${method} ${path}, which the spec lacks`,
    changeId: "",
    confidence: 0.85,
  };
}

function coverageOf(
  { resolvers }: Auditor,
  { mentions }: CodeMap,
  isCounted: (file: string) => boolean,
): Audit["coverage"] {
  const all = unique(resolvers.flatMap(operationsOf));
  const mentioned = new Set(
    [...mentions].filter(([file]) => isCounted(file)).flatMap(([, found]) => found.map(({ operation }) => operation)),
  );
  const uncovered = all.filter((operation) => !mentioned.has(operation));
  const covered = all.length - uncovered.length;
  return {
    total: all.length,
    covered,
    percent: all.length > 0 ? Math.floor((1000 * covered) / all.length) / 10 : 100,
    uncovered,
  };
}

function risksOf({ git, now }: Project, dependences: Dependence[]): Audit["risks"] {
  const risks = [...groupBy(dependences, ({ file }) => file)].flatMap(([file, all]) => {
    const [edited] = git ? historyOf(git, [file]) : [];
    const sources = unique(all.flatMap((one) => one.sources));
    if (!git || !edited || sources.length === 0) return [];
    const [commits, days] = [
      historyOf(git, sources, [`${edited.sha}..HEAD`]).length,
      Math.floor((now.getTime() - edited.time) / DAY_MS),
    ];
    return commits > 0 ? [{ file, commits, days, score: commits * days }] : [];
  });
  return risks.sort((a, b) => b.score - a.score || b.commits - a.commits || byText(a.file, b.file));
}

function auditSite(auditor: Auditor, { site }: WorkingTree): Stale {
  const pages = site
    .paths()
    .filter((file) => !site.whyNot(file))
    .map((file) => auditPage(auditor, file, site.text(file)));
  return { findings: pages.flatMap((page) => page.findings), leads: pages.flatMap((page) => page.leads) };
}

function applyFixes({ root, config }: Project, { site }: WorkingTree, findings: Finding[]): string[] {
  const isAllowed = pathMatcher(config.policy.allowlist ?? config.docsite);
  const save = (pages: Map<string, Buffer>): string[] => {
    const allowed = [...pages].filter(([file]) => isAllowed(file));
    for (const [file, bytes] of allowed) writeFileSync(join(root, file), bytes);
    return allowed.map(([file]) => file);
  };
  const pages = fixedPages(site, findings);
  const before = new Map([...pages.keys()].map((file) => [file, site.text(file)]));
  return unique([...save(pages), ...save(relinkedPages(site, before))]);
}

/** `docdrift audit`: every claim against today's contract, with no model. */
export async function auditProject(project: Project, options: AuditOptions): Promise<Audited> {
  const { config, root, cwd, ui } = project;
  const tree = await readWorkingTree(project, { export: true });
  const { site } = tree;
  const auditor = await ui.step("Reading the spec's history", () => auditorFor(project, tree));
  const fixedFiles = options.fix ? applyFixes(project, tree, auditSite(auditor, tree).findings) : [];
  const map = await ui.step("Reading the code and the pages", () => mapWorkingTree(project, tree, true));
  const { findings: inPages, leads } = auditSite(auditor, tree);
  const isExcluded = pathMatcher(config.exclude);
  const all = [...inPages, ...map.undocumented.filter(({ file }) => !isExcluded(file)).map(routeFinding)];
  const describe = ({ file, line, column, code, message }: Finding): Accepted => {
    const pointedAt = /^[^\s"'`,;)\\]+/.exec(splitLines(site.text(file))[line - 1]?.slice(column - 1) ?? "")?.[0];
    const isAboutWhole = code === "undocumented-route" || /request lacks/.test(message);
    return {
      file: posix.relative(`/${config.folder}`, `/${file}`),
      code,
      text: project.redact((isAboutWhole ? undefined : pointedAt) ?? message),
    };
  };
  const path = options.baseline ? resolve(cwd, options.baseline) : join(root, config.folder, "docdrift-baseline.json");
  if (options.updateBaseline) writeFileSync(path, baselineText(all.map(describe)));
  const saved = site.files.read(path);
  if (options.baseline && !saved)
    throw new UserError(`There is no baseline at ${options.baseline}.`, "Write one with --update-baseline.");
  const findings = outsideBaseline(
    all,
    describe,
    saved ? readBaseline(decode(saved).text, options.baseline ?? posix.basename(path)) : [],
  );
  const risks = risksOf(project, map.dependences).map((risk) => ({ ...risk, file: shownPath(project, risk.file) }));
  const audit = {
    coverage: coverageOf(auditor, map, (file) => !isAspirational(file, site.text(file))),
    risks,
    baselined: all.length - findings.length,
  };
  const shown = showDetection(project, { report: { ...toReport([], findings, leads, 0), audit }, site });
  return {
    ...shown,
    fixedFiles: fixedFiles.map((file) => shownPath(project, file)),
    baselineFile: options.updateBaseline ? (options.baseline ?? "docdrift-baseline.json") : undefined,
  };
}
