// A user upgrades while a release's pull requests, issues and commits are still on GitHub.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { git } from "../support/cli.js";
import { markerOf, replay, stateOf } from "./forge-state.js";
import { RELEASES } from "./releases.js";
import { expectShape, shapeOf } from "./shape.js";

const call = (w, command, env = {}) => w.cli([command, "--format", "json"], { dir: w.clone(), env });
const trailersOf = (w, commit) => git(w.origin, "log", "-1", "--format=%(trailers:keyonly)", commit).split("\n");

/** Each pull request and issue, as its state, its kind and the kinds of its comments. */
const outlineOf = ({ items }) =>
  items.map((item) => [item.state, ...[item, ...item.comments].map((one) => markerOf(one)?.kind)].join(" "));

async function expectNothingNew(w, outcome) {
  const [tip, before] = [w.tip(), await stateOf(w.hub)];
  const result = await call(w, "run");
  expect(result.json().outcome, result.json().summary).toBe(outcome);
  const after = await stateOf(w.hub);
  expect([w.tip(), outlineOf(after)]).toEqual([tip, outlineOf(before)]);
  expect(after.commitComments).toHaveLength(before.commitComments.length);
  return result;
}

describe.each(RELEASES)("what $sha left on GitHub", (release) => {
  const { states, shapes, outputs, commits } = release.forge;

  test("an open pull request: the same drift brings nothing new, and more drift updates it", async () => {
    const w = await replay(release, "open");
    const tip = w.tip();
    expect((await expectNothingNew(w, "NO_CHANGE")).code).toBe(0);
    expect(w.hub.writes()).toEqual([]);

    const head = w.push(commits.moreDrift);
    const file = join(w.area, "outputs.txt");
    const result = (await call(w, "run", { GITHUB_OUTPUT: file })).json();
    const now = await stateOf(w.hub);
    expect([result.outcome, outlineOf(now)]).toEqual(["PR_UPDATED", ["open pr", "open review"]]);
    expect(w.show("docs/openapi.json")).toContain("/health");
    expect(git(w.origin, "rev-parse", "docdrift^@"), "the release's commit is replaced").toBe(head);

    expect(readFileSync(file, "utf8").match(/^[\w-]+(?==|<<)/gm)).toEqual(expect.arrayContaining(outputs));
    expect(trailersOf(w, "docdrift")).toEqual(expect.arrayContaining(trailersOf(w, tip)));
    for (const [i, item] of states.open.items.entries())
      expectShape(markerOf(now.items[i]), shapeOf(markerOf(item)), `the marker of #${item.number}`);
    const [old, marker] = [markerOf(states.open.items[0]), markerOf(now.items[0])];
    expect(marker).toMatchObject({ branch: old.branch, head });
    expect(marker.changes.split(" ")).toEqual(expect.arrayContaining(old.changes.split(" ")));
    expect(markerOf(now.commitComments.at(-1))).toMatchObject(markerOf(states.open.commitComments[0]));
  });

  test("with the markers gone, its commit is known by its trailers, even after a person's rebase", async () => {
    const w = await replay(release, "open", { alter: (body) => body.replace(/<!-- docdrift:.*/, "") });
    w.push({ "README.md": "# Shop\n" });
    const dir = w.clone("--branch=docdrift");
    git(dir, "rebase", "--quiet", "origin/main");
    git(dir, "push", "--quiet", "--force", "origin", "docdrift");
    const tip = w.tip();
    expect((await call(w, "run")).json().outcome).toBe("NO_CHANGE");
    const { items } = await stateOf(w.hub);
    expect([w.tip(), items.map(({ state }) => state)]).toEqual([tip, ["open", "open"]]);
  });

  test("a declined pull request stays declined", async () => {
    const w = await replay(release, "declined");
    w.push({ "README.md": "# Shop\n" });
    const tip = w.tip();
    expect((await call(w, "run")).json()).toMatchObject({ drift: true, outcome: "NO_CHANGE" });
    expect([w.tip(), await w.hub.openPulls()]).toEqual([tip, []]);
    expect(await w.hub.issues()).toHaveLength(states.declined.items.length - 1);
  });

  test("one that it closed itself is not taken for declined", async () => {
    const w = await replay(release, "resolved");
    w.push(commits.drift);
    const result = (await call(w, "run")).json();
    expect(result.outcome).toBe("PR_OPENED");
    expectShape(result, shapes.run);
    const now = await stateOf(w.hub);
    expect(outlineOf(now)).toEqual([...outlineOf(states.resolved), "open pr", "open review"]);
    const { labels, reviewers } = states.open.items[0];
    expect(now.items[2]).toMatchObject({ labels, reviewers });
  });

  test("stuck on a clash with a person's commit: it is not tried or said again", async () => {
    const w = await replay(release, "clash");
    const tip = w.tip();
    await expectNothingNew(w, "NO_CHANGE");

    w.push({ "src/api.json": { ...commits.moreDrift["src/api.json"], servers: [{ url: "https://eu.shop.test" }] } });
    expect((await call(w, "run")).json().outcome).toBe("BLOCKED");
    const now = await stateOf(w.hub);
    expect([w.tip(), outlineOf(now)]).toEqual([tip, ["open pr stuck", "open review"]]);
    expect(markerOf(now.items[0]).stuck).toMatch(new RegExp(`^\\w+ ${tip}$`));
  });

  test("stuck after its agent failed: the agent is not called again, and status lists it all", async () => {
    const w = await replay(release, "agent-failed");
    expect(markerOf(states["agent-failed"].items[0]).stuck).toBeDefined();
    await expectNothingNew(w, "NO_CHANGE");
    expectShape((await call(w, "status")).json(), shapes.status);
  });

  test("a blocked issue is not doubled, and the run still exits 1", async () => {
    const w = await replay(release, "blocked");
    expect((await expectNothingNew(w, "BLOCKED")).code).toBe(1);
    expect(w.hub.writes()).toEqual([]);
  });

  test("a reminder is not doubled, and gets one comment in the next period", async () => {
    const w = await replay(release, "reminded", { days: 4 });
    const result = (await call(w, "sla-check")).json();
    expectShape(result, shapes["sla-check"]);
    expect(result).toMatchObject({ slaDays: 3, reminders: [{ action: "kept", pull: 1 }] });
    expect(w.hub.writes()).toEqual([]);

    await w.hub.passDays(3);
    await call(w, "sla-check");
    const now = await stateOf(w.hub);
    expect(outlineOf(now)).toEqual(["open pr", "open review", "open reminder reminder"]);
    expect(markerOf(now.items[2])).toMatchObject({ ...markerOf(states.reminded.items[2]), period: 2, topic: "2" });
  });

  test("its comment on a person's pull request is the one that is kept up to date", async () => {
    const w = await replay(release, "commented");
    const options = { dir: w.clone("--branch=feature"), env: { GITHUB_REF: "refs/pull/1/merge" } };
    await w.cli(["detect", "--comment"], options);
    expect(w.hub.requests.map(({ id }) => id)).toContain("issues/list-comments");
    expect((await w.hub.comments(1)).map(markerOf)).toMatchObject(states.commented.items[0].comments.map(markerOf));
  });
});
