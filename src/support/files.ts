import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { errorCode, messageOf, UserError } from "./errors.js";

/** A read-only view of a folder, on disk or at a commit. Paths are relative to the folder and use `/`. */
export interface Files {
  /** Undefined when there is no such file. */
  read(path: string): Buffer | undefined;
  /** As `read`, for bytes that are used at once: the next call may overwrite them. */
  peek?(path: string): Buffer | undefined;
  /** Every file under a folder; empty when there is no such folder. */
  list(folder: string): string[];
  /** Whether the path, with links followed, stays inside what this view may show. */
  contains(path: string): boolean;
}

export const MAX_FILE_BYTES = 128 * 1024 * 1024;
const NEVER_LISTED = new Set([".git", "node_modules", ".docdrift", ".venv"]);

export function toPosix(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

export function tooLarge(path: string): UserError {
  return new UserError(
    `${path} is larger than the limit of ${MAX_FILE_BYTES / 1024 / 1024} MB.`,
    "Check that this is the right file, or split it.",
  );
}

const isAbsent = (error: unknown): boolean => ["ENOENT", "ENOTDIR", "EISDIR"].includes(errorCode(error) ?? "");

const SMALL = Buffer.allocUnsafe(64 * 1024);

/** A small file's bytes are only good until the next call: a buffer apiece is slow for thousands of pages. */
function readWithinLimit(full: string, path: string): Buffer {
  const handle = openSync(full, "r");
  try {
    let size = 0;
    for (let more = 1; more > 0 && size < SMALL.length; size += more)
      more = readSync(handle, SMALL, size, SMALL.length - size, null);
    if (size < SMALL.length) return SMALL.subarray(0, size);
    const stats = fstatSync(handle);
    if (stats.size > MAX_FILE_BYTES) throw tooLarge(path);
    // A pipe cannot be read from its start again.
    return stats.isFile() ? readFileSync(full) : Buffer.concat([SMALL, readFileSync(handle)]);
  } finally {
    closeSync(handle);
  }
}

/** Files under `base` on disk. `contains` holds for what lies inside one of `roots`. */
export function diskFiles(base: string, roots: readonly string[] = [base]): Files {
  const allowed = roots.flatMap((root) => [root, realPath(root)]);
  const list = (folder: string): string[] => {
    const prefix = folder === "." || folder === "" ? "" : `${folder.replace(/\/$/, "")}/`;
    try {
      return readdirSync(resolve(base, folder), { withFileTypes: true }).flatMap((entry) => {
        if (NEVER_LISTED.has(entry.name)) return [];
        if (entry.isDirectory()) return list(prefix + entry.name);
        return entry.isFile() || statSync(join(resolve(base, folder), entry.name), { throwIfNoEntry: false })?.isFile()
          ? [prefix + entry.name]
          : [];
      });
    } catch (error) {
      if (isAbsent(error)) return [];
      throw new UserError(`Cannot list ${folder}: ${messageOf(error)}`, "Check the folder's permissions.");
    }
  };
  const peek = (path: string): Buffer | undefined => {
    try {
      return readWithinLimit(resolve(base, path), path);
    } catch (error) {
      if (isAbsent(error)) return undefined;
      if (error instanceof UserError) throw error;
      throw new UserError(`Cannot read ${path}: ${messageOf(error)}`, "Check the file's permissions.");
    }
  };
  return {
    peek,
    read(path) {
      const bytes = peek(path);
      return bytes?.buffer === SMALL.buffer ? Buffer.from(bytes) : bytes;
    },
    list: (folder) => list(folder).sort(),
    contains: (path) => allowed.some((root) => isInside(root, realPath(resolve(base, path)))),
  };
}

/** `base` as it would be after `changes`; undefined content deletes a file. */
export function overlay(base: Files, changes: ReadonlyMap<string, Buffer | undefined>): Files {
  return {
    read: (path) => (changes.has(path) ? changes.get(path) : base.read(path)),
    list(folder) {
      const added = [...changes.keys()].filter((path) => folder === "." || path.startsWith(`${folder}/`));
      return [...new Set([...base.list(folder), ...added])].filter((p) => !changes.has(p) || changes.get(p)).sort();
    },
    contains: (path) => base.contains(path),
  };
}
