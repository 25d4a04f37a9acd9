// The project that the release is run in, and the commands that it is given there.
import { apiWith, ORDERS_PAGE, removeReceipt, renameNote, shopConfig, shopFiles } from "../../support/shop.js";
import { wideGraphQl, wideOpenApi } from "./specs.js";

const { openapi } = shopConfig();
const JSON_FORMAT = ["--format", "json"];
const GRAPHQL = { generated: "specs/new.graphql", published: "specs/old.graphql" };

/** Every key, but for those of `agent`. */
const FULL = shopConfig({
  $schema: "./docdrift.schema.json",
  exclude: "docs/partners/**",
  include: ["docs/changelog.md"],
  requireHumanReview: ["docs/orders.md"],
  pathMappings: [{ match: "src/**", impacts: ["docs/about.md"] }],
  regenerate: "cp docs/openapi.json docs/copy.json",
  policy: {
    prCaps: { maxPrsPerDay: 2, maxFilesTouched: 5 },
    confidence: { autopatchThreshold: 0.7 },
    allowlist: ["docs/**", "!docs/about.md"],
    verification: { commands: ["test -f docs/copy.json"] },
    allowNewFiles: true,
    reviewers: ["reviewer"],
    slaDays: 3,
    slaLabel: "docs",
  },
  branchPrefix: "bot/docs",
  baseBranch: "main",
  timeoutSeconds: 120,
  allowExternalRefs: true,
});

const AGENT = {
  provider: "openai",
  model: "small",
  maxTurns: 2,
  maxTokens: 90_000,
  extraBody: { seed: 7 },
  maxReplyTokens: 1234,
  tokenField: "max_completion_tokens",
  command: "true",
  env: ["MODEL_KEY"],
  apiVersion: "v1",
  orgId: "org-shop",
  maxAcuLimit: 3,
  tags: ["shop"],
  unlisted: false,
  maxRounds: 1,
  maxPromptTokens: 9000,
  instructionText: "Be brief.",
  instructions: ["style.txt"],
  timeoutSeconds: 60,
};

const DOC_AREAS = {
  version: 1,
  devin: {
    apiVersion: "v1",
    unlisted: false,
    maxAcuLimit: 4,
    tags: ["older"],
    customInstructions: ["style.txt"],
    customInstructionContent: "Be brief.",
    prStrategy: "single",
  },
  docAreas: [
    {
      name: "api",
      mode: "conceptual",
      owners: { reviewers: ["reviewer"] },
      detect: {
        openapi: { exportCmd: openapi.export, generatedPath: openapi.generated, publishedPath: openapi.published },
        paths: [{ match: "src/**", impacts: ["docs/orders.md"] }],
      },
      patch: { targets: ["docs/receipts.md"], requireHumanConfirmation: true },
    },
  ],
};

const SPEC_PROVIDERS = {
  version: 2,
  mode: "strict",
  branchStrategy: "single",
  lastKnownBaseline: "abc1234",
  specProviders: [
    {
      format: "openapi3",
      current: { type: "export", command: openapi.export, outputPath: openapi.generated },
      published: openapi.published,
      validation: { enabled: true },
    },
    { format: "graphql", current: { type: "local", path: GRAPHQL.generated }, published: GRAPHQL.published },
  ],
};

export const PROJECT_COMMITS = [
  shopFiles(FULL, {
    "plain.yaml": shopConfig(),
    "style.txt": "Be plain.\n",
    "docs/about.md": "# About\n\nWe sell tea.\n",
    "docs/changelog.md": ORDERS_PAGE,
    "docs/partners/orders.md": ORDERS_PAGE,
    "specs/old.json": wideOpenApi(false),
    "specs/new.json": wideOpenApi(true),
    "specs/old.graphql": wideGraphQl(false),
    "specs/new.graphql": wideGraphQl(true),
  }),
  apiWith(renameNote, removeReceipt),
];

const RECORDS = [
  "drift_report.json",
  "metrics.json",
  "run-output.json",
  "state.json",
  "audit.jsonl",
  "pull-request.md",
  "pull-request.diff",
];
const WIDE = ["diff", "specs/old.json", "specs/new.json"];
const SAME = ["diff", "specs/old.json", "specs/old.json"];
const configured = (config) => ({ "docdrift.yaml": config });
const lines = (...messages) => messages.map((one) => `${JSON.stringify({ jsonrpc: "2.0", ...one })}\n`).join("");

