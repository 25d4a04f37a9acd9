import { Scratch } from "../git/scratch.js";
import { UserError } from "../support/errors.js";
import { count } from "../support/text.js";
import { readContracts, type Versions } from "./contracts.js";
import { type Project, requireGit } from "./project.js";

/** The ids of the drift at a commit. None when that cannot be told, so that nothing is passed over. */
async function driftAt(project: Project, commit: string): Promise<Set<string>> {
  const scratch = new Scratch(requireGit(project), commit);
  try {
    const contracts = await readContracts(project, scratch.folder, new Set());
    return new Set(contracts.flatMap(({ changes }) => changes.map(({ id }) => id)));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    project.ui.warn(`Drift that the base already has may be reported too: ${error.message.split("\n")[0]}`);
    return new Set();
  } finally {
    scratch.dispose();
  }
}

/** A pull request answers for its own changes, not for the drift that waits on its base for the docs to be merged. */
export async function inheritedIds(project: Project, base: string, versions: Versions[]): Promise<Set<string>> {
  const ids = versions.flatMap(({ changes }) => changes.map(({ id }) => id));
  if (ids.length === 0 || !project.config.specs.some(({ generated }) => generated)) return new Set();
  const atBase = await driftAt(project, base);
  const inherited = new Set(ids.filter((id) => atBase.has(id)));
  if (inherited.size > 0)
    project.ui.warn(`Left out ${count(inherited.size, "change")} that the base branch's docs already lack.`);
  return inherited;
}
