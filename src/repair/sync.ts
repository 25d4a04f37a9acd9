import { relative, resolve } from "node:path";
import { syncSpec } from "../contract/sync.js";
import { type Contract, compareVersions } from "../detect/contracts.js";
import { type Project, sourceOf } from "../project/project.js";
import type { Question } from "../report/result.js";
import { UserError } from "../support/errors.js";
import { diskFiles, realPath, toPosix } from "../support/files.js";
import { count, listSome } from "../support/text.js";
import type { Draft } from "./draft.js";

/** Brings each published spec in line with the code's, in the draft. */
export async function syncSpecs(
  project: Project,
  draft: Draft,
  contracts: Contract[],
): Promise<{ files: string[]; questions: Question[] }> {
  const { folder } = draft.scratch;
  const source = sourceOf(project, diskFiles(folder));
  const questions: Question[] = [];
  for (const { config, old, now, changes, ignored } of contracts.filter((contract) => contract.changes.length > 0)) {
    const { files, overwritten } = await syncSpec({
      ...{ location: config.published, source, published: old, generated: now, changes, ignored },
      compare: (published) => compareVersions(project, config, [published, now], new Set()),
    });
    for (const [file, content] of files) {
      if (!source.files.contains(file) || /^https?:/.test(file)) {
        throw new UserError(
          `Syncing ${config.published} would change ${file}, which is outside the repository.`,
          "Update that file by hand.",
        );
      }
      // Where the spec is a link, the file behind it is what changes.
      draft.specFiles.add(toPosix(relative(folder, realPath(resolve(folder, file)))));
      draft.scratch.write(file, content);
    }
    if (overwritten.length === 0) continue;
    const what = listSome(
      overwritten.map(({ message }) => message),
      3,
    );
    const text = `The sync could not leave ${count(overwritten.length, "ignored part")} as published (${what}). Should that be put back?`;
    questions.push({ file: config.published, text });
  }
  return { files: draft.accept("tool"), questions };
}
