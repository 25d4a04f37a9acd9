import { setImmediate } from "node:timers/promises";

// While something waits to be cleaned up, a signal has a handler, and Node runs none until the work gives way.

const TURN_MS = 50;
let turnStarted = performance.now();

/** Whether the work has held the thread for long enough. */
export const isTurnOver = (): boolean => performance.now() - turnStarted > TURN_MS;

/** Lets the signals that have come be handled. */
export async function giveWay(): Promise<void> {
  // Signals are read when the loop polls, and work that a poll started reaches its first immediate before the next.
  await setImmediate();
  await setImmediate();
  turnStarted = performance.now();
}

export async function giveWayIfDue(): Promise<void> {
  if (isTurnOver()) await giveWay();
}
