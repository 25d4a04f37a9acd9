import type { Span } from "./blocks.js";
import { Respelled } from "./respelled.js";

/** Each shell by the character with which it escapes and continues lines. */
export type WindowsShell = "^" | "`";
export const [CMD, POWERSHELL] = ["^", "`"] as const;

/** The Windows shell that a command is written for, by its own marks and then by its block's language. */
export function windowsShellOf(command: string, language: string): WindowsShell | undefined {
  if (/^.*\\[ \t]*\r?\n/.test(command)) return undefined;
  if (/\^[ \t]*\r?$|[ \t]\^"|\^\\\^"/m.test(command)) return CMD;
  if (/[ \t]`[ \t]*\r?$|[{[,][ \t]*\\?`"|\$env:/im.test(command)) return POWERSHELL;
  if (/^(powershell|pwsh|posh|ps1?)/.test(language)) return POWERSHELL;
  return /^(bat|batch\w*|cmd|dos\w*|winbatch)$/.test(language) || /[{[]\s*""\w/.test(command) ? CMD : undefined;
}

// Between quotes a shell would keep these, but pages that break a body's lines with them mean them to go.
const CONTINUED = { [CMD]: /\^[ \t]*\r?\n(?:\r?\n)?/y, [POWERSHELL]: /`[ \t]*\r?\n/y };
const QUOTE = { [CMD]: /\^?\\\^?"/y, [POWERSHELL]: /\\?`"|\\""?/y };
const FORGOTTEN_CONTINUATION = /\r?\n(?=[ \t]*--?[a-zA-Z])/y;
const HERE_STRING = /@(["'])[ \t]*\r?\n/y;

/**
 * Splits a command into the words that the program gets. Pages are looser than the shells, so each usual way to write
 * a quote inside quotes counts as one. https://learn.microsoft.com/cpp/c-language/parsing-c-command-line-arguments
 * https://learn.microsoft.com/powershell/module/microsoft.powershell.core/about/about_quoting_rules
 */
export class WindowsWords {
  /** The words that were read, one after the other. */
  readonly plain: Respelled;
  private readonly text: string;

  constructor(
    page: string,
    { start, end }: Span,
    private readonly shell: WindowsShell,
    public at = start,
  ) {
    this.text = page.slice(0, end);
    this.plain = new Respelled(start);
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  peek(): string {
    return this.text[this.at] ?? "";
  }

  /** Moves to the command's next word. False at its end. */
  hasWord(): boolean {
    while (this.take(/[^\S\r\n]+/y) ?? this.take(CONTINUED[this.shell]) ?? this.take(FORGOTTEN_CONTINUATION));
    return /[^\s|&>;)#]/.test(this.peek());
  }

  /** Reads a word, and gives its place in `plain`. With `isString`, it ends at its closing quote. */
  word(isString = false): Span {
    const start = this.plain.text.length;
    const here = this.take(HERE_STRING);
    if (here) {
      const closing = this.text.indexOf(`\n${here[1]}@`, this.at - 1);
      this.plain.copy(this.text, this.at, closing < 0 ? this.text.length : closing);
      this.at = closing < 0 ? this.text.length : closing + 3;
    } else if (this.peek() === "'") this.singleQuoted();
    else this.rest(isString);
    const end = this.plain.text.length;
    this.plain.add("\n", this.at, this.at);
    return { start, end };
  }

  private singleQuoted(): void {
    const isDoubled = /^'[\s{[]+""\w/.test(this.text.slice(this.at, this.at + 80));
    for (this.at++; this.at < this.text.length; ) {
      const from = this.at;
      if (this.take(CONTINUED[this.shell])) this.plain.add(" ", from, this.at);
      else if (this.take(/''/y) ?? (isDoubled && this.take(/""/y)))
        this.plain.add(this.text.charAt(from), from, this.at);
      else if (this.take(/'/y)) return;
      else this.plain.add(this.text.charAt(this.at++), from);
    }
  }

  private rest(isString: boolean): void {
    for (let isQuoted = false; this.at < this.text.length; ) {
      const [from, char] = [this.at, this.peek()];
      if (!isQuoted && /\s/.test(char)) return;
      if (this.take(CONTINUED[this.shell])) {
        if (!isQuoted) return;
        this.plain.add(" ", from, this.at);
      } else if (this.take(/\^?\\\^?\\(?=[\\^]{0,8}")/y)) this.plain.add("\\", from, this.at);
      else if (this.take(QUOTE[this.shell]) ?? (isQuoted && this.take(/""/y))) this.plain.add('"', from, this.at);
      else if (this.take(/"/y) ?? (this.shell === CMD && this.take(/\^"/y))) {
        isQuoted = !isQuoted;
        if (isString && !isQuoted) return;
      } else if (char === this.shell && this.escapes(from + 1)) {
        this.at += 2;
        this.plain.add(this.text.charAt(from + 1).replace(this.shell === CMD ? /\n/ : /[nrt]/, " "), from, this.at);
      } else this.plain.add(this.text.charAt(this.at++), from);
    }
  }

  /** In `"^a"` the caret is meant; in a browser's `%^20` it is not. */
  private escapes(next: number): boolean {
    const char = this.text[next];
    return char !== undefined && (this.shell === POWERSHELL || /\W/.test(char) || this.text[next - 2] === "%");
  }
}
