import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { commit, docdrift, folder, git, repository, write } from "./support/cli.js";
import { serve } from "./support/http.js";
import {
  ADD_CURRENCY,
  edit,
  finish,
  GOOD_TURNS,
  MODEL_KEY,
  OPENAI_AGENT,
  startModel,
  toCall,
} from "./support/model.js";
import {
  addPath,
  apiWith,
  ORDERS_PAGE,
  removeReceipt,
  renameNote,
  requireCurrency,
  requireKey,
  shopFiles,
} from "./support/shop.js";
import { world } from "./support/world.js";

const WORDS = [
  ADD_CURRENCY,
  edit("docs/orders.md", "curl -X POST", 'curl -H "X-Key: $KEY" -X POST'),
  edit("docs/receipts.md", "\nCall `GET /orders/{id}/receipt` for a receipt.\n", ""),
];
const BOTH_PAGES = finish(["docs/orders.md", "docs/receipts.md"], {
  questions: [{ file: "docs/orders.md", question: "Where do users get a key, @octocat?" }],
});

async function takesWordsToPull(agent, env, files = {}) {
  const w = await world({ config: { agent }, files });
  w.push(apiWith(requireCurrency, removeReceipt, requireKey));
  const result = await w.run({ env });
  expect(w.show("docs/orders.md")).toMatch(/X-Key.*"currency": "EUR"/);
  expect(w.show("docs/receipts.md")).toBe("# Receipts\n\nEvery order is paid at once.");
  expect((await w.hub.pulls())[0].body).toContain("`docs/receipts.md` (by the agent, re-checked): Brought in line");
  expect((await w.hub.issues())[0].body).toContain("Where do users get a key, @\u200boctocat?");
  return result;
}

/** A local run on a drift that needs one exact fix and one edit by the agent. */
async function repairWith(agent, env, { config = {}, files = {}, changes = [requireCurrency, renameNote] } = {}) {
  const dir = repository(shopFiles({ agent, ...config }, files));
  commit(dir, apiWith(...changes));
  const result = await docdrift(dir, ["run"], { env });
  return {
    ...result,
    dir,
    page: git(dir, "show", "docdrift:docs/orders.md"),
    text: readFileSync(join(dir, ".docdrift/pull-request.md"), "utf8"),
  };
}

