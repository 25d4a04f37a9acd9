import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onExit } from "../support/cleanup.js";
import { errorCode } from "../support/errors.js";
import { realPath } from "../support/files.js";
import { shortHash } from "../support/hash.js";
import { tempFolder } from "../support/programs.js";
import { entriesOf, SUBMODULE_MODE, type TreeEntry } from "./commit-files.js";
import { linkDependencies } from "./dependencies.js";
import { Git } from "./git.js";

/** A path's entry before and after; undefined where it does not exist. */
export interface TreeChange {
  path: string;
  before: TreeEntry | undefined;
  after: TreeEntry | undefined;
}

// The host is part of the name because containers that share a temporary folder cannot see each other's processes.
const PREFIX = `docdrift-scratch-${shortHash(hostname()).slice(0, 6)}-`;
const WHOLE_TREE = ["-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false", "-c", "submodule.recurse=false"];

const remove = (path: string): void => rmSync(path, { recursive: true, force: true, maxRetries: 3 });

/** Removes what killed runs left behind. */
function sweepScratch(temp: string): void {
  for (const name of readdirSync(temp).filter((one) => one.startsWith(PREFIX))) {
    try {
      process.kill(Number.parseInt(name.slice(PREFIX.length), 10), 0);
    } catch (error) {
      if (errorCode(error) === "ESRCH") remove(join(temp, name));
    }
  }
}

/** Git LFS would download with credentials that a runner does not keep. A clone that has only pointers gets pointers. */
function lfsSettings(repository: Git, commonDir: string): Record<string, string> {
  const hasContent = existsSync(resolve(repository.cwd, commonDir, "lfs/objects"));
  return { [hasContent ? "GIT_LFS_SKIP_DOWNLOAD_ERRORS" : "GIT_LFS_SKIP_SMUDGE"]: "1" };
}

function gitFor(repository: Git, folder: string, index: string): Git {
  const [gitDir = "", commonDir = ""] = repository
    .text(["rev-parse", "--absolute-git-dir", "--git-common-dir"])
    .split("\n");
  const places = { GIT_DIR: gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: index };
  return repository.with({ ...places, ...lfsSettings(repository, commonDir) }, folder);
}

/**
 * A throw-away checkout. It is read through the user's repository with an index of its own, so no branch, worktree or
 * index of theirs changes. The `.git` inside it is only for the commands that run there: it has no remote and no
 * credentials, and nothing that is written to it is ever trusted or run.
 */
export class Scratch {
  readonly folder: string;
  /** For files that must not be part of the checkout. */
  readonly aside: string;
  readonly dispose: () => void;
  private readonly git: Git;
  private readonly excludes: string;

  constructor(
    private readonly repository: Git,
    readonly commit: string,
  ) {
    const temp = tempFolder(repository.inherited);
    sweepScratch(temp);
    this.aside = realPath(mkdtempSync(join(temp, `${PREFIX}${process.pid}-`)));
    this.dispose = onExit(() => remove(this.aside));
    this.folder = join(this.aside, "checkout");
    this.excludes = join(this.aside, "exclude");
    mkdirSync(this.folder);
    this.git = gitFor(repository, this.folder, join(this.aside, "index"));
    this.git.text([...WHOLE_TREE, "read-tree", "--reset", "-u", commit]);
    this.fillSubmodules();
    const linked = linkDependencies(repository, this.folder).map((path) => `/${path.replace(/[*?[\\]/g, "\\$&")}`);
    writeFileSync(this.excludes, [".docdrift/", ...linked, ""].join("\n"));
    this.addOwnRepository();
  }

  private fillSubmodules(): void {
    if (!existsSync(join(this.folder, ".gitmodules"))) return;
    for (const [path, { mode, blob }] of entriesOf(this.repository, this.commit)) {
      const source = join(this.repository.cwd, path);
      if (mode !== SUBMODULE_MODE || !existsSync(join(source, ".git"))) continue;
      const index = join(this.aside, `index-${shortHash(path)}`);
      gitFor(new Git(source, this.repository.inherited), join(this.folder, path), index).text([
        ...WHOLE_TREE,
        "read-tree",
        "--reset",
        "-u",
        blob,
      ]);
    }
  }

