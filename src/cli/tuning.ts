/**
 * Node 20's engine optimises a function after very little use. On a large spec that is 150 compilations which a
 * process of a second or two never earns back, so they are put off for all but the hottest loops. Later engines wait
 * longer by themselves and lack the flag. Call this after the imports: a changed flag voids Node's cached built-ins.
 */
export function optimiseLater(): void {
  if (process.versions.v8.startsWith("11."))
    process.getBuiltinModule("node:v8").setFlagsFromString("--interrupt-budget=700000");
}

/**
 * Node 24's engine grows its space for new objects to well over 100 MB when most of them live on, as a parsed spec's
 * do. A sync reads a spec several times and is no faster for that space, so it is kept at its size.
 */
export function keepYoungHeapSmall(): void {
  if (process.versions.v8.startsWith("13."))
    process.getBuiltinModule("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
}
