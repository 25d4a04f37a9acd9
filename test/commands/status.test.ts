import { expect, test } from "vitest";
import { apiWith, removeReceipt } from "../support/shop.js";
import { withOpenPull } from "../support/world.js";

test("status lists what is open or recent", async () => {
  const w = await withOpenPull(apiWith(removeReceipt));
  await w.merge();
  await w.hub.passDays(3);
  const { dir } = await w.run();
  const status = async (since) => (await w.cli(["status", "--since", since, "--format", "json"], { dir })).json();
  expect(await status("24h")).toMatchObject({
    pullRequests: [],
    issues: [{ state: "open" }],
    runs: [{ outcome: "NO_CHANGE" }],
  });
  expect((await status("7d")).pullRequests).toMatchObject([{ number: 1, state: "merged" }]);
  expect((await w.cli(["status", "--since", "7d"], { dir })).stdout).toContain("#1 merged");
  expect((await w.cli(["status", "--since", "soon"], { dir })).code).toBe(2);
});
