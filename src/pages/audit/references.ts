import { posix } from "node:path";
import type { Claims } from "../read/claims.js";
import { PAGE_FILE } from "../site/page-kind.js";

export interface BrokenReference {
  offset: number;
  code: "broken-link" | "missing-path" | "missing-script";
  message: string;
}

const LINK = /(?:\]\(\s*<?|^[ \t]*\[[^\]^]+\]:[ \t]+<?|\b(?:href|src)=["']|`[^`<]*<(?=[^>]+>`_))([^\s"'<>()]+)/dgm;
const stemOf = (path: string): string =>
  posix
    .basename(path)
    .replace(/\.\w+$/, "")
    .replace(/^\d+[-_.]/, "")
    .toLowerCase();

function decoded(link: string): string {
  try {
    return decodeURIComponent(link);
  } catch {
    return link;
  }
}

/** What the repository has, to hold a page's links, paths and scripts against. */
export class Inventory {
  private readonly paths = new Set<string>();
  private readonly names = new Set<string>();
  private readonly endings = new Set<string>();

  /** `scripts` is undefined when there is no package.json. `isIgnored` is for what a build or the reader creates. */
  constructor(
    files: readonly string[],
    private readonly scripts: ReadonlySet<string> | undefined,
    private readonly isIgnored: (path: string) => boolean,
  ) {
    for (const file of files) {
      const steps = file.normalize().split("/");
      for (let i = 0; i < steps.length; i++) {
        this.paths.add(steps.slice(0, i + 1).join("/"));
        this.endings.add(steps.slice(i).join("/"));
        this.names.add(stemOf(steps[i] as string));
      }
    }
  }

  private isBrokenLink(file: string, link: string): boolean {
    const target = decoded(link.replace(/[?#].*/, "")).normalize();
    if (target === "" || /^(\w[\w+.-]*:|\/|[@~$%{]|www\.)|[{}*]/.test(target)) return false;
    const path = posix.join(posix.dirname(file), target).replace(/\/$/, "");
    if (path === "." || path.startsWith("../") || this.paths.has(path)) return false;
    // Without an extension it is a route, which the site may map from a page of that name anywhere.
    if (!/\.[a-z]\w{0,4}$/i.test(target) || /\.html?$/.test(target))
      return !/^\.+$/.test(posix.basename(target)) && !this.names.has(stemOf(target)) && !this.isIgnored(path);
    // Docusaurus and MkDocs also look from the docs' root.
    const isFromRoot =
      !target.startsWith(".") &&
      (PAGE_FILE.test(target) ? this.endings.has(target) : this.endings.has(posix.basename(target)));
    return !isFromRoot && !this.isIgnored(path);
  }

  /** A path counts as this repository's when its first two folders are. Anything shorter may be the reader's own. */
  private isMissingPath(text: string): boolean {
    const path = text.replace(/^\.\/|\/$/g, "");
    const steps = path.split("/");
    const isOurs =
      /^[\w.-]+(\/[\w.-]+)+\.[a-z]\w*$/i.test(path) &&
      this.paths.has(steps.slice(0, Math.min(2, steps.length - 1)).join("/"));
    return isOurs && !/\b(my|your|foo|example)/i.test(path) && !this.endings.has(path) && !this.isIgnored(path);
  }

  /** Whether some commands have made, or gone to, a project of the reader's own. */
  private isElsewhere(commands: string): boolean {
    const folder = [...commands.matchAll(/\bcd +([\w.-]+)/g)].at(-1)?.[1];
    const isCloned = /\bgit clone\b/.test(commands);
    return (
      /\b(create-[\w-]+|npm (create|init))\b/.test(commands) ||
      (!isCloned && folder !== undefined && !this.endings.has(folder))
    );
  }

  brokenIn(file: string, { text, blocks }: Claims): BrokenReference[] {
    return blocks.flatMap((block) => {
      const source = text.slice(block.start, block.end);
      const scripts = [...source.matchAll(/(?<=\bnpm run(?:-script)? )[\w][\w:.-]*\w(?![\w:.<{*-])/g)].filter(
        ({ 0: name, index }) => this.scripts && !this.scripts.has(name) && !this.isElsewhere(source.slice(0, index)),
      );
      const isProse = block.kind !== "code" && block.kind !== "front-matter";
      const uncoded = source.replace(/(`+)[^`]+\1(?!_)/g, (span) => " ".repeat(span.length));
      const links = isProse
        ? [...uncoded.matchAll(LINK)].filter(({ 1: link = "" }) => this.isBrokenLink(file, link))
        : [];
      const isToCreate = /\b(creat|add|new|save|generat|writ)/i.test(source);
      const paths =
        isProse && !isToCreate
          ? [...source.matchAll(/(?<=`)[^`\s]+(?=`)/g)].filter(({ 0: path }) => this.isMissingPath(path))
          : [];
      return [
        ...links.map(
          (match): BrokenReference => ({
            offset: block.start + (match.indices?.[1]?.[0] ?? 0),
            code: "broken-link",
            message: `The link to ${match[1]} leads nowhere`,
          }),
        ),
        ...paths.map(
          ({ index, 0: path }): BrokenReference => ({
            offset: block.start + index,
            code: "missing-path",
            message: `There is no ${path} in the repository`,
          }),
        ),
        ...scripts.map(
          ({ index, 0: name }): BrokenReference => ({
            offset: block.start + index,
            code: "missing-script",
            message: `No package.json has a script ${name}`,
          }),
        ),
      ];
    });
  }
}
