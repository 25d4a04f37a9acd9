import { describe, expect, test } from "vitest";
import { docdrift, ROOT } from "../support/cli.js";
import { configKeysOf, libraryOf, usageOf, workflowsOf } from "./observe.js";
import { checkout, RELEASES } from "./releases.js";
import { expectShape, shapeOf } from "./shape.js";

const including = (some) => expect.arrayContaining(some);

test("there is a release to be held to", () => {
  expect(RELEASES.map(({ sha }) => sha)).toContain("5d0da40");
});

describe.each(RELEASES)("the interface of $sha", ({ face, history }) => {
  test.each(Object.keys(face.usage))("`docdrift %s` keeps its arguments, flags, choices and defaults", async (name) => {
    const [old, now] = [face.usage[name], await usageOf(docdrift, name)];
    expect(now).toMatchObject({ code: 0, commands: including(old.commands) });
    expect(now.requiredArguments).toBeLessThanOrEqual(old.requiredArguments);
    for (const [flag, { choices, ...rest }] of Object.entries(old.flags))
      expect(now.flags[flag], flag).toMatchObject({ ...rest, ...(choices && { choices: including(choices) }) });
  });

  test.each(["action", "reusable"])("the %s keeps its inputs, defaults and outputs, and requires no more", (kind) => {
    const [old, now] = [face.workflows[kind], workflowsOf(ROOT)[kind]];
    const required = ({ inputs, secrets }) =>
      Object.entries({ ...inputs, ...secrets }).flatMap(([name, one]) => (one.required ? name : []));
    expect(required(old)).toEqual(including(required(now)));
    for (const side of ["inputs", "secrets", "outputs"])
      for (const [name, { required: _, ...rest }] of Object.entries(old[side]))
        expect(now[side][name], `${side}.${name}`).toMatchObject(rest);
  });

  test("each config key keeps its forms and its default, and refuses no more than it did", () => {
    const keys = configKeysOf(ROOT);
    const choicesOf = (rules) => rules.enum ?? (rules.const === undefined ? undefined : [rules.const]);
    for (const [key, old] of Object.entries(face.config)) {
      const now = keys[key];
      expect(now, key).toBeDefined();
      if ("default" in old) expect(now.default, key).toEqual(old.default);
      expect(old.required ?? [], key).toEqual(including(now.required ?? []));
      if (choicesOf(now)) expect(choicesOf(now), key).toEqual(including(choicesOf(old) ?? ["any value"]));
      for (const limit of ["minimum", "exclusiveMinimum", "minLength", "minItems"].filter((one) => one in now))
        expect(now[limit], `${key}, ${limit}`).toBeLessThanOrEqual(old[limit] ?? -Infinity);
      for (const limit of ["maximum", "exclusiveMaximum", "maxLength", "maxItems"].filter((one) => one in now))
        expect(now[limit], `${key}, ${limit}`).toBeGreaterThanOrEqual(old[limit] ?? Infinity);
    }
  });

  test("the library keeps its entry, its functions and their results", () => {
    const { diff, detect, ...rest } = face.library;
    const now = libraryOf(ROOT, checkout(history, "project"));
    expect(now).toMatchObject(rest);
    for (const [name, old] of Object.entries({ diff, detect })) {
      expectShape(now[name], shapeOf(old), name);
      expect(now[name].changes.map(({ id }) => id).sort()).toEqual(old.changes.map(({ id }) => id).sort());
    }
  });
});
