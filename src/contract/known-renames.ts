import type { PlacedChange } from "./change.js";

/** A rename that the config declares, or that a version in between showed. */
export interface KnownRename {
  from: string;
  to: string;
  /** A schema, field or operation that holds it. */
  in?: string | undefined;
  /** 1 unless given. */
  confidence?: number;
}

/** A rename below this is a question, and no evidence for another. */
export const CERTAIN = 0.8;

export const isCertainRename = ({ code, confidence = 0 }: PlacedChange): boolean =>
  code.endsWith("-renamed") && confidence >= CERTAIN;

/** A message starts with the label of what changed, and a label with its owners. */
export function isWithin({ message, operations }: PlacedChange, owner: string): boolean {
  return operations.includes(owner) || (message.startsWith(owner) && /[ .:([]/.test(message.charAt(owner.length)));
}

/** The renames from a version to today, given its `step` to the next version and that one's changes `since`. */
export function renamesThrough(step: readonly PlacedChange[], since: readonly PlacedChange[]): KnownRename[] {
  const known = ({
    from = "",
    to = "",
    message,
    confidence = 0,
  }: PlacedChange): KnownRename & { confidence: number } => ({
    from,
    to,
    in: message.split(/ is renamed to | moves to /)[0] ?? "",
    confidence,
  });
  const later = since.filter(isCertainRename);
  const first = step.filter(isCertainRename).map((change) => {
    const rename = known(change);
    const next = later.find(({ oldPlaces }) => oldPlaces.some((place) => change.newPlaces.includes(place)));
    return next
      ? { ...rename, to: next.to ?? "", confidence: Math.min(rename.confidence, next.confidence ?? 0) }
      : rename;
  });
  return [...first, ...later.map(known)];
}
