import { expect, test } from "vitest";
import { expectSettled, needingReview, REVIEWED } from "../support/reviewed.js";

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
  const w = await needingReview();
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
    const w = await needingReview();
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
  verification: { policy: { ...REVIEWED.policy, verification: { commands: [DIE_ONCE] } } },
};

test.each(Object.keys(STAGES))("the process is killed during %s", async (stage) => {
  const w = await needingReview({ config: { ...REVIEWED, ...STAGES[stage] } });
  const env = { FLAG: `${w.area}/died` };
  expect([(await w.run({ env, isBuilt: true })).code, w.leftovers().length]).toEqual([null, 1]);
  expect((await w.run({ env })).code).toBe(0);
  await expectSettled(w);
});

test("the process is killed between its push and the pull request, and an unrelated push follows", async () => {
  const w = await needingReview();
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
