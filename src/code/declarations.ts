import type { Lack } from "../pages/audit/lack.js";
import { isDistinctive } from "../pages/read/terms.js";
import { escapeRegExp, matchesOf, splitLines } from "../support/text.js";

// Source in any language is read by its layout alone: the members of a type stand on lines of equal indentation.

/** One spelling for `soil_mix`, `soilMix` and `SOIL_MIX`, between which serializers convert. */
export const folded = (name: string): string => name.replace(/[-_]/g, "").toLowerCase();

const COMMENT = /^\s*(\/\/|\/?\*|#(?!\[)|--|"""|''')/;
const QUOTED = /["']([\w@$.-]+)(?:,[\w,]*)?["']/g;
const DECLARED = [
  QUOTED,
  /(?<![\w.])(\w+)[?!]?\s*(?::(?![:=])|=(?![=>])|;|\{\s*get\b)/g,
  /^\s*(?:case |(?:field|attribute|property|attr_\w+)[ (]+:)(\w+)/g,
  /^\s*([A-Z]\w*)(?:\s*[,(]|\s*$|\s+[\w*[][\w*.[\]{}]*\s*(?:`|$))/g,
  /(?<=[\w>\]?] )(\w+)(?=\s*[,)]|\s*$)/g,
];
const MAX_MEMBER_LINES = 400;
const MAX_LINE = 1000;
const METHODS =
  /(?<![a-zA-Z])(get|post|put|patch|delete|head)(?![a-z])|(Get|Post|Put|Patch|Delete|Head)(?![a-z])|\b(GET|POST|PUT|PATCH|DELETE|HEAD)\b/g;

const indentOf = (line: string): number => line.length - line.trimStart().length;
const isCode = (line: string): boolean => line.trim() !== "" && line.length < MAX_LINE && !COMMENT.test(line);

/** What a text holds that a lack could be about, in any spelling. Most files have none of it, and are read no further. */
export function cluesOf(lacks: readonly Lack[]): RegExp {
  const spelled = (name: string): string =>
    name
      .split(/[-_]|(?<=[a-z\d])(?=[A-Z])/)
      .map(escapeRegExp)
      .join("[-_]?");
  const clues = lacks.map((lack) => spelled(clueOf(lack)));
  return new RegExp(`(?<![a-z\\d_])(?:${[...new Set(clues)].join("|")})(?![a-z\\d_])`, "gi");
}

export function clueOf(lack: Lack): string {
  if (lack.kind === "name") return lack.name;
  const fixed = lack.segments.filter((segment) => segment !== undefined);
  return (lack.isResource ? fixed.find((segment) => !isPrefix(segment)) : fixed.at(-1)) ?? "/";
}

const coreOf = (type: string): string => folded(type).replace(/(dto|model|schema|entity)$/, "");
const isOpen = (step: string): boolean => /^[{:<*$%[]/.test(step);
const isPrefix = (step: string): boolean => /^(api|rest|v\d+\w*)$/.test(step);

/** How many of a path's fixed segments a route in code has, where it fits the path's end. */
function agreement(steps: readonly string[], segments: readonly (string | undefined)[]): number {
  const from = segments.length - steps.length;
  const fits = steps.every(
    (step, i) => step === segments[i + from] || isOpen(step) || (i + from < 0 && isPrefix(step)),
  );
  return fits ? steps.filter((step, i) => step === segments[i + from]).length : 0;
}

/** Some frameworks route by the file's name: `routes/orders.$id.refund.ts`, `api/orders/[id]/refund/route.ts`. */
export function isNamedAfter(path: string, { segments }: Lack & { kind: "route" }): boolean {
  const [, name] =
    /(?:^|\/)(?:routes|app|pages|server)\/(?!.*\/routes\/)(.*?)(?:\/(?:route|index|\+server))?\.\w+$/.exec(path) ?? [];
  const steps = name?.replace(/^routes\//, "").split(/[/.]/) ?? [];
  return steps.length >= segments.length && agreement(steps, segments) >= 2;
}

export const Proof = { None: 0, Likely: 1, Sure: 2 } as const;
export type Proof = (typeof Proof)[keyof typeof Proof];

export class SourceText {
  private readonly lines: string[];
  private readonly declared: (string[] | undefined)[] = [];

  constructor(
    private readonly path: string,
    private readonly text: string,
  ) {
    this.lines = splitLines(text);
  }

  private namesAt(index: number): string[] {
    const line = (this.lines[index] ?? "").replace(/\s(\/\/|#) .*/, "");
    this.declared[index] ??= isCode(line)
      ? DECLARED.flatMap((pattern) => matchesOf(pattern, line).map(([, name = ""]) => folded(name)))
      : [];
    return this.declared[index];
  }

  /** What is declared beside a line, and the line that opens them all. */
  private membersAround(index: number): { names: Set<string>; header: string } {
    const indent = indentOf(this.lines[index] ?? "");
    const names = new Set(this.namesAt(index));
    let header = indent === 0 ? (this.lines[index] ?? "") : "";
    for (const step of indent === 0 ? [] : [-1, 1]) {
      for (
        let at = index + step;
        at >= 0 && at < this.lines.length && Math.abs(at - index) < MAX_MEMBER_LINES;
        at += step
      ) {
        const line = this.lines[at] ?? "";
        if (!isCode(line) || indentOf(line) > indent || line.trim() === "{") continue;
        if (indentOf(line) < indent) {
          if (step < 0) header = line;
          break;
        }
        for (const name of this.namesAt(at)) names.add(name);
      }
    }
    return { names, header };
  }

  /** The name must be a member of the owner's type, or of one that is made of much the same members. */
  private declares({ name, isValue, siblings, owner }: Lack & { kind: "name" }, index: number): Proof {
    if (!this.namesAt(index).includes(folded(name))) return Proof.None;
    // `ASCENDING = "asc"` is the value `asc`.
    const quoted = matchesOf(QUOTED, this.lines[index] ?? "").map(([, word]) => word);
    if (isValue && quoted.length > 0 && !quoted.includes(name)) return Proof.None;
    const { names, header } = this.membersAround(index);
    const beside = siblings.filter((sibling) => names.has(folded(sibling))).length;
    const isOwners = owner !== undefined && matchesOf(/\w+/g, header).some(([word]) => coreOf(word) === coreOf(owner));
    // A common word proves little, so some of the owner's other members must stand beside it.
    if (isOwners && (isDistinctive(name) || beside >= 2)) return Proof.Sure;
    const isAlike = beside >= Math.max(2, Math.min(8, 0.6 * siblings.length)) && 3 * beside >= names.size;
    return isAlike ? Proof.Likely : Proof.None;
  }

  /** A router often has only the end of a path, and the rest is then named elsewhere in its file or its file's path. */
  private serves({ method, segments }: Lack & { kind: "route" }, index: number): boolean {
    const line = this.lines[index] ?? "";
    const methodsIn = (text: string): string[] => matchesOf(METHODS, text).map(([word]) => word.toUpperCase());
    const unquoted = (text: string): string => text.replace(/["'`][^"'`\s]*\/[^"'`\s]*["'`]/g, "");
    const own = methodsIn(unquoted(line));
    const methods =
      own.length > 0 ? own : methodsIn(unquoted(this.lines.slice(Math.max(0, index - 2), index + 2).join("\n")));
    if (!isCode(line) || (method !== undefined && methods.length > 0 && !methods.includes(method))) return false;
    return matchesOf(/["'`](?:[A-Z]+ )?([^"'`\s?]+)[?"'`]/g, line).some(([, literal = ""]) => {
      const steps = literal.split("/").filter(Boolean);
      const [from, fixed] = [segments.length - steps.length, agreement(steps, segments)];
      if (fixed === 0 || (methods.length === 0 && (fixed < 2 || !literal.includes("/")))) return false;
      const whole = folded(`${this.path} ${this.text}`);
      const rest = segments.slice(0, Math.max(0, from)).flatMap((step) => step ?? []);
      return (
        (literal.includes("/") || /^\s*[@[#]/.test(line)) &&
        rest.every((step) => isPrefix(step) || whole.includes(folded(step).replace(/s$/, "")))
      );
    });
  }

  /** How surely a line, counted from 1, has what the spec lacks. */
  proofOf(lack: Lack, line: number): Proof {
    if (lack.kind === "name") return this.declares(lack, line - 1);
    const text = this.lines[line - 1] ?? "";
    // A router's prefix is all that can be found of some resources.
    const mount = new RegExp(`["'\`](/(api|v\\d+))*/${escapeRegExp(clueOf(lack))}["'\`/]`);
    if (!this.serves(lack, line - 1))
      return lack.isResource && isCode(text) && mount.test(text) ? Proof.Likely : Proof.None;
    return /rout|server|handler|controller|endpoint/i.test(this.path) ? Proof.Sure : Proof.Likely;
  }
}
