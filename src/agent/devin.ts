import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import type { AgentConfig } from "../config/config.js";
import type { Env } from "../support/secrets.js";
import { parseJson } from "../support/values.js";
import { resultSchema, type Session, type Task, type Turn } from "./agent.js";
import { DevinApi } from "./devin-api.js";
import { callTool, plainSchema } from "./tools.js";

const outputSchema = resultSchema.extend({
  round: z.number().int().default(1).describe("1 at first; later, the number that the latest message gives."),
  edits: z.array(
    z.object({
      path: z.string(),
      find: z.string().describe("Exact text that occurs once in the attached page."),
      replace: z.string(),
    }),
  ),
});

const HOW_TO_ANSWER =
  "The pages are attached, with the evidence. Do not clone, push or open a pull request: give your edits as structured output, and they will be applied and checked.";
const MAX_PAGES = 25;
const MAX_POLL_MS = 15_000;
/** Polls in a row that find it idle with no answer. Right after a message it still shows its last state. */
const MAX_IDLE_POLLS = 7;

/** A Devin session never touches the repository: it answers with edits, which pass the same guard as any agent's. */
export class DevinSession implements Session {
  readonly tokens = undefined;
  url: string | undefined;
  private readonly api: DevinApi;
  private id: string | undefined;
  private round = 0;
  private refusals: string[] = [];

  constructor(
    config: AgentConfig,
    env: Env,
    private readonly task: Task,
  ) {
    this.api = new DevinApi(config, env, task.signal);
  }

  private async start(): Promise<string> {
    const { rules, prompt, pages, evidence, workspace } = this.task;
    const urls = [await this.api.upload("evidence.json", evidence)];
    const names = pages.slice(0, MAX_PAGES).map((page) => [page, page.replaceAll("/", "__")] as const);
    for (const [page, name] of names) urls.push(await this.api.upload(name, workspace.text(page)));
    const legend = "An attachment's name is its page's path, with `__` for each `/`.";
    // In v1 a line that starts with ATTACHMENT: is an instruction, and the prompt quotes the repository.
    const session = await this.api.create(
      [rules, prompt.replace(/ATTACHMENT:/g, "ATTACHMENT :"), HOW_TO_ANSWER, legend].join("\n\n"),
      urls,
      plainSchema(outputSchema),
    );
    this.url = session.url;
    return session.id;
  }

  private async answer(id: string): Promise<{ output: z.output<typeof outputSchema>; isEnded: boolean }> {
    for (let poll = 0, idle = 0; ; poll++) {
      const { phase, status, output } = await this.api.state(id);
      const { data } = outputSchema.safeParse(typeof output === "string" ? parseJson(output) : output);
      if (phase !== "working" && data && data.round >= this.round) return { output: data, isEnded: phase === "ended" };
      idle = phase === "waiting" ? idle + 1 : 0;
      if (phase === "ended" || idle > MAX_IDLE_POLLS)
        throw new Error(`its session stopped (${status}) without a valid answer`);
      await sleep(Math.min(MAX_POLL_MS, 100 * 2 ** poll), undefined, { signal: this.task.signal });
    }
  }

  async work(feedback?: string): Promise<Turn> {
    this.round++;
    if (this.id) {
      const again = `Update the structured output with round ${this.round}, and give all your edits again, against the pages as attached.`;
      await this.api.message(this.id, [feedback, ...this.refusals, again].join("\n\n"));
    }
    this.id ??= await this.start();
    const { output, isEnded } = await this.answer(this.id);
    const { workspace } = this.task;
    workspace.reset();
    this.refusals = output.edits
      .map((edit) => String(callTool(workspace, "edit_file", edit)))
      .filter((said) => said.startsWith("Error"));
    return { result: { pages: output.pages, questions: output.questions }, spent: isEnded ? "" : undefined };
  }

  async close(): Promise<void> {
    // One that has already ended refuses this, and the ACU limit bounds one that cannot be reached.
    if (this.id) await this.api.stop(this.id).catch(() => undefined);
  }
}
