import { createInterface } from "node:readline";
import type { Io } from "./console.js";

export interface Asker {
  /** Undefined when the input has ended. */
  ask(question: string): Promise<string | undefined>;
  close(): void;
}

/** Reads answers line by line, from a terminal or a pipe. */
export function openAsker({ stdin, stderr }: Io): Asker {
  const reader = createInterface({ input: stdin, terminal: false });
  const lines = reader[Symbol.asyncIterator]();
  return {
    async ask(question) {
      stderr.write(question);
      const { value } = await lines.next();
      if (!stdin.isTTY) stderr.write("\n");
      return typeof value === "string" ? value.trim() : undefined;
    },
    close: () => reader.close(),
  };
}
