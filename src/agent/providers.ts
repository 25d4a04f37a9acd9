import type { AgentConfig } from "../config/config.js";
import { type Env, readSecret } from "../support/secrets.js";
import type { Session, Task } from "./agent.js";
import type { CommandPlace } from "./command.js";

/** The variable that a provider needs and the environment lacks. */
export function missingKey({ provider }: AgentConfig, env: Env): string | undefined {
  const name = provider === "openai" ? "OPENAI_API_KEY" : provider === "devin" ? "DEVIN_API_KEY" : undefined;
  return name && !readSecret(env, name) ? name : undefined;
}

export async function startSession(config: AgentConfig, env: Env, task: Task, place: CommandPlace): Promise<Session> {
  if (config.provider === "command") return new (await import("./command.js")).CommandSession(config, env, task, place);
  if (config.provider === "devin") return new (await import("./devin.js")).DevinSession(config, env, task);
  return new (await import("./openai.js")).OpenAiSession(config, env, task);
}
