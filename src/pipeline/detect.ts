import { isSource } from "../code/find-routes.js";
import type { Handler } from "../code/handlers.js";
import { type Impact, pathImpacts } from "../code/impacts.js";
import { withoutPlaces, worstFirst } from "../contract/change.js";
import type { IgnoreRule } from "../contract/ignore.js";
import { filesOf, findSpec, isSameText, type Spec } from "../contract/load.js";
import { commitFiles } from "../git/commit-files.js";
import type { Git } from "../git/git.js";
import { changedFiles, formerPath, historyOf } from "../git/repository.js";
import { type Carried, stillIn } from "../pages/carried.js";
import type { Lead } from "../pages/finding.js";
import type { Site } from "../pages/site.js";
import type { Stale, StaleFinder } from "../pages/stale.js";
import { type Report, toReport } from "../report/result.js";
import { UserError } from "../support/errors.js";
import { diskFiles } from "../support/files.js";
import { uniqueBy } from "../support/values.js";
import { filesAround, mapCode } from "./code-map.js";
import { type Contract, compareVersions, readContracts, type Versions, warnOfIgnores } from "./contracts.js";
import { inheritedIds } from "./inherited.js";
import { type Project, requireDocs, siteOf, sourceOf } from "./project.js";

/** What is looked at. */
export interface Target {
  /** The folder that holds it: the user's own, or a scratch checkout. */
  checkout: string;
  /** Undefined for the working tree. */
  head: string | undefined;
  /** Where the changes start; undefined when there is no earlier commit. */
  since: string | undefined;
  /** It is a pull request into `since`. */
  isProposed?: boolean;
}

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
  carried: readonly Carried[];
}

const MAX_VERSIONS = 10;

/** The published spec at a commit, also where it has been moved since. */
async function publishedAt(
  project: Project,
  git: Git,
  commit: string,
  path: string,
  head: string | undefined,
): Promise<Spec | undefined> {
  const source = sourceOf(project, commitFiles(git, commit));
  const found = await findSpec(path, source);
  const former = found ? undefined : formerPath(git, commit, head, path);
  return former ? findSpec(former, source) : found;
}

/**
 * Each published form that a spec has had since an earlier commit, against today's contract. The forms in between
 * count too: a merged docs pull request moves the pages on to one of them.
 */
async function earlierVersions(
  project: Project,
  { since, head }: Target,
  contracts: Contract[],
  used: Set<IgnoreRule>,
): Promise<Versions[]> {
  const { git, ui } = project;
  if (!git || !since) return [];
  const found: Versions[] = [];
  for (const { config, old, now } of contracts) {
    const between = historyOf(
      git,
      [config.published, ...filesOf(old)],
      ["--first-parent", `${since}..${head ?? "HEAD"}`],
    );
    const seen = [old];
    for (const commit of [...between.slice(0, MAX_VERSIONS).map(({ sha }) => sha), since]) {
      const earlier = await publishedAt(project, git, commit, config.published, head).catch((error: unknown) => {
        // A spec that was broken then and is mended now must not fail every later run.
        if (!(error instanceof UserError)) throw error;
        ui.warn(`The guides were not held against the spec of ${commit.slice(0, 7)}: ${error.message.split("\n")[0]}`);
      });
      if (earlier?.kind !== now.kind || seen.some((other) => isSameText(earlier, other))) continue;
      seen.push(earlier);
      found.push(await compareVersions(project, config, [earlier, now], used));
    }
  }
  return found;
}

async function versionsAt(
  project: Project,
  target: Target,
  used: Set<IgnoreRule>,
): Promise<{ contracts: Contract[]; earlier: Versions[] }> {
  const contracts = await readContracts(project, target.checkout, used);
  const earlier = await earlierVersions(project, target, contracts, used);
  if (!target.isProposed || !target.since) return { contracts, earlier };
  const inherited = await inheritedIds(project, target.since, [...contracts, ...earlier]);
  const own = <T extends Versions>(one: T): T => ({
    ...one,
    changes: one.changes.filter(({ id }) => !inherited.has(id)),
  });
  return { contracts: contracts.map(own), earlier: earlier.map(own) };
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
      ? await (await import("../pages/stale.js")).StaleFinder.of(versions, current, config.policy.autopatchThreshold)
      : undefined;
  const { findings, leads } = finder?.inSite(site) ?? { findings: [], leads: [] };
  const drifted = contracts.flatMap((contract) => contract.changes);
  const isOpen = drifted.length > 0 || findings.length > 0;
  // A change that is already published matters only where a page has not followed it.
  const named = new Set([...findings, ...leads].map(({ changeId }) => changeId));
  const leftBehind = isOpen ? earlier.flatMap((one) => one.changes).filter(({ id }) => named.has(id)) : [];
  const changes = worstFirst(uniqueBy([...drifted, ...leftBehind], (change) => change.id));
  const changed = git && target.since && isOpen ? changedFiles(git, target.since, target.head) : [];
  const paths = (): string[] => filesAround(project, site, target.checkout === project.root);
  const map =
    changed.length > 0
      ? await mapCode(project, site, paths, current, { withRoutes: changed.some(isSource), withMentions: false })
      : undefined;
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
  return { target, report, contracts, site, impacts, handlers, changedFiles: changed, versions, finder, carried: [] };
}

const impactLeads = (impacts: Impact[]): Lead[] => impacts.map(({ sources: _, ...lead }) => lead);

/** What is still wrong in the checkout as it is now. */
export function lookAgain({ finder, site, impacts, carried }: Detection): Stale {
  const { findings = [], leads = [] } = finder?.inSite(site) ?? {};
  const hidden = carried.flatMap((one) => stillIn(site.text(one.finding.file), one));
  return { findings: [...findings, ...hidden], leads: [...leads, ...impactLeads(impacts)] };
}
