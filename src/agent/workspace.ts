import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { isSecretFile, type Redact } from "../evidence/redact.js";
import { type Decoded, decode, encode } from "../support/encoding.js";
import { diskFiles, realPath } from "../support/files.js";
import { pathMatcher } from "../support/globs.js";
import { clip, lineEndOf, splitLines, withLineEnds } from "../support/text.js";

/** A refusal that the agent is told of, so that it can try something else. */
export class ToolError extends Error {}

export interface WorkspaceOptions {
  folder: string;
  /** The files that are part of the checkout. Ignored and linked-in ones are not. */
  files: readonly string[];
  redact: Redact;
  /** Why the agent may not write to a path, if so. The guard checks the real diff again later. */
  whyNotWritable(path: string): string | undefined;
  /** Undoes all of the agent's edits. */
  reset(): void;
}

const MAX_LINES = 400;
const MAX_OUTPUT = 24_000;
const MAX_MATCHES = 60;
const MAX_SEARCHED_BYTES = 20_000_000;

/** The checkout as an agent may see and change it. */
export class Workspace {
  /** Writes that were refused, by path. */
  readonly refused = new Map<string, string>();
  private readonly readable: Set<string>;

  constructor(private readonly options: WorkspaceOptions) {
    this.readable = new Set(options.files.filter((path) => !isSecretFile(path)));
  }

  reset(): void {
    this.options.reset();
  }

  /** No step of the way may be a link: one could lead to `.env`, or out of the checkout. */
  private isPlain(path: string): boolean {
    const full = join(this.options.folder, path);
    const stat = lstatSync(full, { throwIfNoEntry: false });
    return stat ? !stat.isSymbolicLink() && realPath(full) === full : this.isPlain(posix.dirname(path));
  }

  private load(given: string): Decoded {
    const path = tidy(given);
    const bytes = this.readable.has(path) && this.isPlain(path) ? diskFiles(this.options.folder).read(path) : undefined;
    if (!bytes) throw new ToolError(`${path} is not a file that you may read. Paths start at the repository's root.`);
    const saved = decode(bytes);
    if (saved.text.includes("\0")) throw new ToolError(`${path} is not text.`);
    return saved;
  }

  text(path: string): string {
    return withLineEnds(this.options.redact(this.load(path).text), "\n");
  }

  read(path: string, from = 1, to = from + MAX_LINES - 1): string {
    const lines = splitLines(this.text(path));
    let output = "";
    let line = Math.max(1, from);
    for (; line <= Math.min(to, lines.length, from + MAX_LINES - 1) && output.length < MAX_OUTPUT; line++) {
      output += `${line}\t${clip(lines[line - 1] ?? "", 2000)}\n`;
    }
    return line <= lines.length ? `${output}[${lines.length} lines in all]` : output;
  }

  search(text: string, within: string | undefined): string {
    const isWanted = within ? pathMatcher([within]) : (): boolean => true;
    const matches: string[] = [];
    for (const path of [...this.readable].filter((one) => isWanted(one) && this.isPlain(one))) {
      const stat = lstatSync(join(this.options.folder, path), { throwIfNoEntry: false });
      const raw =
        stat?.isFile() && stat.size < MAX_SEARCHED_BYTES
          ? decode(diskFiles(this.options.folder).read(path) as Buffer).text
          : "";
      if (raw.includes("\0") || !raw.toLowerCase().includes(text.toLowerCase())) continue;
      // Matched after redaction, so that a secret cannot be guessed letter by letter.
      splitLines(this.options.redact(raw)).forEach((line, i) => {
        const at = line.toLowerCase().indexOf(text.toLowerCase());
        if (at >= 0) matches.push(`${path}:${i + 1}: ${clip(line.slice(Math.max(0, at - 80)).trim(), 200)}`);
      });
      if (matches.length > MAX_MATCHES)
        return `${matches.slice(0, MAX_MATCHES).join("\n")}\n[more matches; narrow the search]`;
    }
    return matches.join("\n") || "No match.";
  }

  private requireWritable(path: string): void {
    const isInside = !posix.isAbsolute(path) && !/^\.\.(\/|$)|^[a-z]:/i.test(path);
    const reason =
      isInside && this.isPlain(path) ? this.options.whyNotWritable(path) : "it is outside the checkout, or a link";
    if (!reason) return;
    this.refused.set(path, reason);
    throw new ToolError(`You may not edit ${path}: ${reason}.`);
  }

  /** Replaces one exact passage, keeping the page's encoding and line ends. An empty `find` makes a new page. */
  edit(given: string, find: string, replace: string): string {
    const path = tidy(given);
    this.requireWritable(path);
    const full = join(this.options.folder, path);
    if (find === "") {
      if (lstatSync(full, { throwIfNoEntry: false }))
        throw new ToolError(`${path} exists; give the passage to replace.`);
      mkdirSync(dirname(full), { recursive: true });
      writeFileSync(full, replace);
      this.readable.add(path);
      return `Created ${path}.`;
    }
    const saved = this.load(path);
    const spelled = (text: string): string => withLineEnds(text, lineEndOf(saved.text));
    const [before = "", ...rest] = saved.text.split(spelled(find));
    if (rest.length === 0)
      throw new ToolError(
        `That passage is not in ${path}. Copy it exactly, without line numbers, and leave out anything shown as [redacted].`,
      );
    if (rest.length > 1)
      throw new ToolError(`That passage occurs ${rest.length} times in ${path}. Include more of the text around it.`);
    const bytes = encode(before + spelled(replace) + rest[0], saved);
    if (!bytes) throw new ToolError(`${path} is saved in a legacy code page that lacks some of those characters.`);
    writeFileSync(full, bytes);
    return `Edited ${path}.`;
  }
}

export const tidy = (path: string): string => posix.normalize(path.replaceAll("\\", "/"));
