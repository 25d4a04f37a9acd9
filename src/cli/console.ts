import { statSync } from "node:fs";
import { resolve } from "node:path";
import { type Redact, redactor } from "../evidence/redact.js";
import type { Host } from "../project/host.js";
import { inert, oneLine, type Paint, withColor, withoutColor } from "../report/terminal.js";
import { UserError } from "../support/errors.js";
import { realPath } from "../support/files.js";
import { secretValues } from "../support/secrets.js";
import { clip } from "../support/text.js";
import type { Ui } from "../support/ui.js";

export interface CommonFlags {
  config?: string;
  cwd?: string;
}

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const CLEAR_LINE = "\r\x1b[2K";

let compiled: Redact | undefined;

export const redact: Redact = (text) => {
  compiled ??= redactor(secretValues(process.env));
  return compiled(text);
};

const isLive = (): boolean => Boolean(process.stderr.isTTY) && !process.env.CI && process.env.TERM !== "dumb";

export function painter(): Paint {
  const { NO_COLOR, FORCE_COLOR = "0" } = process.env;
  return !NO_COLOR && (process.stdout.isTTY || FORCE_COLOR !== "0") ? withColor : withoutColor;
}

export function printError(kind: "error" | "warning", message: string): void {
  process.stderr.write(`${isLive() ? CLEAR_LINE : ""}${kind}: ${inert(redact(message))}\n`);
}

/** A spinner on a terminal; in CI, one plain line when a step starts. */
const ui: Ui = {
  warn: (message) => printError("warning", message),
  async step(rawLabel, work) {
    const label = oneLine(redact(rawLabel));
    if (!isLive()) {
      process.stderr.write(`${label}\n`);
      return work();
    }
    const started = Date.now();
    const draw = (mark: string | undefined): boolean => {
      const seconds = ` ${((Date.now() - started) / 1000).toFixed(1)} s`;
      return process.stderr.write(`${CLEAR_LINE}${mark} ${clip(label, (process.stderr.columns || 80) - 12)}${seconds}`);
    };
    const timer = setInterval(() => draw(FRAMES[Math.floor(Date.now() / 100) % FRAMES.length]), 100);
    draw(FRAMES[0]);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      draw("•");
      process.stderr.write("\n");
    }
  },
};

export function hostFor(flags: CommonFlags): Host {
  const cwd = realPath(resolve(flags.cwd ?? "."));
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw new UserError(`--cwd ${flags.cwd} is not a folder.`, "Check the path.");
  return { cwd, env: process.env, ui, redact, now: new Date() };
}
