import { posix } from "node:path";
import { type Files, MAX_FILE_BYTES, tooLarge } from "../support/files.js";
import type { Git } from "./git.js";

export interface TreeEntry {
  mode: string;
  blob: string;
}

export const LINK_MODE = "120000";
export const SUBMODULE_MODE = "160000";

export function entriesOf(git: Git, tree: string): Map<string, TreeEntry> {
  return new Map(
    git.fields(["ls-tree", "-r", "-z", "--full-tree", tree]).map((line) => {
      const [mode = "", , blob = ""] = line.slice(0, line.indexOf("\t")).split(" ");
      return [line.slice(line.indexOf("\t") + 1), { mode, blob }];
    }),
  );
}

/** The files of a commit, seen from `folder` of the repository. Links inside the repository are followed. */
export function commitFiles(git: Git, commit: string, folder = "."): Files {
  const inRepository = (path: string): string => posix.join(folder, path);
  const contains = (path: string): boolean => !posix.isAbsolute(path) && !/^\.\.(\/|$)/.test(inRepository(path));
  let entries: string[] | undefined;
  return {
    read(path) {
      if (!contains(path) || path.includes("\n")) return undefined;
      const output = git.bytes(["cat-file", "--batch", "--follow-symlinks"], {
        input: `${commit}:${inRepository(path)}\n`,
      });
      const headerEnd = output.indexOf("\n");
      const size = /^\w+ blob (\d+)$/.exec(output.subarray(0, headerEnd).toString())?.[1];
      if (Number(size) > MAX_FILE_BYTES) throw tooLarge(path);
      return size === undefined ? undefined : output.subarray(headerEnd + 1, headerEnd + 1 + Number(size));
    },
    list(inner) {
      entries ??= [...entriesOf(git, commit)].filter(([, { mode }]) => mode !== SUBMODULE_MODE).map(([path]) => path);
      const start = inRepository(inner);
      return entries
        .filter((path) => start === "." || path.startsWith(`${start}/`))
        .map((path) => posix.relative(`/${folder}`, `/${path}`));
    },
    contains,
  };
}
