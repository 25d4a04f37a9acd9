import { setTimeout as sleep } from "node:timers/promises";
import type { AgentConfig } from "../config/config.js";
import { type Env, readSecret } from "../support/secrets.js";
import { clip } from "../support/text.js";
import { type Data, own, ownText, parseJson } from "../support/values.js";

export interface SessionState {
  /** `waiting` covers both "done" and "asking something". */
  phase: "working" | "waiting" | "ended";
  status: string;
  output: unknown;
}

const RETRIES = 4;
const TIMEOUT_MS = 60_000;

/** Devin's REST API, v1 and v3: https://docs.devin.ai/api-reference/getting-started/migration-guide */
export class DevinApi {
  private readonly key: string;
  private readonly root: string;
  private readonly isV3: boolean;

  constructor(
    private readonly config: AgentConfig,
    env: Env,
    private readonly signal: AbortSignal,
  ) {
    this.key = readSecret(env, "DEVIN_API_KEY") ?? "";
    this.isV3 = (config.apiVersion ?? (this.key.startsWith("cog_") ? "v3" : "v1")) === "v3";
    const organisation = config.orgId ?? env.DEVIN_ORG_ID;
    if (this.isV3 && !organisation) throw new Error("Devin's v3 API needs `agent.orgId` or DEVIN_ORG_ID");
    const base = (config.baseUrl ?? (env.DEVIN_BASE_URL || "https://api.devin.ai")).replace(/\/+$/, "");
    this.root = this.isV3 ? `${base}/v3/organizations/${encodeURIComponent(organisation ?? "")}` : `${base}/v1`;
  }

  /** A POST that failed on the server may have started a paid session, so it is not repeated. */
  private async send(method: string, path: string, body?: Data | FormData, signal = this.signal): Promise<unknown> {
    const isJson = body !== undefined && !(body instanceof FormData);
    const headers = { authorization: `Bearer ${this.key}`, ...(isJson ? { "content-type": "application/json" } : {}) };
    for (let attempt = 0; ; attempt++) {
      const init = {
        method,
        headers,
        body: isJson ? JSON.stringify(body) : body,
        signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
      };
      const response = await fetch(this.root + path, init).catch(() => undefined);
      const text = (await response?.text().catch(() => "")) ?? "";
      if (response?.ok) return parseJson(text) ?? text;
      const status = response?.status ?? 0;
      const isPassing = status === 429 || (method === "GET" && (status === 0 || status >= 500));
      if (!isPassing || attempt >= RETRIES)
        throw new Error(
          `Devin ${response ? `answered ${status}` : "did not answer"} to ${method} ${path} ${clip(text, 200)}`.trim(),
        );
      await sleep(1000 * (Number(response?.headers.get("retry-after")) || 0.25 * 2 ** attempt), undefined, { signal });
    }
  }

  async upload(name: string, content: string): Promise<string> {
    const form = new FormData();
    form.set("file", new Blob([content]), name);
    const reply = await this.send("POST", "/attachments", form);
    const url = typeof reply === "string" ? reply : ownText(reply, "url");
    if (!url) throw new Error("Devin's answer to an upload holds no URL");
    return url;
  }

  async create(prompt: string, attachments: string[], schema: Data): Promise<{ id: string; url: string | undefined }> {
    const { maxAcuLimit, tags, unlisted } = this.config;
    // Leaving `secret_ids` out would hand the session every secret that the organisation has stored.
    const common = {
      title: "docdrift: update the docs",
      tags,
      max_acu_limit: maxAcuLimit,
      structured_output_schema: schema,
      secret_ids: [],
    };
    const inline = [prompt, ...attachments.map((url) => `ATTACHMENT:"${url}"`)].join("\n");
    const reply = await this.send("POST", "/sessions", {
      ...common,
      ...(this.isV3 ? { prompt, attachment_urls: attachments } : { prompt: inline, unlisted }),
    });
    const id = ownText(reply, "session_id");
    if (!id) throw new Error("Devin's answer holds no session id");
    return { id, url: ownText(reply, "url") };
  }

  private pathOf(id: string): string {
    return `/sessions/${encodeURIComponent(this.isV3 && !id.startsWith("devin-") ? `devin-${id}` : id)}`;
  }

  async state(id: string): Promise<SessionState> {
    const reply = await this.send("GET", this.pathOf(id));
    const parts = this.isV3 ? [own(reply, "status"), own(reply, "status_detail")] : [own(reply, "status_enum")];
    const status = parts.filter(Boolean).join(": ");
    // v3 stays "running" when it has finished, and v1 says "blocked".
    const isWaiting = /finished|blocked|waiting_for|inactivity/.test(status);
    const phase =
      isWaiting && !status.startsWith("exit")
        ? "waiting"
        : /^(exit|error|suspended|expired)/.test(status)
          ? "ended"
          : "working";
    return { phase, status, output: own(reply, "structured_output") };
  }

  async message(id: string, message: string): Promise<void> {
    await this.send("POST", `${this.pathOf(id)}/${this.isV3 ? "messages" : "message"}`, { message });
  }

  /** Works after the session's time is up, which is when it matters most. */
  async stop(id: string): Promise<void> {
    await this.send("DELETE", this.pathOf(id), undefined, AbortSignal.timeout(10_000));
  }
}
