import type { PlacedChange } from "../../contract/change.js";
import type { Edit } from "../../support/text.js";
import { unique } from "../../support/values.js";
import type { Member } from "../read/json.js";
import type { Mention } from "../resolve/mention.js";
import { CONFIDENCE, whyOf } from "../resolve/mention.js";
import type { Delta } from "./delta.js";

/** What a change means for one mention. Without `code`, it is only a lead. */
export interface Judgement {
  offset: number;
  code?: string | undefined;
  message: string;
  change: PlacedChange;
  confidence: number;
  why?: string;
  /** Its confidence also counts how sure the rename is. */
  fix?: (Edit & { confidence: number }) | undefined;
}

export type MentionOf<K extends Mention["kind"]> = Mention & { kind: K };

/** One page against one change of a contract. */
export interface Judging {
  delta: Delta;
  page: string;
  /** The members of the page's examples that are to be dropped. */
  dropped: ReadonlySet<Member>;
}

/** A finding when the change holds for everything the mention may mean, a lead when only for some. */
export function verdictOn(
  mention: Mention,
  changes: (PlacedChange | undefined)[],
  code: string,
  message?: string,
): Judgement[] {
  const change = changes.find(Boolean);
  if (!change) return [];
  const isSure = changes.every(Boolean) && mention.evidence !== "weak";
  // One changed owner among many is no reason to look.
  if (3 * changes.filter(Boolean).length < changes.length) return [];
  const text = message ?? change.message;
  const said = isSure ? text : `${text}, and this may refer to it`;
  const confidence = CONFIDENCE[mention.evidence];
  return [
    {
      offset: mention.start,
      change,
      confidence,
      code: isSure ? code : undefined,
      message: said,
      why: whyOf(mention),
    },
  ];
}

export function withFix(
  verdicts: Judgement[],
  changes: (PlacedChange | undefined)[],
  fixFor: (to: string) => Edit | undefined,
): Judgement[] {
  const [to, other] = unique(
    changes.map((change) => (change?.confidence ? change.to?.replace(/^[A-Z]+ (?=\/)/, "") : undefined)),
  );
  const edit =
    to !== undefined && other === undefined && changes.every((change) => change?.confidence) ? fixFor(to) : undefined;
  const sure = Math.min(...changes.map((change) => change?.confidence ?? 0));
  return verdicts.map((one) =>
    one.code && edit ? { ...one, fix: { ...edit, confidence: Math.min(one.confidence, sure) } } : one,
  );
}
