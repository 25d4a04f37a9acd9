import { posix } from "node:path";
import { groupBy } from "../../support/values.js";

/** A link that no file of the repository answers: another site's, or one that a template fills in. */
export const isOutward = (path: string): boolean => /^(\w[\w+.-]*:|\/\/|www\.)|[{}*]/.test(path);

/** The steps of a page's address: no ending, no `index`, no number that only orders it, no `(group)` folder. */
export function stepsOf(path: string): string[] {
  return path
    .normalize()
    .replace(/\.(mdx?|markdown|mdoc|rst|html?)$/i, "")
    .replace(/(^|\/)(_?index|readme)$/i, "")
    .split("/")
    .filter((step) => !/^(\.*|\(.*\))$/.test(step))
    .map((step) => step.replace(/^\d+[-_.]/, "").toLowerCase());
}

/** Finds the page that a link means, whether it is written as a file's path or as a site's address. */
export class Addresses {
  private readonly paths: Set<string>;
  private readonly byName: Map<string | undefined, { path: string; steps: string[] }[]>;

  constructor(paths: readonly string[]) {
    this.paths = new Set(paths);
    this.byName = groupBy(
      paths.map((path) => ({ path, steps: stepsOf(path) })),
      ({ steps }) => steps.at(-1),
    );
  }

  /** Undefined when it is no page, or may be one of several. */
  pageAt(from: string, link: string): string | undefined {
    if (link === "") return from;
    if (isOutward(link)) return undefined;
    const beside = posix.join(posix.dirname(from), link);
    if (!link.startsWith("/") && this.paths.has(beside)) return beside;
    // A site may serve `a/b.md` as `a/b/`, and links then start one folder deeper.
    const readings = link.startsWith("/") ? [] : [beside, posix.join(from.replace(/\.\w+$/, ""), link)];
    for (const steps of readings.map(stepsOf)) {
      const exact = this.byName.get(steps.at(-1))?.find((page) => page.steps.join("/") === steps.join("/"));
      if (exact) return exact.path;
    }
    const steps = stepsOf(link);
    // The address may lack the docs' folder, and may have the site's base path in its place.
    for (const ending of [steps, steps.slice(1), steps.slice(2)].filter(({ length }) => length > 0)) {
      const [page, rival] = (this.byName.get(steps.at(-1)) ?? []).filter(
        (one) => one.steps.slice(-ending.length).join("/") === ending.join("/"),
      );
      if (page) return rival ? undefined : page.path;
    }
    return undefined;
  }
}
