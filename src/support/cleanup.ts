const pending = new Set<() => void>();
let listening = false;

/** Makes sure `cleanUp` runs even when the process is interrupted. The returned function runs it now instead. */
export function onExit(cleanUp: () => void): () => void {
  if (!listening) {
    listening = true;
    process.once("exit", () => {
      for (const one of [...pending].reverse()) one();
    });
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.once(signal, () => process.exit(2));
  }
  pending.add(cleanUp);
  return () => {
    if (pending.delete(cleanUp)) cleanUp();
  };
}
