import type { Decoded } from "../support/encoding.js";

/** Each is a key of the config, and a row of the table in `kinds.ts`. */
export const KIND_NAMES = ["openapi", "graphql"] as const;
export type KindName = (typeof KIND_NAMES)[number];

export interface SpecFile {
  file: string;
  saved: Decoded;
}

/** A loaded contract. Only its kind's folder knows what else it holds. */
export interface Spec {
  kind: KindName;
  parts: readonly SpecFile[];
}

export function filesOf(spec: Spec): string[] {
  return spec.parts.map((part) => part.file);
}

export function isSameText({ parts: ours }: Spec, { parts: theirs }: Spec): boolean {
  return ours.length === theirs.length && ours.every((part, i) => part.saved.text === theirs[i]?.saved.text);
}
