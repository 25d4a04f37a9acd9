import { posix } from "node:path";
import { parse } from "yaml";
import { findRoutes, MAX_SOURCES } from "../code/find-routes.js";
import { type MatchedRoutes, matchRoutes } from "../code/handlers.js";
import { type Dependence, dependencesOf, type PageTies } from "../code/impacts.js";
import type { Spec } from "../contract/spec.js";
import { workingFiles } from "../git/repository.js";
import type { Mentioned } from "../pages/resolve/mentioned.js";
import { frontMatterOf } from "../pages/site/page-kind.js";
import type { Site } from "../pages/site/site.js";
import type { Project } from "../project/project.js";
import { messageOf } from "../support/errors.js";
import { count } from "../support/text.js";
import { own } from "../support/values.js";

/** How the code, the contract and the pages hang together. */
export interface CodeMap extends MatchedRoutes {
  dependences: Dependence[];
  /** The operations that each page mentions; empty unless they were needed. */
  mentions: Map<string, Mentioned[]>;
}

export interface CodeMapOptions {
  /** Reading the code takes seconds, so it is only done when asked for. */
  withRoutes: boolean;
  withMentions: boolean;
}

/** The files of the checkout that a site is in. */
export function filesAround({ git }: Project, site: Site, isOwnCheckout: boolean): string[] {
  return git && isOwnCheckout ? workingFiles(git) : site.files.list(".");
}

/** `covers:` starts at the config's folder, or with `./` and `../` at the page's. */
function coversOf({ config }: Project, file: string, text: string): string[] {
  const front = /^covers:.*(\r?\n[ \t-].*)*/m.exec(frontMatterOf(text))?.[0];
  try {
    const paths = front ? [own(parse(front), "covers")].flat().filter((one) => typeof one === "string") : [];
    return paths.map((path) => posix.join(/^\.\.?\//.test(path) ? posix.dirname(file) : config.folder, path));
  } catch {
    // An unquoted glob is not YAML, but it is plain what it means.
    return (front?.slice("covers:".length).match(/[\w*.][^\s,[\]"']*/g) ?? []).map((path) =>
      posix.join(config.folder, path),
    );
  }
}

async function routesIn(
  project: Project,
  site: Site,
  paths: string[],
): Promise<Awaited<ReturnType<typeof findRoutes>>> {
  try {
    const routes = await findRoutes(site.files, paths);
    if (!routes)
      project.ui.warn(`The code was not read for routes: it has more than ${count(MAX_SOURCES, "source file")}.`);
    return routes;
  } catch (error) {
    // Routes only add leads and evidence, so code that cannot be read must not stop the gate.
    project.ui.warn(`The code was not read for routes: ${messageOf(error)}`);
    return undefined;
  }
}

export async function mapCode(
  project: Project,
  site: Site,
  paths: () => string[],
  specs: readonly Spec[],
  options: CodeMapOptions,
): Promise<CodeMap> {
  const [{ resolverOf }, { mentionedIn }] = await Promise.all([
    import("../pages/judge/stale-finder.js"),
    import("../pages/resolve/mentioned.js"),
  ]);
  const resolvers = await Promise.all(specs.map(resolverOf));
  const hasRest = resolvers.some(({ api }) => api.calledBy === "url");
  const routes = options.withRoutes && hasRest ? await routesIn(project, site, paths()) : [];
  const matched = matchRoutes(
    routes ?? [],
    resolvers.map(({ api }) => api),
  );
  const mentions = new Map<string, Mentioned[]>();
  const pages = site.paths().flatMap((file): PageTies[] => {
    const text = site.text(file);
    if (site.kinds.whyNot(file, text)) return [];
    if (options.withMentions || matched.handlers.length > 0) mentions.set(file, mentionedIn(file, text, resolvers));
    return [
      {
        file,
        covers: coversOf(project, file, text),
        operations: mentions.get(file)?.map(({ operation }) => operation) ?? [],
      },
    ];
  });
  return { ...matched, mentions, dependences: dependencesOf(pages, project.config.pathMappings, matched.handlers) };
}
