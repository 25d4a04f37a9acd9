import { validateProject } from "../commands/validate.js";
import { openProject } from "../project/project.js";
import { inert } from "../report/terminal.js";
import { type CommonFlags, hostFor, painter, printError, redact } from "./console.js";

export async function validate(flags: CommonFlags & { format: string }): Promise<number> {
  const found = await validateProject(openProject(hostFor(flags), flags.config));
  const checks = found.map(({ ok, message }) => ({ ok, message: redact(message) }));
  const valid = checks.every((check) => check.ok);
  if (flags.format === "json")
    process.stdout.write(`${JSON.stringify({ schemaVersion: 1, valid, checks }, null, 2)}\n`);
  else {
    for (const { ok, message } of checks) {
      if (ok) process.stdout.write(`${painter()("green", "ok")}  ${inert(message)}\n`);
      else printError("error", message);
    }
  }
  return valid ? 0 : 2;
}
