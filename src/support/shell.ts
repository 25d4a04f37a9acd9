import { parse, type Word } from "unbash";
import { isRecord } from "./values.js";

export type { Word };

/** The words of each simple command in a script, in order, without its variable assignments and redirections. */
export function commandsIn(script: string): Word[][] {
  const found: Word[][] = [];
  const visit = (node: unknown): void => {
    if (Array.isArray(node)) node.forEach(visit);
    if (!isRecord(node)) return;
    if (node.type === "Command" && node.name) {
      found.push([node.name as Word, ...(node.suffix as Word[]).filter((word) => word.type === "Word")]);
    }
    // A word's parts are a lazy getter, and may hold a command substitution.
    for (const inner of node.type === "Word" ? [node.parts] : Object.values(node)) visit(inner);
  };
  visit(parse(script));
  return found;
}
