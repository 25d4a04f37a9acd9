import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { AgentConfig } from "../config/config.js";
import { type CommandResult, runCommand } from "../support/command.js";
import { commandEnv, type Env } from "../support/secrets.js";
import { tail } from "../support/text.js";
import type { Session, Task, Turn } from "./agent.js";
import { resultIn } from "./tools.js";

export interface CommandPlace {
  cwd: string;
  /** A folder outside the checkout. */
  aside: string;
  keepLog(result: CommandResult): void;
}

/** The model keys that a known program needs. */
const OWN_KEYS: [RegExp, string[]][] = [
  [/\bclaude\b/, ["ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN", "CLAUDE_CODE_OAUTH_TOKEN"]],
  [/\bcodex\b/, ["CODEX_API_KEY", "OPENAI_API_KEY"]],
  [/\bgemini\b/, ["GEMINI_API_KEY", "GOOGLE_API_KEY"]],
];

/** The command without its options and their values: `aider --model claude-x` is not Claude's own program. */
const programOf = (command: string): string => command.replace(/\s-(y|-yes)\b/g, "").split(/\s-/)[0] ?? "";

// Not valid JSON on purpose: a program that echoes its prompt must not seem to have answered.
const HOW_TO_ANSWER = `Edit the pages in place, and do not commit. End your answer with one JSON object, in this form:

{"pages": [{"file": <page you edited>, "changeId": <id of the change that justifies it>, "confidence": <0 to 1>, "summary": <one sentence>}],
 "questions": [{"file": <page>, "line": <number>, "question": <what a person must tell you>}]}`;

/** Any coding CLI. It keeps no conversation, so each round gets the whole task again, with the feedback. */
export class CommandSession implements Session {
  readonly tokens = undefined;
  readonly url = undefined;
  private readonly deadline: number;

  constructor(
    private readonly config: AgentConfig,
    private readonly env: Env,
    private readonly task: Task,
    private readonly place: CommandPlace,
  ) {
    this.deadline = Date.now() + config.timeoutSeconds * 1000;
  }

  async work(feedback?: string): Promise<Turn> {
    const { command = "", env: keys = OWN_KEYS.find(([program]) => program.test(programOf(command)))?.[1] } =
      this.config;
    const earlier = feedback
      ? [`# You have worked on this already\n\nYour edits so far are in the pages.\n\n${feedback}`]
      : [];
    const input = `${[this.task.rules.trim(), this.task.prompt, ...earlier, HOW_TO_ANSWER].join("\n\n")}\n`;
    const file = join(this.place.aside, "prompt.md");
    writeFileSync(file, input);
    const ran = await runCommand(command.replaceAll("{promptFile}", `"${file}"`), {
      cwd: this.place.cwd,
      env: { ...commandEnv(this.env, keys), DOCDRIFT_PROMPT_FILE: file },
      timeoutSeconds: Math.max(1, Math.ceil((this.deadline - Date.now()) / 1000)),
      input,
    });
    this.place.keepLog({ ...ran, command });
    const failure = ran.failure && `its command ${ran.failure}${ran.log.trim() === "" ? "" : `: ${tail(ran.log, 2)}`}`;
    if (ran.failure?.startsWith("timed out")) throw new Error(failure);
    // Some exit with an error on reaching their turn limit, after good edits.
    return { result: resultIn(ran.log), spent: failure };
  }

  async close(): Promise<void> {
    // The process has ended with its last round.
  }
}
