import { positionsIn } from "../../support/text.js";
import { uniqueBy } from "../../support/values.js";
import type { Finding, Lead } from "../judge/finding.js";
import { byPosition, type Stale, type StaleFinder } from "../judge/stale-finder.js";
import { contains } from "../read/blocks.js";
import { readClaims } from "../read/claims.js";
import { ignoredSpans } from "../read/ignored.js";
import { CONFIDENCE } from "../resolve/mention.js";
import type { Resolver } from "../resolve/resolver.js";
import { frontMatterOf } from "../site/page-kind.js";
import { type Fault, faultsIn } from "./faults.js";
import type { Inventory } from "./references.js";

export interface Auditor {
  /** WorkingTree's contracts. */
  resolvers: readonly Resolver[];
  /** WorkingTree's contracts against their earlier published versions. */
  history: StaleFinder;
  inventory: Inventory;
}

const GONE = /^stale-(operation|parameter|field|value|schema)$/;
const REFERENCE_CONFIDENCE = 0.9;

const DESIGN_NOTES =
  /(^|\/)(proposals?|rfcs?|investigations?|designs?|design[-_]docs|decisions|drafts|ideas|roadmap)\//i;

/** A page about what might be. Design notes are, unless their front matter asks to be checked. */
export function isAspirational(file: string, text: string): boolean {
  const front = frontMatterOf(text);
  return (
    /^status:\s*["']?aspirational\b/m.test(front) ||
    (DESIGN_NOTES.test(file) && !/^docdrift:\s*["']?check\b/m.test(front))
  );
}

/** Holds one page against today's contracts and repository. */
export function auditPage({ resolvers, history, inventory }: Auditor, file: string, text: string): Stale {
  if (isAspirational(file, text)) return { findings: [], leads: [] };
  const claims = readClaims(file, text);
  const [positionOf, ignored] = [positionsIn(text), ignoredSpans(text, claims.blocks)];
  const counts = ({ offset }: { offset: number }): boolean => !ignored.some((span) => contains(span, offset));
  const past = history
    .inClaims(claims)
    .findings.map((finding) => ({ ...finding, code: GONE.test(finding.code) ? "dead" : "drifted" }));
  const isSaid = ({ offset, kind }: Fault): boolean =>
    past.some(
      ({ line, column }) =>
        line === positionOf(offset).line && (kind === "drifted" || column >= positionOf(offset).column - 40),
    );
  const faults = faultsIn(claims, resolvers).filter(
    (fault) => counts(fault) && fault.evidence !== "weak" && !isSaid(fault),
  );
  const at = (offset: number, code: string, message: string, confidence: number): Finding => ({
    file,
    ...positionOf(offset),
    code,
    message,
    changeId: "",
    confidence,
  });
  const findings = [
    ...past,
    ...faults
      .filter(({ isDoubtful }) => !isDoubtful)
      .map(({ offset, kind, message, evidence }) => at(offset, kind, message, CONFIDENCE[evidence])),
    ...inventory
      .brokenIn(file, claims)
      .filter(counts)
      .map(({ offset, code, message }) => at(offset, code, message, REFERENCE_CONFIDENCE)),
  ];
  const leads = faults
    .filter(({ isDoubtful }) => isDoubtful)
    .map(({ offset, message }): Lead => ({ file, line: positionOf(offset).line, reason: message }));
  return { findings: findings.sort(byPosition), leads: uniqueBy(leads, ({ reason }) => reason).sort(byPosition) };
}
