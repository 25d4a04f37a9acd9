import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { git } from "../support/cli.js";
import { apiWith, publishedWith, removeReceipt, renameNote } from "../support/shop.js";
import { world } from "../support/world.js";

const CONFIG = { requireHumanReview: ["docs/orders.md"], policy: { reviewers: ["reviewer"] } };

async function drifted(options = { config: CONFIG }) {
  const w = await world(options);
  w.push(publishedWith(renameNote, removeReceipt));
  return w;
}

async function expectSettled(w) {
  const [pulls, issues] = [await w.hub.pulls(), await w.hub.issues()];
  expect([pulls.length, issues.length, w.leftovers()]).toEqual([1, 1, []]);
  expect([pulls[0].state, pulls[0].labels[0]?.name, pulls[0].requested_reviewers[0]?.login]).toEqual([
    "open",
    "docdrift",
    "reviewer",
  ]);
  expect([issues[0].state, w.touched()]).toEqual(["open", ["docs/orders.md"]]);
  expect(w.hub.commitComments.length).toBeLessThanOrEqual(1);
  expect(issues[0].body).toContain("docs/receipts.md");
}

/** The requests of a first run that nothing disturbs. */
const REQUESTS = [
  ...Array(2)
    .fill(0)
    .flatMap((_, i) => [
      "repos/get",
      "pulls/list",
      ...(i === 0 ? ["users/get-authenticated"] : []),
      ...Array(3).fill("issues/list-for-repo"),
    ]),
  ...[
    "pulls/create",
    "issues/add-labels",
    "pulls/request-reviewers",
    "issues/create",
    ...Array(3).fill("issues/list-for-repo"),
  ],
  ...[
    "pulls/update",
    "repos/list-comments-for-commit",
    "repos/create-commit-comment",
    "repos/list-comments-for-commit",
  ],
];

test("the sweep covers every request of a run", async () => {
  const w = await drifted();
  await w.run();
  expect(w.hub.requests.map(({ id }) => id)).toEqual(REQUESTS);
  await expectSettled(w);
});

const FAULTS = {
  "fails before it takes effect": () => [500, { message: "Injected" }],
  "fails after it takes effect": async (perform) => (await perform()) && [500, { message: "Injected" }],
  "takes effect and the process is killed": async (perform, child) => {
    await perform();
    child.kill("SIGKILL");
  },
};

test.each(REQUESTS.flatMap((id, n) => Object.keys(FAULTS).map((fault) => [n + 1, id, fault])))(
  "request %i (%s) %s",
  async (n, _, fault) => {
    const w = await drifted();
    let child = null;
    w.hub.intercept = (_request, perform) => (w.hub.requests.length === n ? FAULTS[fault](perform, child) : perform());
    await w.run({
      isBuilt: fault.includes("killed"),
      onStart: (started) => {
        child = started;
      },
    });
    expect(w.hub.requests.length).toBeGreaterThanOrEqual(n);
    expect((await w.run()).code).toBe(0);
    await expectSettled(w);
  },
);

// Each stage is a command that kills docdrift, its shell's parent, the first time it runs.
const DIE_ONCE = 'if [ ! -e "$FLAG" ]; then touch "$FLAG"; kill -9 $PPID; fi';
const STAGES = {
  export: {
    openapi: {
      export: `${DIE_ONCE}; node export.mjs`,
      generated: "build/openapi.json",
      published: "docs/openapi.json",
    },
  },
  regenerate: { regenerate: [DIE_ONCE] },
  agent: { agent: { provider: "command", command: DIE_ONCE } },
  verification: { policy: { ...CONFIG.policy, verification: { commands: [DIE_ONCE] } } },
};

test.each(Object.keys(STAGES))("the process is killed during %s", async (stage) => {
  const w = await drifted({ config: { ...CONFIG, ...STAGES[stage] } });
  const env = { FLAG: `${w.area}/died` };
  expect([(await w.run({ env, isBuilt: true })).code, w.leftovers().length]).toEqual([null, 1]);
  expect((await w.run({ env })).code).toBe(0);
  await expectSettled(w);
});

