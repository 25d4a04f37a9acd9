import { validateProject } from "../commands/validate.js";
import { openProject } from "../project/project.js";
import { inert } from "../report/terminal.js";
import type { CommonFlags, Terminal } from "./console.js";

export async function validate(terminal: Terminal, flags: CommonFlags & { format: string }): Promise<number> {
  const found = await validateProject(openProject(terminal.hostFor(flags), flags.config));
  const checks = found.map((check) => ({ ...check, message: terminal.redact(check.message) }));
  const valid = checks.every((check) => check.ok);
  if (flags.format === "json") terminal.print(`${JSON.stringify({ schemaVersion: 1, valid, checks }, null, 2)}\n`);
  else {
    for (const { ok, warning, message } of checks) {
      if (warning) terminal.warn(message);
      else if (ok) terminal.print(`${terminal.paint("green", "ok")}  ${inert(message)}\n`);
      else terminal.printError("error", message);
    }
  }
  return valid ? 0 : 2;
}
