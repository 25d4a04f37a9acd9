// Call these after the imports: a changed flag voids Node's cached built-ins.

/** An engine prints an error for a flag that it lacks, so each is set only where it was measured. */
function setFlags(byEngine: Record<string, string>): void {
  const flags = byEngine[process.versions.v8.split(".")[0] ?? ""];
  if (flags) process.getBuiltinModule("node:v8").setFlagsFromString(flags);
}

/**
 * The engines of Node 20 and 24 optimise a function after very little use. On a large spec that is 150 compilations
 * which a process of a second or two never earns back, so they are put off for all but the hottest loops.
 */
export function optimiseLater(): void {
  setFlags({
    11: "--interrupt-budget=700000",
    13: "--invocation-count-for-turbofan=50000 --invocation-count-for-maglev=1000",
  });
}

/**
 * Node 24's engine grows its space for new objects to well over 100 MB when most of them live on, as a parsed spec's
 * do. Neither a comparison nor a sync is faster for that space, so it is kept at its size.
 */
export function keepYoungHeapSmall(): void {
  setFlags({ 13: "--semi-space-growth-factor=1" });
}
