import { buildPrompt } from "../agent/prompt.js";
import type { Config } from "../config/config.js";
import { excerptOf as shapeOf } from "../contract/excerpt.js";
import type { Detection } from "../detect/drift.js";
import { excerptOf } from "../detect/evidence.js";
import { isSecretFile } from "../evidence/redact.js";
import { isPlace, withoutAdditions } from "../pages/judge/places.js";
import type { Stale } from "../pages/judge/results.js";
import { type Project, shownPath } from "../project/project.js";
import { decode } from "../support/encoding.js";
import { shippedFile } from "../support/package.js";

const DEFAULT_PROMPT_TOKENS = 24_000;

function instructionsOf(project: Project, { site }: Detection): string {
  const { instructions = [], instructionText = "" } = project.config.agent ?? {};
  const texts = instructions.map((file) => {
    const bytes = site.files.contains(file) && !isSecretFile(file) ? site.files.read(file) : undefined;
    if (!bytes)
      project.ui.warn(`The agent's instructions ${shownPath(project, file)} cannot be read, and are left out.`);
    return bytes ? decode(bytes).text : "";
  });
  return [...texts, instructionText].join("\n\n");
}

/** What an agent may be given. With no drift a doubtful line is for the reviewer, as it is no reason for a session. */
export function forAgent({ policy }: Config, { report }: Detection, left: Stale): Stale {
  const { findings, gaps, leads } = policy.additions === "write" ? left : withoutAdditions(left);
  return {
    findings,
    gaps: gaps.filter(({ code }) => code !== "missing-navigation" && (code !== "missing-page" || policy.allowNewFiles)),
    leads: report.drift ? leads : leads.filter(isPlace),
  };
}

/** The standing rules and the task for what is left, redacted. */
export function writeTask(
  project: Project,
  detection: Detection,
  { findings, gaps, leads }: Stale,
  codeDiff: string,
  contract: "published" | "generated" = "published",
): { rules: string; prompt: string } {
  const { config, redact } = project;
  const { site, report, versions } = detection;
  const placed = new Map(
    versions
      .toReversed()
      .flatMap(({ old, now, changes }) => changes.map((change) => [change.id, { old, now, change }])),
  );
  const named = new Set([...findings, ...gaps, ...leads].map(({ changeId }) => changeId));
  // An already published change that no page mentions may still be what replaces one that a page does.
  const context = [...placed.values()]
    .map(({ change }) => change)
    .filter(({ id, severity }) => severity !== "text" && !report.changes.some((one) => one.id === id));
  const changes = [...report.changes, ...context].map((change, i) => {
    const source = named.has(change.id) || i < 200 ? placed.get(change.id) : undefined;
    return {
      ...change,
      before: source && shapeOf(source.old, source.change, "oldPlaces"),
      after: source && shapeOf(source.now, source.change, "newPlaces"),
    };
  });
  const prompt = buildPrompt({
    changes,
    findings: findings.map((finding) => ({ ...finding, excerpt: excerptOf(finding, site.text(finding.file)) })),
    gaps: gaps.map((gap) => ({ ...gap, excerpt: excerptOf(gap, site.text(gap.file)) })),
    leads: leads.map((lead) => ({ ...lead, excerpt: lead.line > 1 ? excerptOf(lead, site.text(lead.file)) : "" })),
    handlers: detection.handlers,
    codeDiff,
    instructions: instructionsOf(project, detection),
    specFiles: config.specs.map((spec) => spec[contract] ?? spec.published),
    allowNewFiles: config.policy.allowNewFiles,
    maxTokens: config.agent?.maxPromptTokens ?? DEFAULT_PROMPT_TOKENS,
  });
  return { rules: shippedFile("config/agent-prompt.md"), prompt: redact(prompt) };
}
