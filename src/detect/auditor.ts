import { posix } from "node:path";
import { findSpec } from "../contract/load.js";
import { filesOf, isSameText } from "../contract/spec.js";
import { commitFiles } from "../git/commit-files.js";
import { earlierPlaces, historyOf, isIgnored, isShallow } from "../git/repository.js";
import { mayBeInSubmodule } from "../git/submodules.js";
import type { Auditor } from "../pages/audit/audit-page.js";
import { Inventory } from "../pages/audit/references.js";
import { resolverOf, StaleFinder } from "../pages/judge/stale-finder.js";
import { type Project, sourceOf } from "../project/project.js";
import { UserError } from "../support/errors.js";
import { isRecord, own, parseJson } from "../support/values.js";
import { type Contract, compareVersions, type Versions } from "./contracts.js";
import type { WorkingTree } from "./working-tree.js";

const RECENT_VERSIONS = 15;
const OLDER_VERSIONS = 15;

/** The latest versions, and an even sample of the rest down to the first. */
function sampled<T>(all: T[]): T[] {
  const older = all.slice(RECENT_VERSIONS);
  const step = Math.ceil(older.length / OLDER_VERSIONS);
  return [...all.slice(0, RECENT_VERSIONS), ...older.filter((_, i) => (older.length - 1 - i) % step === 0)];
}

/** Earlier published versions of a spec against today's contract, newest first. */
async function pastOf(project: Project, { config, old, now }: Contract): Promise<Versions[]> {
  const { git } = project;
  if (!git) return [];
  const isOneFile = filesOf(old).length === 1 && filesOf(old)[0] === config.published;
  const places = isOneFile
    ? earlierPlaces(git, config.published)
    : historyOf(git, [config.published, ...filesOf(old)]).map(({ sha }) => ({ sha, path: config.published }));
  const found: Versions[] = [];
  for (const { sha, path } of sampled(places)) {
    try {
      const earlier = await findSpec(path, sourceOf(project, commitFiles(git, sha)));
      if (earlier?.kind === now.kind && !isSameText(earlier, old))
        found.push(await compareVersions(project, config, [earlier, now], new Set()));
    } catch (error) {
      // A version that never parsed was never published.
      if (!(error instanceof UserError)) throw error;
    }
  }
  return found;
}

export async function auditorFor(project: Project, { site, contracts, specs, paths }: WorkingTree): Promise<Auditor> {
  const { git, config, ui } = project;
  if (git && isShallow(git))
    ui.warn(
      "This clone is shallow, so names from older specs are reported as phantom, and have no fix. `git fetch --unshallow` gets them.",
    );
  const past: Versions[] = [];
  for (const contract of contracts) past.push(...(await pastOf(project, contract)));
  const manifests = paths
    .filter((path) => posix.basename(path) === "package.json")
    .map((path) => own(parseJson(site.text(path)), "scripts"));
  const scripts = manifests.length > 0 ? new Set(manifests.filter(isRecord).flatMap(Object.keys)) : undefined;
  return {
    resolvers: await Promise.all(specs.map(resolverOf)),
    history: await StaleFinder.of([...contracts, ...past], specs, config.policy.autopatchThreshold),
    inventory: new Inventory(
      paths,
      scripts,
      (path) => git !== undefined && (isIgnored(git, path) || mayBeInSubmodule(git, path)),
    ),
  };
}
