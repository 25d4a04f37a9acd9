#!/usr/bin/env node
import { CommanderError } from "commander";
import { UserError } from "../support/errors.js";
import { printError } from "./console.js";
import { createProgram } from "./program.js";

/** Exit code 1 means drift, so nothing unexpected may end with it. */
function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const detail = error instanceof Error ? error.stack : String(error);
  printError(
    "error",
    error instanceof UserError
      ? error.message
      : `docdrift could not finish. This is a bug; please report it.\n${detail}`,
  );
  process.exitCode = 2;
}

process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});
// A reader that stops early, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => (error.code === "EPIPE" ? undefined : fail(error)));

await createProgram().parseAsync().catch(fail);
