import type { AgentResult } from "../agent/agent.js";
import { tidy } from "../agent/workspace.js";
import type { Detection } from "../detect/drift.js";
import type { TreeChange } from "../git/scratch.js";
import { faultsIn } from "../pages/audit/faults.js";
import type { StaleFinder } from "../pages/check/stale-finder.js";
import { damageIn, isMostlyGone } from "../pages/edit/damage.js";
import { isPlace, withoutAdditions } from "../pages/judge/places.js";
import type { Stale } from "../pages/judge/results.js";
import type { Claims } from "../pages/read/claims.js";
import { readClaims } from "../pages/read/claims.js";
import { isDistinctive } from "../pages/read/names.js";
import type { Dropped } from "../policy/guard.js";
import { type PageFacts, reviewPage } from "../policy/review.js";
import type { Project } from "../project/project.js";
import type { PageEdit, Question } from "../report/result.js";
import { unique } from "../support/values.js";
import type { Draft } from "./draft.js";

/** What came of one round of the agent's work. */
export interface Round {
  kept: TreeChange[];
  /** Not fit to ship, but left for the agent to correct. */
  mendable: TreeChange[];
  dropped: Dropped[];
  edits: PageEdit[];
  questions: Question[];
}

export interface RoundInput {
  project: Project;
  draft: Draft;
  detection: Detection;
  /** What the agent was asked to deal with. */
  asked: Stale;
  codeDiff: string;
}

const namesIn = (text: string): string[] => unique(text.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? []);

/** Identifiers that the page now puts in code spans or uses as keys, and that nothing else has. */
function inventedIn({ detection, codeDiff, draft }: RoundInput, before: string, after: string): string[] {
  const sources = [
    before,
    codeDiff,
    ...detection.contracts.flatMap(({ now }) => now.parts.map(({ saved }) => saved.text)),
  ];
  const marked = [...after.matchAll(/(?<!`)`([^`\n]+)`(?!`)|"(\w+)\\?"\s*:/g)].flatMap((match) =>
    namesIn(match[1] ?? match[2] ?? ""),
  );
  // Capitals with underscores are variables, which an example is free to make up.
  const fresh = unique(marked).filter(
    (name) => isDistinctive(name) && /\p{Ll}/u.test(name) && !sources.some((text) => text.includes(name)),
  );
  const values = new Set(
    [...after.matchAll(/[:=]\s*\[?\s*\\?["']?(\w+)|\/(\w+)/g)].map((match) => match[1] ?? match[2]),
  );
  return fresh.filter((name) => !values.has(name) && !draft.scratch.mentions(draft.tree, name));
}

function factsOf(input: RoundInput, change: TreeChange, result: AgentResult | undefined): PageFacts {
  const { draft, detection, asked } = input;
  const { path } = change;
  const finder = detection.finder as StaleFinder;
  const [before, after] = [draft.textAt(draft.tree, path), detection.site.text(path)];
  const [old, now] = [readClaims(path, before), readClaims(path, after)];
  const faults = (claims: Claims): string[] => faultsIn(claims, finder.current).map(({ message }) => message);
  const left = (claims: Claims): Stale => withoutAdditions(finder.inClaims(claims), detection.isLeftOut);
  const [was, is] = [left(old), left(now)];
  const said = result?.pages.filter(({ file }) => tidy(file) === path) ?? [];
  const ids = new Set(detection.versions.flatMap(({ changes }) => changes.map(({ id }) => id)));
  const named = [...asked.findings, ...asked.leads].filter(({ file }) => file === path);
  const claim = {
    isKnownChange: said.some(({ changeId }) => changeId.match(/[\da-f]{12}/g)?.some((id) => ids.has(id))),
    confidence: Math.min(...said.map((one) => one.confidence)),
  };
  return {
    isNew: !change.before,
    isNamed: named.length > 0 || asked.gaps.some(({ file }) => file === path),
    // A lead about the whole page is given its first line. Something new is no reason to remove anything.
    damage: damageIn(
      old,
      now,
      named.filter((one) => "code" in one || (one.line > 1 && !isPlace(one))).map(({ line }) => line),
    ),
    isMostlyGone: isMostlyGone(before, after),
    faults: { before: faults(old), after: faults(now) },
    invented: inventedIn(input, before, after),
    findings: { before: was.findings.length, after: is.findings.length },
    gaps: { before: was.gaps.length, after: is.gaps.length },
    claim: said.length > 0 ? claim : result && "unstated",
  };
}

/** Judges what the agent has left in the checkout. */
export function judgeRound(input: RoundInput, result: AgentResult | undefined): Round {
  const { project, draft, asked } = input;
  const facts = new Map<string, PageFacts>();
  const verdictOn = (change: TreeChange): ReturnType<typeof reviewPage> => {
    facts.set(change.path, facts.get(change.path) ?? factsOf(input, change, result));
    return reviewPage(facts.get(change.path) as PageFacts, project.config.policy.autopatchThreshold);
  };
  const questions = (result?.questions ?? []).map(
    ({ file, line, question }): Question => ({
      file: file ? tidy(file) : undefined,
      line: line ?? undefined,
      text: question,
    }),
  );
  const round: Round = { kept: [], mendable: [], dropped: [], edits: [], questions };
  // The cap is applied last, so that an edit which is dropped anyway takes no other page's place.
  const allowed = draft.inspect("agent", { maxFilesTouched: Number.POSITIVE_INFINITY });
  const capped = draft.inspect(
    "agent",
    {},
    allowed.kept.filter((change) => verdictOn(change).kind === "keep"),
  );
  round.dropped.push(...allowed.dropped, ...capped.dropped);
  round.kept.push(...capped.kept);
  for (const change of allowed.kept) {
    const { path } = change;
    const verdict = verdictOn(change);
    const said = result?.pages.filter(({ file }) => tidy(file) === path).map(({ summary }) => summary) ?? [];
    if (verdict.kind === "drop") round.dropped.push({ path, by: "agent", reason: verdict.reason });
    if (verdict.kind === "ask" || (verdict.kind === "drop" && verdict.mendable)) round.mendable.push(change);
    if (verdict.kind === "ask")
      questions.push({
        file: path,
        text: `The agent was not sure enough of this edit, so it is left out: "${said.join(" ")}" Is that right?`,
      });
    if (verdict.kind !== "keep" || !capped.kept.includes(change)) continue;
    const causes = [
      ...[...asked.findings, ...asked.gaps].map(({ file, message }) => ({ file, reason: message })),
      ...asked.leads,
    ].filter(({ file }) => file === path);
    round.edits.push({
      file: path,
      marks: [verdict.mark],
      reasons:
        said.length > 0 ? said : causes.map(({ reason }) => reason).concat(causes.length > 0 ? [] : ["A new page"]),
    });
  }
  return round;
}