  private addOwnRepository(): void {
    const pathOf = (name: string): string =>
      resolve(this.repository.cwd, this.repository.text(["rev-parse", "--git-path", name]));
    const format = this.commit.length > 40 ? ["--object-format=sha256"] : [];
    new Git(this.folder, this.repository.inherited).text(["init", "--quiet", "--template=", ...format]);
    const own = join(this.folder, ".git");
    for (const name of ["objects/info", "info"]) mkdirSync(join(own, name), { recursive: true });
    writeFileSync(join(own, "objects/info/alternates"), `${pathOf("objects")}\n`);
    writeFileSync(join(own, "HEAD"), `${this.commit}\n`);
    copyFileSync(join(this.aside, "index"), join(own, "index"));
    copyFileSync(this.excludes, join(own, "info/exclude"));
    if (existsSync(pathOf("shallow"))) copyFileSync(pathOf("shallow"), join(own, "shallow"));
  }

  write(path: string, content: Buffer): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), content);
  }

  /** The tree that the folder holds now, without ignored files. */
  snapshot(): string {
    // A nested repository without a commit cannot be added; everything else still is.
    this.git.attempt([
      ...WHOLE_TREE,
      "-c",
      `core.excludesFile=${this.excludes}`,
      "-c",
      "core.safecrlf=false",
      "add",
      "--all",
      "--ignore-errors",
    ]);
    return this.git.text(["write-tree"]);
  }

  /** Makes the folder hold `tree` again. Ignored files stay. */
  restore(tree: string): void {
    if (this.snapshot() !== tree) this.git.text([...WHOLE_TREE, "read-tree", "--reset", "-u", tree]);
  }

  changes(from: string, to: string): TreeChange[] {
    const fields = this.git.fields(["diff-tree", "-r", "-z", "--no-renames", from, to]);
    const entry = (mode = "", blob = ""): TreeEntry | undefined => (/^0+$/.test(mode) ? undefined : { mode, blob });
    return Array.from({ length: fields.length / 2 }, (_, i) => {
      const [oldMode, newMode, oldBlob, newBlob] = (fields[2 * i] ?? "").slice(1).split(" ");
      return { path: fields[2 * i + 1] ?? "", before: entry(oldMode, oldBlob), after: entry(newMode, newBlob) };
    });
  }

  /** The tree that results from making `changes` to `base`. */
  treeWith(base: string, changes: readonly TreeChange[]): string {
    const git = this.git.with({ GIT_INDEX_FILE: join(this.aside, "index-for-trees") });
    git.text([...WHOLE_TREE, "read-tree", base]);
    const lines = changes.map(
      ({ path, after }) => `${after?.mode ?? 0} ${after?.blob ?? "0".repeat(this.commit.length)}\t${path}\0`,
    );
    git.text(["update-index", "--replace", "-z", "--index-info"], { input: lines.join("") });
    return git.text(["write-tree"]);
  }

  blob(entry: TreeEntry | undefined): Buffer | undefined {
    return entry && entry.mode !== SUBMODULE_MODE ? this.git.bytes(["cat-file", "blob", entry.blob]) : undefined;
  }

  read(tree: string, path: string): Buffer | undefined {
    const { status, stdout } = this.git.attempt(["cat-file", "blob", `${tree}:${path}`]);
    return status === 0 ? stdout : undefined;
  }

  mentions(tree: string, word: string): boolean {
    return this.git.ask(["grep", "--quiet", "--fixed-strings", "--word-regexp", "-e", word, tree]) !== undefined;
  }

  /** The files that are part of the checkout: not ignored ones, and not what was only linked in. */
  trackedFiles(): string[] {
    return this.git.fields(["ls-files", "-z"]);
  }
}
