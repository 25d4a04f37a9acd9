import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BOTH_PAGES, repairWith, takesWordsToPull, WORDS } from "../support/agents.js";
import { ORDERS_PAGE, requireKey } from "../support/shop.js";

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
