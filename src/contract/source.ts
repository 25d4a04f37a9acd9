import type { Files } from "../support/files.js";

/** Where a spec and the files it refers to come from. */
export interface Source {
  files: Files;
  /** Undefined when the server has no such document. */
  download(url: string): Promise<Buffer | undefined>;
  /** Whether a `$ref` may leave the project or reach the network. */
  allowExternalRefs: boolean;
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}
