import { spawnSync } from "node:child_process";
import { closeSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CACHE = join(ROOT, "bench/.cache");
export const CLI = join(ROOT, "dist/cli.js");
mkdirSync(CACHE, { recursive: true });

export const diff = (...args) => [CLI, "diff", ...args, "--format", "json", "--fail-on", "never"];
export const rival = (engine, files) => [join(ROOT, "bench/rival.cjs"), engine, ...files];

const LIMIT_SECONDS = 60;
const [PEAK, OUTPUT] = [join(CACHE, "peak"), join(CACHE, "output")];
const NOTE_PEAK = `data:text/javascript,import{writeFileSync}from"node:fs";process.on("exit",()=>writeFileSync(process.env.PEAK,String(process.resourceUsage().maxRSS)))`;

function once(args) {
  const output = openSync(OUTPUT, "w");
  const started = performance.now();
  const { status, error } = spawnSync(process.execPath, args, {
    cwd: CACHE,
    env: { ...process.env, PEAK },
    stdio: ["ignore", output, "ignore"],
    timeout: LIMIT_SECONDS * 1000,
    killSignal: "SIGKILL",
  });
  closeSync(output);
  return {
    ms: performance.now() - started,
    failure: error ? `over ${LIMIT_SECONDS} s` : status === 0 ? undefined : "fails",
  };
}

/** Times whole processes in turn, so that a busy moment costs them all alike, and keeps each one's best time. */
export function race(commands, rounds = 7) {
  const results = Object.fromEntries(Object.keys(commands).map((name) => [name, { ms: Number.POSITIVE_INFINITY }]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, args] of Object.entries(commands)) {
      const best = results[name];
      if (best.failure || (round >= 2 && best.ms > 5000)) continue;
      const { ms, failure } = once(args);
      results[name] = { ms: Math.min(ms, best.ms), failure };
    }
  }
  return results;
}

/** Peak resident memory in MB, and what the process printed. */
export function inspect(args) {
  // A process starts with its parent's peak, so a small one is put in between.
  const relay = `require("child_process").spawnSync(process.execPath, process.argv.slice(1), { stdio: "inherit" })`;
  once(["-e", relay, "--", "--import", NOTE_PEAK, ...args]);
  return { mb: Number(readFileSync(PEAK, "utf8")) / 1024, output: readFileSync(OUTPUT, "utf8") };
}

export const shown = ({ ms, failure }) => failure ?? `${Math.round(ms)} ms`;

/** Prints a figure against its bar, and fails the run when it misses. */
export function check(label, value, relation, bar, unit = "×") {
  const holds = relation === "at most" ? value <= bar : value >= bar;
  console.log(
    `  ${holds ? "ok  " : "MISS"} ${label}: ${value.toFixed(unit === "×" ? 1 : 0)}${unit} (${relation} ${bar}${unit})`,
  );
  if (!holds) process.exitCode = 1;
}