/** `record` runs a case and returns what it gave, with `records`: the `.docdrift/` folder that it left. */
export async function recordCases(record) {
  const rest = await record("OpenAPI change ids", 1, { args: [...WIDE, ...JSON_FORMAT] });
  const graph = await record("GraphQL change ids", 1, {
    args: ["diff", GRAPHQL.published, GRAPHQL.generated, "--fail-on", "breaking", ...JSON_FORMAT],
  });
  const renames = [...rest.json.changes, ...graph.json.changes].filter(({ code }) => code.endsWith("-renamed"));
  await record("`ignore` by id, code and pointer, until a day", 0, {
    args: ["detect", "--fail-on", "never", ...JSON_FORMAT],
    files: configured({
      openapi: [{ generated: "specs/new.json", published: "specs/old.json" }],
      graphql: GRAPHQL,
      docsite: ["docs/about.md"],
      ignore: [
        ...renames.map(({ id }) => ({ id, reason: "Announced." })),
        { code: "server-removed", until: "9999-12-31" },
        { code: "server-added", until: "2000-01-01" },
        { pointer: "/components/schemas/Payment/**" },
      ],
    }),
  });
  await record("no change exits 0", 0, { args: SAME });
  await record("`--fail-on stale` lets a change without findings pass", 0, { args: [...WIDE, "--fail-on", "stale"] });
  await record("an unknown flag exits 2", 2, { args: [...SAME, "--no-such-flag"] });
  await record("a missing spec exits 2", 2, { args: ["diff", "none.json", "none.json", "--fail-on", "never"] });
  await record("detect, with `exclude`, `include` and `pathMappings`", 1, {
    args: ["detect", "--base", "HEAD^", ...JSON_FORMAT],
    env: { GITHUB_OUTPUT: "outputs.txt" },
    reads: ["outputs.txt"],
  });
  await record("validate accepts every key", 0, {
    args: ["validate", ...JSON_FORMAT],
    files: configured({
      ...FULL,
      graphql: [{ ...GRAPHQL, export: "true" }],
      agent: { ...AGENT, baseUrl: "http://127.0.0.1:9" },
    }),
  });
  await record("explain, with `requireHumanReview`", 0, { args: ["explain", "docs/orders.md", ...JSON_FORMAT] });
  await record("explain, with `allowlist`", 0, { args: ["explain", "docs/about.md", ...JSON_FORMAT] });
  await record("the older `specProviders`", 1, { args: ["detect", ...JSON_FORMAT], files: configured(SPEC_PROVIDERS) });
  await record("the older `docAreas` and `devin`", 0, {
    args: ["fix", ...JSON_FORMAT],
    files: configured(DOC_AREAS),
    env: { DEVIN_API_KEY: "key-for-the-agent-1234", DEVIN_BASE_URL: "{{server}}" },
  });
  await record("fix, with the keys of an `openai` agent", 0, {
    args: ["fix", ...JSON_FORMAT],
    files: configured(shopConfig({ agent: AGENT })),
    env: { OPENAI_API_KEY: "key-for-the-agent-1234", OPENAI_BASE_URL: "{{server}}" },
  });

  const reads = RECORDS.map((name) => `.docdrift/${name}`);
  const { records } = await record("run, with `regenerate`, `verification` and `branchPrefix`", 0, {
    args: ["run", ...JSON_FORMAT],
    branch: "bot/docs",
    reads,
  });
  await record("status lists the runs in its `.docdrift/`", 0, {
    args: ["status", "--since", "9999w", ...JSON_FORMAT],
    files: { ".docdrift/audit.jsonl": records[".docdrift/audit.jsonl"] },
  });
  await record("run adds to its `.docdrift/`", 0, {
    args: ["run", ...JSON_FORMAT],
    files: { ...records, ...configured(shopConfig({ openapi: { published: openapi.published } })) },
    reads: [".docdrift/state.json", ".docdrift/audit.jsonl"],
  });

  const debt = configured({
    openapi: { published: "src/api.json" },
    docsite: ["docs/orders.md", "docs/receipts.md"],
    pathMappings: [{ match: "src/**", impacts: "docs/orders.md" }],
  });
  const audit = ["audit", ...JSON_FORMAT];
  await record("audit", 1, { args: audit, files: debt });
  const baseline = await record("audit writes a baseline", 0, {
    args: ["audit", "--update-baseline"],
    files: debt,
    reads: ["docdrift-baseline.json"],
  });
  await record("its baseline still accepts its findings", 0, { args: audit, files: { ...debt, ...baseline.files } });

  const setup = await record("init", 0, {
    args: ["init", "--yes", "--source", "docdrift"],
    files: { "docdrift.yaml": null, specs: null, "src/api.json": null },
    reads: ["docdrift.yaml", ...["", "-check", "-sla"].map((name) => `.github/workflows/docdrift${name}.yml`)],
  });
  await record("the config that its init wrote", 0, {
    args: ["validate", ...JSON_FORMAT],
    files: configured(setup.files["docdrift.yaml"]),
  });
  const client = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "editor", version: "1" } };
  await record("mcp's tools", 0, {
    args: ["mcp"],
    input: lines({ id: 1, method: "initialize", params: client }, { id: 2, method: "tools/list" }),
  });
}
