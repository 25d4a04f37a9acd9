import { loadConfigured } from "../detect/contracts.js";
import { redactData } from "../evidence/redact.js";
import { commitFiles } from "../git/commit-files.js";
import { resolveCommit } from "../git/repository.js";
import { resolverOf } from "../pages/check/stale-finder.js";
import { readClaims } from "../pages/read/claims.js";
import type { Reading } from "../pages/resolve/explain.js";
import { readingsOn } from "../pages/resolve/explain.js";
import type { Resolver } from "../pages/resolve/resolver.js";
import { PAGE_FILE } from "../pages/site/page-kind.js";
import type { Project } from "../project/project.js";
import { repositoryPath, requireGit, shownPath, siteOf } from "../project/project.js";
import { UserError } from "../support/errors.js";
import { diskFiles } from "../support/files.js";
import { count, splitLines } from "../support/text.js";

export interface LineExplanation {
  path: string;
  line: number;
  text: string;
  /** Why the page is not checked, if it is not. */
  skipped?: string | undefined;
  /** By the published specs. */
  names: Reading[];
}

/** `docdrift explain PATH:LINE`. A stale name is one that today's spec lacks, so an earlier commit's can be asked for. */
export async function explainLine(
  project: Project,
  given: string,
  line: number,
  base: string | undefined,
): Promise<LineExplanation> {
  const path = repositoryPath(project, given);
  const files = diskFiles(project.root);
  const site = siteOf(project, files);
  if (!PAGE_FILE.test(path) || !files.read(path))
    throw new UserError(
      `There is no page at ${given}.`,
      "Give a Markdown, MDX or reStructuredText page, as PATH:LINE.",
    );
  const page = site.text(path);
  const lines = splitLines(page);
  const text = lines[line - 1];
  if (text === undefined)
    throw new UserError(`${given} has ${count(lines.length, "line")}, and no line ${line}.`, "Check the number.");
  const commit = base && resolveCommit(requireGit(project), base);
  if (base && !commit)
    throw new UserError(`${base} is not a commit here.`, "Check --base. In a shallow clone, fetch it first.");
  const source = commit ? commitFiles(requireGit(project), commit) : files;
  const resolvers: Resolver[] = [];
  for (const spec of project.config.specs)
    resolvers.push(await resolverOf(await loadConfigured(project, source, spec, "published")));
  const names = readingsOn(readClaims(path, page), line, resolvers);
  return redactData({ path: shownPath(project, path), line, text, skipped: site.whyNot(path), names }, project.redact);
}
