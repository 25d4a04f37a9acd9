import { UserError } from "../support/errors.js";
import { tail } from "../support/text.js";
import type { Git } from "./git.js";
import { isSha, isShallow, resolveCommit } from "./repository.js";

const FETCH = ["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules", "--refmap="];

const REFUSALS: [RegExp, string][] = [
  [
    /GH013|GH003|GH006|protected branch/i,
    "A branch rule refuses the push. Let the bot create and force-push this branch, or set another `branchPrefix`.",
  ],
  [
    /workflows?`? (permission|scope)/i,
    "The token may not push changes to workflow files. Use a token with the workflows permission, or update the branch by hand.",
  ],
  [
    /cannot lock ref .* exists; cannot create|directory file conflict/i,
    "Another branch's name starts with this one's. Delete it, or set another `branchPrefix`.",
  ],
  [
    /403|401|denied|Authentication|could not read Username/i,
    "Give the token write access to the repository's contents (`contents: write`).",
  ],
];

/** The `origin` remote. Fetching adds objects and moves no ref of the user's. */
export class Remote {
  private readonly git: Git;

  /** The token goes to git in its environment, for that server only, and is never written to disk. */
  constructor(git: Git, access?: { serverUrl: string; token: string }) {
    const key = `http.${access?.serverUrl}/.extraheader`;
    const header = `Authorization: Basic ${Buffer.from(`x-access-token:${access?.token}`).toString("base64")}`;
    const n = Number(git.inherited.GIT_CONFIG_COUNT ?? 0);
    // The empty value first clears a header that actions/checkout may have stored; two would be refused.
    const settings = {
      [`GIT_CONFIG_KEY_${n}`]: key,
      [`GIT_CONFIG_VALUE_${n}`]: "",
      [`GIT_CONFIG_KEY_${n + 1}`]: key,
      [`GIT_CONFIG_VALUE_${n + 1}`]: header,
    };
    this.git = access ? git.with({ ...settings, GIT_CONFIG_COUNT: `${n + 2}` }) : git;
  }

  url(): string | undefined {
    return this.git.askOnce(["config", "--get", "remote.origin.url"]);
  }

  /** The commit a branch is at, fetched; undefined when there is no such branch. */
  tip(branch: string): string | undefined {
    const ref = `refs/heads/${branch}`;
    const { status, stdout, stderr } = this.git.attempt(["ls-remote", "origin", ref]);
    if (status !== 0)
      throw new UserError(
        `Cannot reach the origin remote:\n${tail(stderr, 5)}`,
        "Check `git remote -v` and the token's access.",
      );
    const sha = stdout
      .toString()
      .split("\n")
      .find((line) => line.endsWith(`\t${ref}`))
      ?.split("\t")[0];
    if (sha && !this.fetchCommit(sha)) this.git.text([...FETCH, "origin", ref]);
    return sha;
  }

  /** Whether the commit is here now. */
  fetchCommit(sha: string): boolean {
    if (isSha(sha) && !resolveCommit(this.git, sha) && this.url()) this.git.attempt([...FETCH, "origin", sha]);
    return resolveCommit(this.git, sha) !== undefined;
  }

  /** Fetches more of a shallow clone's history until `isEnough`. */
  deepenUntil(head: string, isEnough: () => boolean): boolean {
    for (const more of ["--deepen=50", "--deepen=1000", "--unshallow"]) {
      if (isEnough()) return true;
      if (!isShallow(this.git) || !this.url()) return false;
      if (this.git.attempt([...FETCH, more, "origin", head]).status !== 0) this.git.attempt([...FETCH, more, "origin"]);
      this.git.forgetAnswers();
    }
    return isEnough();
  }

  /** Pushes with a lease. False when the branch is no longer at `expected`. */
  push(branch: string, commit: string, expected: string | undefined): boolean {
    const ref = `refs/heads/${branch}`;
    const args = [
      "push",
      "--porcelain",
      "--no-verify",
      "--no-follow-tags",
      `--force-with-lease=${ref}:${expected ?? ""}`,
      "origin",
      `${commit}:${ref}`,
    ];
    const { status, stdout, stderr } = this.git.attempt(args);
    if (status === 0) return true;
    const now = this.tip(branch);
    if (now !== expected) return now === commit;
    const output = `${stderr}\n${stdout}`;
    const advice =
      REFUSALS.find(([pattern]) => pattern.test(output))?.[1] ?? "Check that the token may push to this repository.";
    throw new UserError(`The push to ${branch} was refused:\n${tail(output, 8)}`, advice);
  }
}
