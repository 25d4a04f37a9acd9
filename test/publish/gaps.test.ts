import { describe, expect, test } from "vitest";
import { addField, addGift, FIELDS_PAGE, GIFT_ROW, specFirst, specWith } from "../support/gaps.js";
import { finish, OPENAI_AGENT, startModel } from "../support/model.js";
import { apiWith, renameNote, shopFiles } from "../support/shop.js";
import { MANY_A_DAY, outcomeOf, states, world } from "../support/world.js";

const specWorld = (config = {}) => world({ all: specFirst({ policy: MANY_A_DAY, ...config }) });
const addRush = addField("rush", "Ships today.");

async function expectSilence(w, options = {}) {
  const before = [w.tip(), w.hub.writes().length];
  w.push({ "README.md": `${before}` });
  expect(await outcomeOf(w, options)).toBe("NO_CHANGE");
  expect([w.tip(), w.hub.writes().length]).toEqual(before);
}

describe("gaps in a committed spec's docs", () => {
  test("get one pull request, which a later addition updates and a person's own entries close", async () => {
    const w = await specWorld();
    w.push(specWith(addGift));
    expect(await outcomeOf(w)).toBe("PR_OPENED");
    expect(`${w.show("docs/fields.md")}\n`).toBe(FIELDS_PAGE + GIFT_ROW);
    await expectSilence(w);
    w.push(specWith(addGift, addRush));
    expect(await outcomeOf(w)).toBe("PR_UPDATED");
    expect(await w.hub.pulls()).toMatchObject([{ title: "Update the docs for 2 API changes: 2 gaps filled" }]);
    w.push({ "docs/fields.md": w.show("docs/fields.md") });
    await w.run();
    expect([await states(w.hub.pulls()), await w.hub.issues()]).toEqual([["closed"], []]);
  });

  test("stay declined, also when another addition comes", async () => {
    const w = await specWorld();
    w.push(specWith(addGift));
    await w.run();
    await w.close();
    expect(await outcomeOf(w)).toBe("NO_CHANGE");
    w.push(specWith(addGift, addRush));
    expect(await outcomeOf(w)).toBe("PR_OPENED");
    expect(w.show("docs/fields.md")).not.toContain("gift");
  });

  test("that nothing can write open nothing, and are listed by the next pull request", async () => {
    const w = await specWorld();
    w.push(specWith(addField("gift")));
    expect((await w.run()).output).toMatchObject({ outcome: "NO_CHANGE", summary: expect.stringContaining("1 gap") });
    expect(w.hub.writes()).toEqual([]);
    w.push(specWith(addField("gift"), addRush));
    await w.run();
    expect([(await w.hub.pulls())[0].title, await w.hub.issues()]).toEqual([expect.stringMatching(/1 gap left$/), []]);
  });

  test("that the agent leaves cost one session and one issue", async () => {
    const w = await specWorld({ agent: { ...OPENAI_AGENT, maxRounds: 1 } });
    const { env, sessions } = await startModel([[finish([])]]);
    w.push(specWith(addField("gift")));
    expect(await outcomeOf(w, { env })).toBe("ISSUE_OPENED");
    await expectSilence(w, { env });
    expect([sessions(), await w.hub.issues()]).toMatchObject([1, [{ body: expect.stringContaining("gift") }]]);
  });

  test("whose issue a person closed are not asked about again, after an earlier pull request either", async () => {
    const w = await specWorld({ agent: { ...OPENAI_AGENT, maxRounds: 1 } });
    const { env, sessions } = await startModel([[finish([])]]);
    w.push(specWith(addRush));
    await w.run({ env });
    await w.merge();
    w.push(specWith(addRush, addField("gift")));
    expect(await outcomeOf(w, { env })).toBe("ISSUE_OPENED");
    const [[issue], before] = [await w.hub.issues(), sessions()];
    await w.hub.asPerson("PATCH", `/issues/${issue.number}`, { state: "closed" });
    w.push(specWith(addRush, addField("gift"), (spec) => Object.assign(spec.info, { description: "Tea" })));
    expect([await outcomeOf(w, { env }), sessions()]).toEqual(["NO_CHANGE", before]);
  });
});

test("an entry that a reviewer took out of a merged pull request does not come back", async () => {
  const w = await world({ all: shopFiles({ policy: MANY_A_DAY }, { "docs/fields.md": FIELDS_PAGE }) });
  w.push(apiWith(addGift));
  await w.run();
  expect(w.touched()).toEqual(["docs/fields.md", "docs/openapi.json"]);
  w.commitOnBranch({ "docs/fields.md": FIELDS_PAGE });
  await w.merge();
  await expectSilence(w);
  w.push(apiWith(addGift, addRush));
  expect(await outcomeOf(w)).toBe("PR_OPENED");
  expect(w.show("docs/fields.md")).toMatch(/packer\. \|\n\| `rush`[^\n]*$/);
  await expectSilence(w);
});

// With `ignore`, a run sees no gaps and computes its key as 5d0da40 did.
describe.each([
  ["an export", shopFiles, apiWith],
  ["a committed spec", specFirst, specWith],
])("with %s, a pull request made without seeing gaps", (_, filesOf, change) => {
  async function upgraded() {
    const config = (additions) => filesOf({ policy: { ...MANY_A_DAY, additions } }, { "docs/fields.md": FIELDS_PAGE });
    const w = await world({ all: config("ignore") });
    w.push(change(renameNote, addGift));
    expect(await outcomeOf(w)).toBe("PR_OPENED");
    w.push({ "docdrift.yaml": config("write")["docdrift.yaml"] });
    return w;
  }

  test("is not pushed to until the API changes again", async () => {
    const w = await upgraded();
    await expectSilence(w);
    w.push(change(renameNote, addGift, addRush));
    expect(await outcomeOf(w)).toBe("PR_UPDATED");
    expect(
      w
        .show("docs/fields.md")
        .match(/`(gift|rush)`/g)
        .sort(),
    ).toEqual(["`gift`", "`rush`"]);
  });

  test("stays declined", async () => {
    const w = await upgraded();
    await w.close();
    await expectSilence(w, { args: ["--base", "HEAD~3"] });
  });
});
