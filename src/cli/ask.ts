import { createInterface } from "node:readline";

export interface Asker {
  /** Undefined when the input has ended. */
  ask(question: string): Promise<string | undefined>;
  close(): void;
}

/** Reads answers line by line, from a terminal or a pipe. */
export function openAsker(): Asker {
  const reader = createInterface({ input: process.stdin, terminal: false });
  const lines = reader[Symbol.asyncIterator]();
  return {
    async ask(question) {
      process.stderr.write(question);
      const { value } = await lines.next();
      if (!process.stdin.isTTY) process.stderr.write("\n");
      return typeof value === "string" ? value.trim() : undefined;
    },
    close: () => reader.close(),
  };
}
