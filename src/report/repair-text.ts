import { count, listSome } from "../support/text.js";
import { unique } from "../support/values.js";
import { additionQuestions, questionsOf } from "./pull-request.js";
import type { Repair } from "./result.js";
import { inert, oneLine, type Paint } from "./terminal.js";

const MARKS = { exact: "exact", rechecked: "agent, re-checked", unchecked: "agent, for review" };

/** What a repair did and left, for a terminal. `show` turns a path into the one the user would type. */
export function repairText(repair: Repair, paint: Paint, show: (path: string) => string): string {
  const block = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [paint("bold", title), ...lines.map((line) => `  ${oneLine(line)}`), ""] : [];
  if (repair.blocked)
    return repair.blocked.log.trim() === "" ? "" : `${inert(repair.blocked.log).replace(/^/gm, "  | ")}\n\n`;
  const lines = [
    ...block("Edits", [
      ...repair.specFiles.map((file) => `${show(file)}  synced`),
      ...(repair.generatedFiles.length > 0 ? [`${count(repair.generatedFiles.length, "generated file")}`] : []),
      ...repair.edits.map(
        ({ file, marks, reasons }) =>
          `${show(file)}  (${marks.map((mark) => MARKS[mark]).join("; ")}) ${listSome(unique(reasons), 2)}`,
      ),
    ]),
    ...block(
      "Verified",
      repair.verification.map(({ command, seconds }) => `${command}  passed in ${seconds} s`),
    ),
    ...block("Left for a person", [
      ...(repair.agent.note ? [repair.agent.note] : []),
      ...[...questionsOf(repair), ...additionQuestions(repair)].map(
        ({ file, line, text }) => `${file ? `${show(file)}${line ? `:${line}` : ""}  ` : ""}${text}`,
      ),
      ...repair.dropped.map(({ path, reason }) => `${show(path)}  A change was left out: ${reason}.`),
    ]),
  ];
  return lines.map((line) => `${line}\n`).join("");
}
