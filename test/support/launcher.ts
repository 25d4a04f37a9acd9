// On Linux, Node starts a program by forking itself, which for a test worker costs more than most git commands do.
// A small shell beside the worker starts them in less than half the time. The built CLI does not go through it.
import childProcess from "node:child_process";
import { mkdtempSync, openSync, readFileSync, readSync, writeFileSync, writeSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { once } from "../../src/support/values.js";

const { spawn, spawnSync } = childProcess;
const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** It ends, and takes its files with it, when the worker's end of the pipe closes. */
const shell = once(() => {
  const dir = mkdtempSync(join(tmpdir(), "dd-launcher-"));
  const file = (name) => join(dir, name);
  spawnSync("mkfifo", [file("commands"), file("statuses")]);
  const script = `/bin/sh <commands >statuses; /bin/rm -r ${quoted(dir)}`;
  spawn("/bin/sh", ["-c", script], { cwd: dir, env: {}, stdio: "ignore", detached: true }).unref();
  return { file, commands: openSync(file("commands"), "w"), statuses: openSync(file("statuses"), "r") };
});

const NOT_STARTED = 127;

function throughShell(args, { cwd, env, input }) {
  const { file, commands, statuses } = shell();
  if (input) writeFileSync(file("in"), input);
  const variables = Object.entries(env).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${quoted(value)}`,
  );
  const streams = `<${input ? quoted(file("in")) : "/dev/null"} >${quoted(file("out"))} 2>${quoted(file("err"))}`;
  const git = [...variables, "git", ...args.map(quoted), streams].join(" ");
  writeSync(commands, `if cd ${quoted(cwd)}; then ${git}; echo $?; else echo ${NOT_STARTED}; fi\n`);
  const answer = Buffer.alloc(8);
  const status = Number.parseInt(answer.toString("utf8", 0, readSync(statuses, answer)), 10);
  if (Number.isNaN(status)) throw new Error("The shell that starts git has ended.");
  return status === NOT_STARTED
    ? undefined
    : { status, stdout: readFileSync(file("out")), stderr: readFileSync(file("err")) };
}

/** `spawnSync`. Whatever the shell cannot do in the same way is left to Node. */
export function launch(program, args, options) {
  const isPlainGit =
    program === "git" &&
    options?.cwd?.startsWith("/") &&
    options.env &&
    !options.encoding &&
    !options.stdio &&
    Object.keys(options.env).every((name) => /^[a-z_]\w*$/i.test(name)) &&
    !args.some((arg) => arg.includes("\0"));
  return (
    (process.platform === "linux" && isPlainGit && throughShell(args, options)) || spawnSync(program, args, options)
  );
}

childProcess.spawnSync = launch;
syncBuiltinESMExports();