describe("openai", () => {
  test("takes changes that need words to a pull request", async () => {
    const model = await startModel([WORDS, [BOTH_PAGES]]);
    await takesWordsToPull({ ...OPENAI_AGENT, instructions: ["STYLE.md"] }, model.env, {
      "STYLE.md": "Write British English.",
    });
    const [, tag] = /between <(data-\w+)>/.exec(model.requests[0].messages[1].content);
    expect(model.requests[0].messages[1].content).toMatch(
      new RegExp(
        `British English[\\s\\S]*<${tag}>[\\s\\S]*"name":"X-Key"[\\s\\S]*8: curl -X POST[\\s\\S]*diff --git a/src/api.json`,
      ),
    );
  });

  test("a wrong first edit is corrected on the second round", async () => {
    const wrong = edit("docs/orders.md", '"item": "tea"', '"item": "tea", "money": "EUR"');
    const model = await startModel([
      [wrong],
      [finish(["docs/orders.md"])],
      [edit("docs/orders.md", "money", "currency")],
      [finish(["docs/orders.md"])],
    ]);
    const { page, text } = await repairWith(OPENAI_AGENT, model.env);
    expect(model.requests[2].messages.at(-1).content).toMatch(
      /no field money in NewOrder[\s\S]*docs\/orders.md:8 is still stale/,
    );
    expect([page.includes('"currency": "EUR"'), model.sessions(), text.includes("left out")]).toEqual([true, 1, false]);
  });

  test("the prompt fits its budget, worst first, and says what it leaves out", async () => {
    const model = await startModel(GOOD_TURNS);
    await repairWith({ ...OPENAI_AGENT, maxPromptTokens: 1500 }, model.env, {
      changes: [requireCurrency, ...Array.from({ length: 200 }, (_, i) => addPath(`/p${i}`))],
    });
    const prompt = model.requests[0].messages[1].content;
    expect(prompt.length).toBeLessThan(1500 * 4);
    expect(prompt).toMatch(
      /breaking: NewOrder.currency[\s\S]*docs\/orders.md:8[\s\S]*Left out for lack of room.*\d+ changes/,
    );
  });

  const message = (calls, request, more = {}) => ({
    role: "assistant",
    content: null,
    tool_calls: calls.map((call, i) => ({
      id: `id${i}`,
      type: "function",
      function: toCall(call, request.messages[1].content),
      ...more,
    })),
  });
  const good = (request, more = {}) =>
    message(
      request.messages.some(({ content }) => content?.startsWith("Edited")) ? GOOD_TURNS[1] : GOOD_TURNS[0],
      request,
      more,
    );
  const answer = (reply, finishReason = "tool_calls") => [
    200,
    { choices: [{ message: reply, finish_reason: finishReason }], usage: { total_tokens: 100 } },
  ];
  const refusal = (text, status = 400) => [status, { error: { message: text } }];
  const said = (request) => request.messages.filter(({ role }) => role === "assistant");

  async function endpoint(reply, agent = {}) {
    const requests = [];
    const baseUrl = await serve(({ body }) => reply(body, requests.push(body)));
    return { requests, ...(await repairWith({ ...OPENAI_AGENT, baseUrl, ...agent }, { OPENAI_API_KEY: MODEL_KEY })) };
  }

  test.each([
    [
      "OpenAI reasoning models refuse max_tokens",
      (r) =>
        "max_tokens" in r ? refusal("'max_tokens' is not supported. Use 'max_completion_tokens'") : answer(good(r)),
    ],
    [
      "Ollama reads only max_tokens",
      (r) => (r.max_tokens && !r.max_completion_tokens ? answer(good(r)) : refusal("No")),
    ],
    [
      "vLLM, Ollama and Anthropic refuse temperature, strict and tool_choice",
      (r) =>
        /"(temperature|strict|tool_choice|\$schema|anyOf)"/.test(JSON.stringify({ ...r, messages: [] }))
          ? refusal("No")
          : answer(good(r)),
    ],
    [
      "Anthropic takes one system message, at the start",
      (r) => (r.messages.findLastIndex(({ role }) => role === "system") === 0 ? answer(good(r)) : refusal("No")),
    ],
    [
      "Gemini wants its thought signature back",
      (r) =>
        said(r).every((one) => one.tool_calls[0].extra_content)
          ? answer(good(r, { extra_content: { google: { thought_signature: "s" } } }))
          : refusal("No"),
    ],
    [
      "OpenRouter wants its reasoning back",
      (r) =>
        said(r).every((one) => one.reasoning_details)
          ? answer({ ...good(r), reasoning_details: [{ data: "d" }] })
          : refusal("No"),
    ],
    [
      "Gemini sends empty call ids",
      (r) =>
        r.messages.every(
          (one) => one.role !== "tool" || (one.tool_call_id && said(r)[0].tool_calls[0].id === one.tool_call_id),
        )
          ? answer(good(r, { id: "" }))
          : refusal("No"),
    ],
    ["calls come with finish_reason stop", (r) => answer(good(r), "stop")],
    [
      "a reply is cut off",
      (r, n) =>
        n === 1
          ? answer(message([edit("docs/orders.md", "final", "CUT")], r), "length")
          : n === 2
            ? answer({ content: "" }, "length")
            : answer(good(r)),
    ],
    [
      "arguments are not JSON, or have invented keys",
      (r, n) =>
        answer(
          n === 1
            ? message(
                [
                  { name: "edit_file", arguments: "{bad" },
                  { name: "search", arguments: { text: "tea", depth: 2 } },
                  { name: "bash", arguments: {} },
                ],
                r,
              )
            : good(r),
        ),
    ],
    ["usage is missing", (r) => [200, { choices: [{ message: good(r) }] }]],
    ["one request meets a 429", (r, n) => (n === 1 ? [429, {}, { "retry-after-ms": "10" }] : answer(good(r)))],
    [
      "the result comes as text",
      (r, n) =>
        answer(
          n === 1
            ? good(r)
            : { role: "assistant", content: `Done.\n\`\`\`json\n${good(r).tool_calls[0].function.arguments}\n\`\`\`` },
          "stop",
        ),
    ],
  ])("quirk: %s", async (_, reply) => {
    const { page, text } = await endpoint(reply);
    expect(page).toMatch(/are final[\s\S]*"currency": "EUR"/);
    expect(text).toMatch(/, [1-9][\d,]* tokens/);
  });

  test("quirk: extraBody carries reasoning_effort", async () => {
    const reply = (r) =>
      r.reasoning_effort === "none"
        ? answer(good(r))
        : refusal("Function tools with reasoning_effort are not supported");
    expect((await endpoint(reply)).text).toContain("extraBody");
    expect((await endpoint(reply, { extraBody: { reasoning_effort: "none" } })).page).toContain("EUR");
  });

  test.each([
    ["is down", () => [500, {}, { "retry-after-ms": "10" }], {}, "500"],
    ["is slow", () => new Promise(() => {}), { timeoutSeconds: 1 }, "ran out of its 1 s"],
    ["has no credit", () => refusal("Payment required", 402), {}, "no credit"],
    ["hides an error in a 200", () => [200, { error: { message: "Provider failed" } }], {}, "Provider failed"],
    [
      "answers with a web page",
      () => [200, Buffer.from("<html>"), { "content-type": "text/html" }],
      {},
      "holds no message",
    ],
    [
      "talks nonsense",
      () => answer({ role: "assistant", content: "Lorem ipsum" }, "stop"),
      {},
      "without using its tools",
    ],
    ["never finishes", (r) => answer(message([ADD_CURRENCY], r)), { maxTurns: 3 }, "used up its 3 turns"],
    ["goes over budget", (r) => answer(message([ADD_CURRENCY], r)), { maxTokens: 150 }, "used up its 150 tokens"],
  ])("a model that %s costs only its own part", async (_, reply, agent, note) => {
    const { code, page, text, dir } = await endpoint(reply, agent);
    expect([code, page.includes("packing_note"), page.includes("EUR")]).toEqual([0, true, false]);
    expect(git(dir, "show", "docdrift:docs/openapi.json")).toContain("currency");
    expect(text).toMatch(new RegExp(`The agent did not finish: .*${note}[\\s\\S]*this request lacks it`));
  });

  test("the tools read nothing outside, ignored or secret, and a planted secret goes nowhere", async () => {
    const SECRET = "planted-secret-98765";
    const outside = folder({ "secret.txt": `outside ${SECRET}` });
    const reads = [
      "../secret.txt",
      join(outside, "secret.txt"),
      "docs/link.md",
      "docs/linked/secret.txt",
      ".env",
      "config/.env.production",
      "build/openapi.json",
      "node_modules/dep/a.js",
      ".git/config",
    ];
    const tools = [...reads, "src/key.js"].map((path) => ({ name: "read_file", arguments: { path } }));
    const model = await startModel([
      [...tools, { name: "search", arguments: { text: "planted-s" } }, edit("docs/linked/new.md", "", "x")],
      ...GOOD_TURNS,
    ]);
    const verification = { commands: [`node -e "console.log(process.env.APP_SECRET)"`] };
    const w = await world({
      config: { agent: OPENAI_AGENT, policy: { verification, allowNewFiles: true } },
      files: { "config/.env.production": "HIDDEN=1" },
    });
    symlinkSync(join(outside, "secret.txt"), join(w.dev, "docs/link.md"));
    symlinkSync(outside, join(w.dev, "docs/linked"));
    w.push(
      { ...apiWith(requireCurrency, addPath(`/${SECRET}`)), "src/key.js": `connect("${SECRET}")` },
      `Use ${SECRET}`,
    );
    const dir = w.clone();
    write(dir, { ".env": "HIDDEN=1", "node_modules/dep/a.js": "HIDDEN" });
    const { stdout, stderr } = await w.run({ dir, env: { ...model.env, APP_SECRET: SECRET } });
    const answers = model.requests[1].messages.filter(({ role }) => role === "tool").map(({ content }) => content);
    expect(answers.map((one) => one.startsWith("Error"))).toEqual([...reads.map(() => true), false, false, true]);
    expect(answers.slice(-3, -1)).toEqual(['1\tconnect("[redacted]")\n', "No match."]);
    const artifacts = readdirSync(join(dir, ".docdrift"), { recursive: true })
      .map((name) => join(dir, ".docdrift", name))
      .filter((path) => statSync(path).isFile());
    const everything = [
      stdout,
      stderr,
      JSON.stringify([model.requests, w.hub.requests]),
      ...artifacts.map((path) => (path.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path))),
    ].join();
    for (const secret of [SECRET, MODEL_KEY, w.env.GITHUB_TOKEN, "HIDDEN"]) expect(everything).not.toContain(secret);
    expect([readdirSync(outside), w.show("docs/orders.md").includes("EUR")]).toEqual([["secret.txt"], true]);
  });
});

