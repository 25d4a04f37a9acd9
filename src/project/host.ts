import type { Redact } from "../evidence/redact.js";
import type { Env } from "../support/secrets.js";
import type { Ui } from "../support/ui.js";

/** All that a command takes from the process that runs it. */
export interface Host {
  cwd: string;
  env: Env;
  ui: Ui;
  redact: Redact;
  now: Date;
}
