import { expect, test, vi } from "vitest";
import { giveWay } from "../../src/support/turns.js";
import { mapInTurns, silentUi } from "../../src/support/ui.js";

test("long work gives way to waiting events and shows progress, and short work does neither", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  const eventsWith = async (milliseconds) => {
    await giveWay();
    const events = [];
    const waiting = setImmediate(() => events.push("signal"));
    const ui = { ...silentUi, progress: (_, done, total) => events.push(`${done}/${total}`) };
    await mapInTurns(ui, "Reading", ["a", "b", "c"], (item) => {
      now += milliseconds;
      events.push(item);
    });
    clearImmediate(waiting);
    return events;
  };
  const [long, short] = [await eventsWith(600), await eventsWith(1)];
  clock.mockRestore();
  expect([long, short]).toEqual([
    ["a", "signal", "b", "2/3", "c", "3/3"],
    ["a", "b", "c"],
  ]);
});
