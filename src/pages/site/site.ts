import { decode } from "../../support/encoding.js";
import type { Files } from "../../support/files.js";
import { expand } from "../../support/globs.js";
import { unique } from "../../support/values.js";
import { PageKinds, type PageRules } from "./page-kind.js";

/** The doc pages of a project, read on demand. */
export class Site {
  readonly kinds: PageKinds;

  constructor(
    readonly files: Files,
    private readonly rules: PageRules,
  ) {
    this.kinds = new PageKinds(rules);
  }

  /** Pages by their path alone; some may still turn out to be generated. */
  paths(): string[] {
    const named = this.rules.docsite
      .filter((pattern) => !pattern.startsWith("!"))
      .flatMap((pattern) => expand(this.files, pattern));
    return unique(named)
      .filter((path) => !this.kinds.whyNotByPath(path))
      .sort();
  }

  /** Empty for a file that is missing, or that a link leads out of the project to. */
  text(path: string): string {
    const bytes = this.files.contains(path) ? (this.files.peek ?? this.files.read)(path) : undefined;
    return bytes ? decode(bytes).text : "";
  }

  whyNot(path: string): string | undefined {
    return this.kinds.whyNotByPath(path) ?? this.kinds.whyNot(path, this.text(path));
  }

  /** The entries of `docsite` that name nothing. */
  missing(): string[] {
    return this.rules.docsite.filter((pattern) => !pattern.startsWith("!") && expand(this.files, pattern).length === 0);
  }
}
