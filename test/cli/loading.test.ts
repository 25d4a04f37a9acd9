import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtDocdrift, commit, folder, repository, write } from "../support/cli.js";
import { apiWith, renameNote, SERVER, shopFiles } from "../support/shop.js";

test("detect with a closed gate loads neither ts-morph nor a network client", async () => {
  const dir = repository(shopFiles({ agent: { model: "any" } }, SERVER));
  const hooks = `import { appendFileSync } from "node:fs"; export const resolve = (name, context, next) => { appendFileSync(process.env.LOADED, name + "\\n"); return next(name, context); };`;
  const spy = folder({
    "hooks.mjs": hooks,
    "register.mjs": `import { register } from "node:module"; register("./hooks.mjs", import.meta.url);`,
  });
  const loadedBy = async (changes) => {
    commit(dir, changes);
    write(spy, { log: "" });
    await builtDocdrift(dir, ["detect"], {
      node: ["--import", join(spy, "register.mjs")],
      env: { LOADED: join(spy, "log"), GITHUB_TOKEN: "a", OPENAI_API_KEY: "b" },
    });
    return readFileSync(join(spy, "log"), "utf8").match(
      /^(ts-morph|openai|@octokit|@modelcontextprotocol|undici|node:https?$)/gm,
    );
  };
  expect(await loadedBy({ "src/auth.js": "export const auth = 1;" })).toBeNull();
  expect(new Set(await loadedBy({ "src/auth.js": "export const auth = 2;", ...apiWith(renameNote) }))).toEqual(
    new Set(["ts-morph"]),
  );
});
