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
  expect([issues[0].state, w.touched(), w.hub.commitComments.length <= 1]).toEqual(["open", ["docs/orders.md"], true]);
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
  ...["pulls/update", "repos/list-comments-for-commit", "repos/create-commit-comment"],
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
  expect([(await w.run({ env })).code, w.leftovers().length]).toEqual([null, 1]);
  expect((await w.run({ env })).code).toBe(0);
  await expectSettled(w);
});

test("the process is killed between its push and the pull request, and an unrelated push follows", async () => {
  const w = await drifted();
  let child = null;
  w.hub.intercept = ({ id }, perform) => (id === "pulls/create" && child.kill("SIGKILL") ? undefined : perform());
  await w.run({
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
  const runs = await Promise.all([w.clone("--depth=1"), w.clone("--depth=1")].map((dir) => w.run({ dir })));
  expect(runs.map(({ code }) => code)).toEqual([0, 0]);
  await expectSettled(w);
});

test("two runs at once on different commits end with the newer one's work", async () => {
  const w = await world();
  const heads = [w.push(apiWith(renameNote)), w.push(apiWith(renameNote, removeReceipt))];
  await Promise.all(heads.map((head) => w.run({ args: ["--head", head] })));
  expect([(await w.hub.pulls()).length, git(w.origin, "rev-parse", "docdrift^")]).toEqual([1, heads[1]]);
});

test("two blocked runs at once leave one issue open", async () => {
  const w = await drifted({ config: { policy: { verification: { commands: ["exit 1"] } } } });
  await Promise.all([w.run(), w.run()]);
  expect(await w.hub.openIssues()).toHaveLength(1);
});
