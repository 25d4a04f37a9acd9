import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Change } from "../contract/change.js";
import type { Commit } from "../git/repository.js";
import type { Finding, Gap, Lead } from "../pages/judge/finding.js";
import type { CommandResult } from "../support/command.js";
import type { Records } from "./records.js";

export interface RunInfo {
  repo: string;
  baseSha: string;
  headSha: string;
  trigger: string;
  timestamp: string;
}

/** All that is known of one drift. */
export interface Evidence {
  run: RunInfo;
  changes: Change[];
  findings: (Finding & { excerpt: string })[];
  gaps: Gap[];
  leads: Lead[];
  /** Where each changed operation is implemented, and how that file changed. */
  handlers: { operation: string; file: string; line: number; diff: string }[];
  commits: Commit[];
  codeDiff: string;
}

const BUNDLES_KEPT = 10;

export function bundleName({ timestamp, headSha }: RunInfo): string {
  return `${timestamp.replace(/[-:.]/g, "")}-${headSha.slice(0, 7)}`;
}

/** Writes `evidence/RUN/` and its tarball, and returns the folder's path within `.docdrift/`. */
export async function writeBundle(
  records: Records,
  evidence: Evidence,
  logs: readonly CommandResult[],
): Promise<string> {
  const name = bundleName(evidence.run);
  const folder = `evidence/${name}`;
  const data = {
    "changes.json": evidence.changes,
    "findings.json": evidence.findings,
    "gaps.json": evidence.gaps,
    "leads.json": evidence.leads,
    "handlers.json": evidence.handlers,
    "commits.json": evidence.commits,
  };
  const texts: [string, string][] = [
    ["code.diff", evidence.codeDiff],
    ...logs.map(({ command, log, failure }, i): [string, string] => [
      `logs/${i + 1}.log`,
      `$ ${command}\n${log}\n[${failure ?? "passed"}]\n`,
    ]),
  ];
  for (const [file, value] of Object.entries(data)) records.json(`${folder}/${file}`, value);
  for (const [file, text] of texts) records.text(`${folder}/${file}`, text);
  records.json(`${folder}/manifest.json`, {
    run: evidence.run,
    files: [...Object.keys(data), ...texts.map(([file]) => file)],
  });
  const cwd = join(records.folder, "evidence");
  (await import("tar")).create({ cwd, file: join(cwd, `${name}.tar.gz`), gzip: true, portable: true, sync: true }, [
    name,
  ]);
  const bundles = readdirSync(cwd)
    .filter((one) => /^\d{8}T\d{9}Z-\w*$/.test(one))
    .sort();
  for (const old of bundles.slice(0, -BUNDLES_KEPT))
    for (const path of [old, `${old}.tar.gz`]) records.remove(`evidence/${path}`);
  return folder;
}
