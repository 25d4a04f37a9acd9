import type { Lead } from "../pages/finding.js";
import { pathMatcher } from "../support/globs.js";
import { listSome } from "../support/text.js";

export interface Impact extends Lead {
  /** The changed files that bear on the page. */
  sources: string[];
}

/** The pages that `pathMappings` ties to the changed files. */
export function pathImpacts(
  mappings: readonly { match: string; impacts: string[] }[],
  changedFiles: readonly string[],
  pages: readonly string[],
): Impact[] {
  return mappings.flatMap(({ match, impacts }) => {
    const sources = changedFiles.filter(pathMatcher([match]));
    const reason = `${listSome(sources, 3)} changed, and this page is mapped to ${match}`;
    return sources.length > 0
      ? pages.filter(pathMatcher(impacts)).map((file) => ({ file, line: 1, reason, sources }))
      : [];
  });
}