describe("command", () => {
  const SCRIPT = `import fs from "node:fs"; import { execSync } from "node:child_process";
    const prompt = fs.readFileSync(process.argv[2] ?? 0, "utf8");
    for (const { arguments: { path, find, replace } } of ${JSON.stringify(WORDS)}) fs.writeFileSync(path, fs.readFileSync(path, "utf8").replace(find, () => replace));
    execSync("git -c user.name=a -c user.email=a@example.com commit -qam edits");
    const result = ${JSON.stringify(BOTH_PAGES("[000000000000]").arguments)};
    for (const page of result.pages) page.changeId = /\\[(\\w{12})\\]/.exec(prompt)[1];
    console.error(Object.keys(process.env).filter((name) => /KEY|TOKEN/.test(name)).join());
    console.log(prompt);
    console.log(JSON.stringify({ cost: 1, result: "Done.\\n" + JSON.stringify(result) }));`;

  test.each(["node agent.mjs", "node agent.mjs {promptFile}"])(
    "`%s` takes changes that need words to a pull request, although it commits",
    async (command) => {
      const env = { OPENAI_API_KEY: "a", ANTHROPIC_API_KEY: "b" };
      const { dir } = await takesWordsToPull({ provider: "command", command, env: ["ANTHROPIC_API_KEY"] }, env, {
        "agent.mjs": SCRIPT,
      });
      const [bundle] = readdirSync(join(dir, ".docdrift/evidence"));
      expect(readFileSync(join(dir, ".docdrift/evidence", bundle, "logs/2.log"), "utf8")).toMatch(
        /^ANTHROPIC_API_KEY$/m,
      );
    },
  );

  test("with no result it is judged by its diff, and an edit that nothing proves is marked for review", async () => {
    const files = {
      "agent.cjs": `require("fs").appendFileSync("docs/orders.md", "\\nSend your key.\\n"); process.exit(1)`,
    };
    const { page, text } = await repairWith(
      { provider: "command", command: "node agent.cjs" },
      {},
      { files, changes: [requireKey] },
    );
    expect(page).toBe(`${ORDERS_PAGE}\nSend your key.`);
    expect(text).toMatch(/by the agent, \*\*for review\*\*[\s\S]*exited with code 1/);
  });
});

