import { availableParallelism, cpus } from "node:os";

console.log(`Node ${process.version}, ${availableParallelism()} cores, ${cpus()[0]?.model}`);
await import("./gate.mjs");
await import("./pages.mjs");
