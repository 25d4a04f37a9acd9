import { giveWay, isTurnOver } from "./turns.js";

/** How long work tells a person what it is doing. */
export interface Ui {
  step<T>(label: string, work: () => Promise<T>): Promise<T>;
  /** Called often, and last with `done` equal to `total`. */
  progress(label: string, done: number, total: number): void;
  warn(message: string): void;
}

export const silentUi: Ui = { step: (_, work) => work(), progress: () => {}, warn: () => {} };

/** Work that ends sooner needs no progress. */
const QUIET_MS = 1000;

/** As `map`, for long work. It shows progress and gives way now and then, since Node handles no signal until it does. */
export async function mapInTurns<T, R>(
  ui: Ui,
  label: string,
  items: readonly T[],
  work: (item: T) => R | Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const started = performance.now();
  let isShown = false;
  for (const item of items) {
    if (isTurnOver()) {
      await giveWay();
      isShown = performance.now() - started > QUIET_MS;
      if (isShown) ui.progress(label, results.length, items.length);
    }
    results.push(await work(item));
  }
  if (isShown) ui.progress(label, items.length, items.length);
  return results;
}