describe("devin", () => {
  async function startDevin(version, { rounds, endsAs = undefined }) {
    const root = version === "v3" ? "/v3/organizations/org-1" : "/v1";
    const seen = { uploads: [], messages: [], created: undefined, stopped: false, polls: 0 };
    const url = await serve(({ method, url, headers, text, body }) => {
      if (headers.authorization !== `Bearer ${env.DEVIN_API_KEY}` || !url.pathname.startsWith(root)) return [401, {}];
      const route = `${method} ${url.pathname.slice(root.length)}`;
      const file = `${url.origin}/files/${seen.uploads.length}`;
      if (route === "POST /attachments" && seen.uploads.push(text))
        return [200, version === "v3" ? { url: file } : file];
      if (route === "POST /sessions" && Object.assign(seen, { created: body }))
        return [200, { session_id: "devin-1", url: `${url.origin}/s/1` }];
      if (route === `POST /sessions/devin-1/message${version === "v3" ? "s" : ""}` && seen.messages.push(body.message))
        return [200, {}];
      if (route === "DELETE /sessions/devin-1" && Object.assign(seen, { stopped: true })) return [200, {}];
      if (route !== "GET /sessions/devin-1") return [404, {}];
      if (++seen.polls === 1) return [503, {}];
      if (seen.polls === 2) return [200, version === "v3" ? { status: "claimed" } : { status_enum: null }];
      const output = {
        round: seen.messages.length + 1,
        edits: rounds[seen.messages.length].map((one) => one.arguments),
        ...BOTH_PAGES(seen.created.prompt).arguments,
      };
      return [
        200,
        endsAs ?? {
          ...(version === "v3" ? { status: "running", status_detail: "finished" } : { status_enum: "blocked" }),
          structured_output: output,
        },
      ];
    });
    const env = {
      DEVIN_BASE_URL: url,
      DEVIN_ORG_ID: "org-1",
      DEVIN_API_KEY: version === "v3" ? "cog_test_key" : "apk_test_key",
    };
    return { seen, env };
  }

  test.each(["v1", "v3"])("%s takes changes that need words to a pull request, in two rounds", async (version) => {
    const { seen, env } = await startDevin(version, {
      rounds: [[edit("export.mjs", "copy", "evil"), edit("docs/orders.md", "tea", 'tea", "money": "x')], WORDS],
    });
    const { output } = await takesWordsToPull({ provider: "devin" }, env);
    expect(seen.created).toMatchObject({
      secret_ids: [],
      max_acu_limit: 2,
      structured_output_schema: { type: "object" },
    });
    expect(
      version === "v3" ? seen.created.attachment_urls : seen.created.prompt.match(/^ATTACHMENT:".*"$/gm),
    ).toHaveLength(3);
    expect(Object.keys(seen.created).filter((key) => /unlisted|attachment_urls/.test(key))).toEqual([
      version === "v3" ? "attachment_urls" : "unlisted",
    ]);
    expect(seen.uploads[1]).toMatch(/name="file"; filename="docs__orders.md"[\s\S]*Place an order/);
    expect(seen.messages).toEqual([expect.stringMatching(/no field money[\s\S]*may not edit export.mjs/)]);
    expect([seen.stopped, output.sessionUrl]).toEqual([true, `${env.DEVIN_BASE_URL}/s/1`]);
  });

  test.each([
    ["v3", { status: "suspended", status_detail: "out_of_credits" }, "out_of_credits"],
    ["v1", { status_enum: "expired" }, "expired"],
    ["v1", { status_enum: "working" }, "ran out of its 3 s"],
  ])("%s ending as %j costs only its own part, and is stopped", async (version, endsAs, note) => {
    const { seen, env } = await startDevin(version, { rounds: [[]], endsAs });
    const { page, text } = await repairWith({ provider: "devin", timeoutSeconds: 3 }, env);
    expect([page.includes("packing_note"), text.includes(note), seen.stopped]).toEqual([true, true, true]);
  });
});
