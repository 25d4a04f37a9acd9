import OpenAI, { APIError } from "openai";
import type {
  ChatCompletion,
  ChatCompletionMessage,
  ChatCompletionMessageParam,
} from "openai/resources/chat/completions";
import type { AgentConfig } from "../config/config.js";
import { type Env, readSecret } from "../support/secrets.js";
import { count } from "../support/text.js";
import { own } from "../support/values.js";
import type { AgentResult, Session, Task, Turn } from "./agent.js";
import { callTool, resultIn, toolDefinitions } from "./tools.js";

const HOW_TO_WORK = "Work with the tools. When you are done, call `finish`, also if you edited nothing.";
const MAX_IDLE_REPLIES = 2;

/**
 * A tool-calling loop over chat completions, which every compatible endpoint has. It sends no `temperature`, `strict`
 * or `tool_choice`, since each is refused by some.
 */
export class OpenAiSession implements Session {
  tokens = 0;
  readonly url = undefined;
  private readonly client: OpenAI;
  private readonly messages: ChatCompletionMessageParam[];
  private tokenField: NonNullable<AgentConfig["tokenField"]>;
  private hasSwappedField = false;
  private turns = 0;

  constructor(
    private readonly config: AgentConfig,
    env: Env,
    private readonly task: Task,
  ) {
    const baseURL = config.baseUrl ?? (env.OPENAI_BASE_URL || undefined);
    this.client = new OpenAI({ apiKey: readSecret(env, "OPENAI_API_KEY"), baseURL, maxRetries: 2, logLevel: "off" });
    // Ollama silently ignores the newer name; OpenAI's reasoning models refuse the older one.
    this.tokenField =
      config.tokenField ??
      (/(^|\.)openai\.(com|azure\.com)$/.test(new URL(this.client.baseURL).hostname)
        ? "max_completion_tokens"
        : "max_tokens");
    this.messages = [
      { role: "system", content: `${task.rules}\n${HOW_TO_WORK}` },
      { role: "user", content: task.prompt },
    ];
  }

  private async request(): Promise<ChatCompletion> {
    const { model = "", maxReplyTokens, maxTokens, extraBody } = this.config;
    const cap = { [this.tokenField]: Math.min(maxReplyTokens, maxTokens - this.tokens) };
    try {
      const body = { model, messages: this.messages, tools: toolDefinitions(), ...cap, ...extraBody };
      // A signal of its own, since the client leaves a listener on each one it is given.
      return await this.client.chat.completions.create(body, { signal: AbortSignal.any([this.task.signal]) });
    } catch (error) {
      const namesField =
        error instanceof APIError &&
        (error.status === 400 || error.status === 422) &&
        error.message.includes(this.tokenField);
      if (!namesField || this.hasSwappedField) throw withAdvice(error);
      this.hasSwappedField = true;
      this.tokenField = this.tokenField === "max_tokens" ? "max_completion_tokens" : "max_tokens";
      return this.request();
    }
  }

  private async reply(): Promise<{ message: ChatCompletionMessage; isCut: boolean }> {
    const { maxTurns, maxTokens } = this.config;
    if (++this.turns > maxTurns) throw new Error(`it used up its ${count(maxTurns, "turn")} (agent.maxTurns)`);
    if (this.tokens >= maxTokens) throw new Error(`it used up its ${count(maxTokens, "token")} (agent.maxTokens)`);
    const completion = await this.request();
    // OpenRouter reports some failures inside a 200.
    const failure = own(completion, "error") ?? own(completion.choices?.[0], "error");
    if (failure)
      throw new Error(`the endpoint answered with an error: ${own(failure, "message") ?? JSON.stringify(failure)}`);
    const choice = completion.choices?.[0];
    if (!choice?.message) throw new Error("the endpoint's answer holds no message");
    this.tokens +=
      completion.usage?.total_tokens || Math.ceil(JSON.stringify([this.messages, choice.message]).length / 4);
    return { message: choice.message, isCut: choice.finish_reason === "length" };
  }

  async work(feedback?: string): Promise<Turn> {
    if (feedback) this.messages.push({ role: "user", content: feedback });
    for (let idle = 0; idle <= MAX_IDLE_REPLIES; ) {
      const { message, isCut } = await this.reply();
      // Some endpoints say "stop" with calls, and a cut-off reply's calls may be cut off too.
      const calls =
        isCut || !Array.isArray(message.tool_calls)
          ? []
          : message.tool_calls.map((call, i) => ({ ...call, id: call.id || `call_${this.turns}_${i}` }));
      if (calls.length === 0) {
        const text = typeof message.content === "string" ? message.content : "";
        const written = isCut ? undefined : resultIn(text);
        if (text !== "") this.messages.push({ ...message, role: "assistant", tool_calls: undefined });
        if (written) return { result: written };
        this.messages.push({
          role: "user",
          content: isCut ? "Your reply was cut off. Take smaller steps." : HOW_TO_WORK,
        });
        idle++;
        continue;
      }
      // Replayed whole: Gemini and OpenRouter need their own fields back.
      this.messages.push({ ...message, role: "assistant", tool_calls: calls });
      let result: AgentResult | undefined;
      for (const call of calls) {
        const { name = "", arguments: input } = (own(call, "function") ?? {}) as { name?: string; arguments?: unknown };
        const output = callTool(this.task.workspace, name, input ?? "");
        if (typeof output !== "string") result = output;
        this.messages.push({
          role: "tool",
          tool_call_id: call.id,
          content: typeof output === "string" ? output : "Received.",
        });
      }
      if (result) return { result };
    }
    throw new Error("it kept answering without using its tools");
  }

  async close(): Promise<void> {
    this.messages.length = 0;
  }
}

const ADVICE: [RegExp, string][] = [
  [/reasoning_effort/, "Set `agent.extraBody: {reasoning_effort: none}`."],
  [/^402/, "The account has no credit."],
  [/^401/, "Check OPENAI_API_KEY."],
];

function withAdvice(error: unknown): unknown {
  const advice = error instanceof APIError ? ADVICE.find(([pattern]) => pattern.test(error.message))?.[1] : undefined;
  return advice ? new Error(`${advice} The endpoint said: ${(error as Error).message}`) : error;
}
