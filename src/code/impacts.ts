import type { Lead } from "../pages/judge/finding.js";
import { pathMatcher } from "../support/globs.js";
import { listSome } from "../support/text.js";
import { cached, groupBy, unique } from "../support/values.js";
import { wordsOf } from "../support/words.js";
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
  title: string;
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
  /** Nobody declared it: a handler imports the file. */
  isInferred?: boolean;
}

/** A file that more handlers use than this, such as a logger or the database's client, belongs to none of them. */
const MAX_OWNERS = 5;
const USUAL_WORDS = new Set(
  "src lib app apps api doc docs guide guides index common shared util utils server package packages the and".split(
    " ",
  ),
);

function sharedFiles(handlers: readonly Handler[]): Set<string> {
  const users = new Map<string, Set<string>>();
  for (const { operation, imports } of handlers)
    for (const file of imports) cached(users, file, () => new Set()).add(operation);
  const most = Math.min(MAX_OWNERS, Math.max(1, new Set(handlers.map(({ operation }) => operation)).size / 2));
  return new Set([...users].filter(([, { size }]) => size > most).map(([file]) => file));
}

/** The words of a file's name and its folder's. */
const topicsOf = (path: string): string[] =>
  wordsOf(
    path
      .replace(/\.\w+$/, "")
      .split("/")
      .slice(-2)
      .join(" "),
  ).filter((word) => word.length > 2 && !USUAL_WORDS.has(word));

/** As `auth/middleware.ts` and a page called "Authentication" are. */
function areAlike(source: string[], page: string[]): boolean {
  const starts = (word: string, start: string): boolean =>
    word === start || (start.length > 3 && word.startsWith(start));
  return source.some((word) => page.some((other) => starts(word, other) || starts(other, word)));
}

export function dependencesOf(
  pages: readonly PageTies[],
  mappings: readonly { match: string; impacts: string[] }[],
  handlers: readonly Handler[],
): Dependence[] {
  const byOperation = groupBy(handlers, (handler) => handler.operation);
  const matchers = mappings.map(({ match, impacts }) => ({ match, isImpacted: pathMatcher(impacts) }));
  const shared = new Map([...sharedFiles(handlers)].map((file) => [file, topicsOf(file)]));
  const bearingOn = (file: string, title: string, imports: string[]): string[] => {
    const topics = [...topicsOf(file), ...wordsOf(title)];
    return imports.filter((source) => !shared.has(source) || areAlike(shared.get(source) ?? [], topics));
  };
  return pages.flatMap(({ file, covers, operations, title }) => [
    ...matchers
      .filter(({ isImpacted }) => isImpacted(file))
      .map(({ match }) => ({ file, sources: [match], why: `this page is mapped to ${match}` })),
    ...(covers.length > 0 ? [{ file, sources: covers, why: "this page covers that" }] : []),
    ...operations
      .flatMap((operation) => byOperation.get(operation) ?? [])
      .flatMap(({ operation, file: handler, imports }): Dependence[] => [
        {
          file,
          sources: bearingOn(file, title, imports),
          why: `the handler of ${operation} uses that`,
          isInferred: true,
        },
        { file, sources: [handler], why: `it handles ${operation}`, isHandler: true },
      ]),
  ]);
}

/** One impact for each page that depends on a changed file. `explained` are the pages that the contract's change accounts for. */
export function pathImpacts(
  dependences: readonly Dependence[],
  changedFiles: readonly string[],
  explained: ReadonlySet<string> = new Set(),
): Impact[] {
  const hits = dependences
    .filter(({ file, isHandler, isInferred }) => !isHandler && !(isInferred && explained.has(file)))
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
