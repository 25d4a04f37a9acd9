import type { Lead } from "../pages/judge/finding.js";
import { pathMatcher } from "../support/globs.js";
import { listSome } from "../support/text.js";
import { groupBy, unique } from "../support/values.js";
import type { Handler } from "./handlers.js";

export interface Impact extends Lead {
  /** The changed files that bear on the page. */
  sources: string[];
}

/** What is known of a page that ties it to code. */
export interface PageTies {
  file: string;
  /** From its front matter, as paths from the repository's root. */
  covers: string[];
  operations: string[];
}

/** One way in which a page depends on code. */
export interface Dependence {
  file: string;
  /** Folders, files or globs. */
  sources: string[];
  /** Completes "X changed, and …". */
  why: string;
  /** The operation's own handler: its changes are the contract's, so it gives no lead. */
  isHandler?: boolean;
}

export function dependencesOf(
  pages: readonly PageTies[],
  mappings: readonly { match: string; impacts: string[] }[],
  handlers: readonly Handler[],
): Dependence[] {
  const byOperation = groupBy(handlers, (handler) => handler.operation);
  const matchers = mappings.map(({ match, impacts }) => ({ match, isImpacted: pathMatcher(impacts) }));
  return pages.flatMap(({ file, covers, operations }) => [
    ...matchers
      .filter(({ isImpacted }) => isImpacted(file))
      .map(({ match }) => ({ file, sources: [match], why: `this page is mapped to ${match}` })),
    ...(covers.length > 0 ? [{ file, sources: covers, why: "this page covers that" }] : []),
    ...operations
      .flatMap((operation) => byOperation.get(operation) ?? [])
      .flatMap(({ operation, file: handler, imports }): Dependence[] => [
        { file, sources: imports, why: `the handler of ${operation} uses that` },
        { file, sources: [handler], why: `it handles ${operation}`, isHandler: true },
      ]),
  ]);
}

/** One impact for each page that depends on a changed file. */
export function pathImpacts(dependences: readonly Dependence[], changedFiles: readonly string[]): Impact[] {
  const hits = dependences
    .filter(({ isHandler }) => !isHandler)
    .map((one) => ({ ...one, sources: changedFiles.filter(pathMatcher(one.sources)) }));
  return [
    ...groupBy(
      hits.filter(({ sources }) => sources.length > 0),
      ({ file }) => file,
    ),
  ].map(([file, all]) => {
    const [{ sources, why }] = all as [Dependence];
    return {
      file,
      line: 1,
      reason: `${listSome(sources, 3)} changed, and ${why}`,
      sources: unique(all.flatMap((one) => one.sources)),
    };
  });
}
