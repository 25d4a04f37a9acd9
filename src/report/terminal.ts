export type Paint = (color: "red" | "yellow" | "green" | "dim" | "bold", text: string) => string;

const CODES = { red: [31, 39], yellow: [33, 39], green: [32, 39], dim: [2, 22], bold: [1, 22] };

export const withColor: Paint = (color, text) => `\x1b[${CODES[color][0]}m${text}\x1b[${CODES[color][1]}m`;
export const withoutColor: Paint = (_, text) => text;

/** Text from specs, pages, commands and models, made unable to steer a terminal or a CI runner. */
export function inert(text: string): string {
  return (
    text
      .replace(/\r\n?/g, "\n")
      .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, "\ufffd")
      // https://docs.github.com/en/actions/reference/workflows-and-actions/workflow-commands
      .replace(/^(\s*:):/gm, "$1\u200b:")
      .replace(/##(?=\[|vso\[)/g, "#\u200b#")
  );
}

export const oneLine = (text: string): string => inert(text.replace(/\s*[\r\n]\s*/g, " "));