test("the process is killed between its push and the pull request, and an unrelated push follows", async () => {
  const w = await drifted();
  let child = null;
  w.hub.intercept = ({ id }, perform) => (id === "pulls/create" && child.kill("SIGKILL") ? undefined : perform());
  await w.run({
    isBuilt: true,
    onStart: (started) => {
      child = started;
    },
  });
  w.hub.intercept = (_, perform) => perform();
  w.push({ "README.md": "Unrelated" });
  await w.run();
  await expectSettled(w);
});

test.each([1, 2, 3, 4, 5])("two runs at once (%i)", async () => {
  const w = await drifted();
  const runs = await Promise.all(
    [w.clone("--depth=1"), w.clone("--depth=1")].map((dir) => w.run({ dir, isBuilt: true })),
  );
  expect(runs.map(({ code }) => code)).toEqual([0, 0]);
  await expectSettled(w);
});

test("two runs at once on different commits end with the newer one's work", async () => {
  const w = await world();
  const heads = [w.push(apiWith(renameNote)), w.push(apiWith(renameNote, removeReceipt))];
  await Promise.all(heads.map((head) => w.run({ args: ["--head", head], isBuilt: true })));
  expect([(await w.hub.pulls()).length, git(w.origin, "rev-parse", "docdrift^")]).toEqual([1, heads[1]]);
});

/** Two runs that both get as far as one request before either's takes effect. */
async function meeting(w, request, start = () => w.run({ isBuilt: true })) {
  const { isHeld, isMet } = w.hub.meetAt(request);
  const runs = [];
  for (const arrival of [isHeld, isMet]) {
    runs.push(start());
    expect(await Promise.race([arrival, runs.at(-1)]), `The run ended before ${request}`).toBeUndefined();
  }
  return Promise.all(runs);
}

test("of two runs that open the pull request at once, one says so", async () => {
  const w = await drifted();
  const runs = await meeting(w, "pulls/create");
  expect(runs.map(({ output }) => output.outcome)).toEqual(["PR_OPENED", "NO_CHANGE"]);
  expect(w.hub.writes().filter(({ id }) => id === "repos/create-commit-comment")).toHaveLength(1);
  await expectSettled(w);
});

test("two blocked runs that open the issue at once leave one open, and one comment", async () => {
  const w = await drifted({ config: { policy: { verification: { commands: ["exit 1"] } } } });
  await meeting(w, "issues/create");
  expect([(await w.hub.openIssues()).length, w.hub.commitComments.length]).toEqual([1, 1]);
});

test("two deferred runs that comment on the commit at once leave one comment", async () => {
  const w = await world();
  w.push(apiWith(renameNote));
  await w.run();
  await w.close();
  const head = w.push(apiWith(renameNote, removeReceipt));
  await meeting(w, "repos/create-commit-comment");
  expect(w.hub.commitComments.filter(({ sha }) => sha === head)).toHaveLength(1);
});

test("two checks that comment on a pull request at once leave one comment", async () => {
  const w = await world();
  w.push(apiWith(renameNote));
  const { number } = await w.hub.asPerson("POST", "/pulls", { title: "Rename", head: "rename", base: "main" });
  const env = { GITHUB_EVENT_NAME: "pull_request", GITHUB_EVENT_PATH: `${w.area}/event.json` };
  writeFileSync(env.GITHUB_EVENT_PATH, JSON.stringify({ pull_request: { number } }));
  const runs = await meeting(w, "issues/create-comment", () => w.cli(["detect", "--comment"], { env, isBuilt: true }));
  expect(runs.map(({ stderr }) => stderr).join()).not.toContain("Could not");
  expect(await w.hub.comments(number)).toHaveLength(1);
});
