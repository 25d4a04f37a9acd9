#!/usr/bin/env node
import { reportFailure, runCli } from "./program.js";

process.on("uncaughtException", (error) => process.exit(reportFailure(process, error)));
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that stops early, such as `head`, is no failure.
  if (error.code !== "EPIPE") process.exitCode = reportFailure(process, error);
});

const exitCode = await runCli(process.argv.slice(2), process);
// Output that could not be written has set the code already.
process.exitCode ??= exitCode;
