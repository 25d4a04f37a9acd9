import { posix } from "node:path";
import { parse } from "jsonc-parser";
import { decode } from "../support/encoding.js";
import type { Files } from "../support/files.js";
import { matchesOf } from "../support/text.js";
import { cached, isRecord, once, own, ownText, unique } from "../support/values.js";

const MAX_SOURCE_BYTES = 500_000;
const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*["']([^"'\r\n]+)["']/g;
const PASSED_ON = /\b(?:export\b[^;"'=()]{0,400}?\bfrom|exports[\w.]*\s*=\s*require\s*\()\s*["']([^"'\r\n]+)["']/g;
const ENDINGS = ["ts", "tsx", "js", "jsx", "mts", "mjs", "cts", "cjs"];

/** Which JavaScript and TypeScript files import which, read from their text as each is asked about. */
export class Imports {
  private readonly sources: Set<string>;
  private readonly texts = new Map<string, string>();
  private readonly direct = new Map<string, string[]>();

  constructor(
    private readonly files: Files,
    private readonly paths: readonly string[],
    sources: readonly string[],
  ) {
    this.sources = new Set(sources);
  }

  /** Import aliases from every tsconfig, as paths from the root. */
  readonly aliases = once((): Record<string, string[]> => {
    const aliases = new Map<string, string[]>();
    for (const path of this.paths.filter((one) => /(^|\/)[jt]sconfig[\w.]*\.json$/.test(one))) {
      const options = own(parse(this.textOf(path)), "compilerOptions");
      const [base, named] = [ownText(options, "baseUrl"), own(options, "paths")];
      const given = { ...(base !== undefined && { "*": ["*"] }), ...(isRecord(named) && named) };
      for (const [alias, targets] of Object.entries(given)) {
        cached(aliases, alias, () => []).push(
          ...[targets].flat().map((target) => posix.join("/", posix.dirname(path), base ?? ".", String(target))),
        );
      }
    }
    return Object.fromEntries(aliases);
  });

  /** Empty for a file that is too large, or that a link leads out of the project to. */
  textOf(path: string): string {
    return cached(this.texts, path, () => {
      const bytes = this.files.contains(path) ? (this.files.peek ?? this.files.read)(path) : undefined;
      return bytes && bytes.length < MAX_SOURCE_BYTES ? decode(bytes).text : "";
    });
  }

  private placesOf(from: string, specifier: string): string[] {
    if (specifier.startsWith(".")) return [posix.join(posix.dirname(from), specifier)];
    const places = Object.entries(this.aliases()).flatMap(([alias, targets]) => {
      const [start = "", end] = alias.split("*");
      if (end === undefined ? specifier !== alias : !specifier.startsWith(start)) return [];
      return targets.map((target) => target.slice(1).replace("*", () => specifier.slice(start.length)));
    });
    // Each package of a workspace may have the same alias, and means its own.
    const shared = (place: string): number => place.split("/").findIndex((step, i) => step !== from.split("/")[i]);
    return places.sort((a, b) => shared(b) - shared(a));
  }

  private resolve(from: string, specifier: string): string | undefined {
    for (const place of this.placesOf(from, specifier)) {
      const stems = [place.replace(/\.[cm]?jsx?$/, ""), posix.join(place, "index")];
      const names = [place, ...stems.flatMap((stem) => ENDINGS.map((ending) => `${stem}.${ending}`))];
      const found = names.find((name) => this.sources.has(name));
      if (found) return found;
    }
    return undefined;
  }

  private named(path: string, pattern: RegExp): string[] {
    return unique(matchesOf(pattern, this.textOf(path)).flatMap(([, name = ""]) => this.resolve(path, name) ?? []));
  }

  of(path: string): string[] {
    return cached(this.direct, path, () => this.named(path, SPECIFIER));
  }

  /** The files, with all that they import, however indirectly. */
  behind(paths: Iterable<string>): string[] {
    const found = new Set(paths);
    for (const path of found) for (const imported of this.of(path)) found.add(imported);
    return [...found];
  }

  /** The files that declare what these import: the imported ones, and those whose exports they pass on. */
  declaring(paths: readonly string[]): string[] {
    const found = new Set(paths.flatMap((path) => this.of(path)));
    for (const path of found) for (const inner of this.named(path, PASSED_ON)) found.add(inner);
    return [...found];
  }
}
