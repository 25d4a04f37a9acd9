import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { filesOf } from "../contract/spec.js";
import { mapCode } from "../detect/code-map.js";
import { readWorkingTree } from "../detect/working-tree.js";
import { pathObjection } from "../policy/guard.js";
import { type Project, repositoryPath, shownPath } from "../project/project.js";
import { pathRules } from "../repair/path-rules.js";
import { pathMatcher } from "../support/globs.js";
import { groupBy, unique } from "../support/values.js";

interface Answer {
  yes: boolean;
  why: string;
}

export interface Explanation {
  path: string;
  exists: boolean;
  read: Answer;
  editable: Answer;
  needsReview: boolean;
  operations: string[];
  /** For a page: the code whose changes make it a lead. */
  impactedBy: { sources: string[]; why: string }[];
  /** For code: the pages that its changes make leads. */
  impacts: { page: string; why: string }[];
}

/** `docdrift explain`. It goes by the published specs, and runs no command. */
export async function explainPath(project: Project, given: string): Promise<Explanation> {
  const { config } = project;
  const path = repositoryPath(project, given);
  const tree = await readWorkingTree(project, { export: false });
  const { site } = tree;
  const map = await mapCode(project, site, () => tree.paths, tree.specs, { sources: [path], page: path });
  const specFiles = new Set(tree.specs.flatMap(filesOf));
  const rules = pathRules(config, site, specFiles, (file) => site.text(file));
  const [notRead, notEditable] = [site.whyNot(path), pathObjection(path, "agent", rules)];
  const exists = existsSync(resolve(project.root, path));
  const byTools = pathObjection(path, "tool", rules)
    ? ""
    : `; only ${specFiles.has(path) ? "the spec sync" : "regenerate and verification commands"} may change it`;
  const isBarredAsNew = !exists && !config.policy.allowNewFiles;
  const dependences = map.dependences.filter(({ isHandler }) => !isHandler);
  const show = (file: string): string => shownPath(project, file);
  return {
    path: show(path),
    exists,
    read: {
      yes: !notRead,
      why: notRead ?? (exists ? "it is a hand-written page in docsite" : "a page at this path would be in docsite"),
    },
    editable: {
      yes: !notEditable && !isBarredAsNew,
      why: notEditable
        ? notEditable + byTools
        : isBarredAsNew
          ? "it does not exist, and policy.allowNewFiles is off"
          : "it is a hand-written page in the allowlist",
    },
    needsReview: pathMatcher(config.requireHumanReview)(path),
    operations: map.mentions.get(path)?.map(({ operation }) => operation) ?? [],
    impactedBy: dependences
      .filter(({ file, sources }) => file === path && sources.length > 0)
      .map(({ sources, why }) => ({ sources: sources.map(show), why })),
    impacts: [
      ...groupBy(
        dependences.filter(({ sources }) => pathMatcher(sources)(path)),
        ({ file }) => file,
      ),
    ].map(([file, all]) => ({ page: show(file), why: unique(all.map(({ why }) => why))[0] ?? "" })),
  };
}
