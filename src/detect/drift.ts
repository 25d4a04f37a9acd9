import type { Handler } from "../code/handlers.js";
import { type Impact, pathImpacts } from "../code/impacts.js";
import { withoutPlaces, worstFirst } from "../contract/change.js";
import type { IgnoreRule } from "../contract/ignore.js";
import { changedFiles } from "../git/repository.js";
import { type HiddenFinding, stillIn } from "../pages/edit/hidden-findings.js";
import type { Lead } from "../pages/judge/finding.js";
import type { Stale } from "../pages/judge/results.js";
import type { StaleFinder } from "../pages/judge/stale-finder.js";
import type { Site } from "../pages/site/site.js";
import { type Project, requireDocs, siteOf } from "../project/project.js";
import { type Report, toReport } from "../report/result.js";
import { diskFiles } from "../support/files.js";
import type { Ui } from "../support/ui.js";
import { groupBy, uniqueBy } from "../support/values.js";
import { filesAround, mapCode } from "./code-map.js";
import { type Contract, type Versions, warnOfIgnores } from "./contracts.js";
import { type Target, versionsAt } from "./versions.js";

export interface Detection {
  target: Target;
  report: Report;
  contracts: Contract[];
  site: Site;
  impacts: Impact[];
  /** Of the operations that changed. */
  handlers: Handler[];
  changedFiles: string[];
  /** Every pair of versions that the pages were held against. */
  versions: Versions[];
  /** Undefined when no contract changed. */
  finder: StaleFinder | undefined;
  /** Findings that the exact fixes, once made, hide from the finder. */
  hiddenFindings: readonly HiddenFinding[];
}

export async function detectDrift(project: Project, target: Target): Promise<Detection> {
  const { config, git } = project;
  const site = requireDocs(project, siteOf(project, diskFiles(target.checkout)));
  const used = new Set<IgnoreRule>();
  const { contracts, earlier } = await versionsAt(project, target, used);
  warnOfIgnores(project, used);
  const versions = [...contracts, ...earlier].filter(({ changes }) => changes.length > 0);
  const current = contracts.map((contract) => contract.now);
  const finder =
    versions.length > 0
      ? await (await import("../pages/judge/stale-finder.js")).StaleFinder.of(
          versions,
          current,
          config.policy.autopatchThreshold,
        )
      : undefined;
  const { findings, leads } = (await finder?.inSite(site, project.ui)) ?? { findings: [], leads: [] };
  const drifted = contracts.flatMap((contract) => contract.changes);
  const isOpen = drifted.length > 0 || findings.length > 0;
  // A change that is already published matters only where a page has not followed it.
  const named = new Set([...findings, ...leads].map(({ changeId }) => changeId));
  const leftBehind = isOpen ? earlier.flatMap((one) => one.changes).filter(({ id }) => named.has(id)) : [];
  const changes = worstFirst(uniqueBy([...drifted, ...leftBehind], (change) => change.id));
  const changed = git && target.since && isOpen ? changedFiles(git, target.since, target.head) : [];
  const paths = (): string[] => filesAround(project, site, target.checkout === project.root);
  const map = changed.length > 0 ? await mapCode(project, site, paths, current, { sources: changed }) : undefined;
  const impacts = pathImpacts(map?.dependences ?? [], changed);
  const affected = new Set(changes.flatMap((change) => change.operations));
  const handlers = map?.handlers.filter(({ operation }) => affected.has(operation)) ?? [];
  const ignored = contracts.reduce((sum, contract) => sum + contract.ignored.length, 0);
  const report = toReport(
    changes.map(withoutPlaces),
    findings,
    isOpen ? [...leads, ...impactLeads(impacts)] : [],
    ignored,
  );
  return {
    target,
    report,
    contracts,
    site,
    impacts,
    handlers,
    changedFiles: changed,
    versions,
    finder,
    hiddenFindings: [],
  };
}

const impactLeads = (impacts: Impact[]): Lead[] => impacts.map(({ sources: _, ...lead }) => lead);

/** What is still wrong in the checkout as it is now. */
export async function lookAgain({ finder, site, impacts, hiddenFindings }: Detection, ui: Ui): Promise<Stale> {
  const { findings = [], leads = [] } = (await finder?.inSite(site, ui)) ?? {};
  const hidden = [...groupBy(hiddenFindings, ({ finding }) => finding.file)].flatMap(([file, own]) =>
    stillIn(site.text(file), own),
  );
  return { findings: [...findings, ...hidden], leads: [...leads, ...impactLeads(impacts)] };
}
