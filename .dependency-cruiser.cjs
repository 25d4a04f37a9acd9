// Data flows one way: a folder may import only itself and the folders listed for it.
const MAY_IMPORT = {
  support: [],
  config: ["support"],
  git: ["support"],
  github: ["support"],
  policy: ["support"],
  contract: ["support"],
  pages: ["support", "contract"],
  code: ["support", "contract", "pages"],
  evidence: ["support", "contract", "pages", "git"],
  agent: ["support", "config", "contract", "pages", "evidence"],
  report: ["support", "contract", "pages", "evidence", "policy"],
  setup: ["support", "config", "pages"],
  pipeline: [
    "setup",
    "support",
    "config",
    "git",
    "github",
    "policy",
    "contract",
    "pages",
    "code",
    "evidence",
    "agent",
    "report",
  ],
  cli: ["support", "pages", "evidence", "report", "pipeline"],
};

const onlyIn = (name, folder, path) => ({
  name,
  severity: "error",
  from: { path: "^src/", pathNot: `^src/(${folder})` },
  to: { path },
});

module.exports = {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `direction-of-${folder}`,
      severity: "error",
      from: { path: `^src/${folder}/` },
      to: { path: "^src/", pathNot: `^src/(${[folder, ...allowed].join("|")})/` },
    })),
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
    {
      name: "deciding-code-is-pure",
      severity: "error",
      from: { path: "^src/(policy|contract|pages)/" },
      to: { path: "^(node:)?(fs|net|https?|child_process|timers)" },
    },
    onlyIn("only-git-starts-git", "git/", "^(node:)?child_process"),
    onlyIn("only-github-talks-to-github", "github/", "@octokit"),
    onlyIn("only-the-agent-talks-to-models", "agent/", "node_modules/openai/"),
    {
      name: "no-development-packages",
      severity: "error",
      from: { path: "^src/" },
      to: { dependencyTypes: ["npm-dev"], pathNot: "@types/" },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
