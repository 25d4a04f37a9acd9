import { lastAtOrBefore } from "../../support/sorted.js";
import { matchesOf } from "../../support/text.js";
import { blankOut, isBlank, type Line, linesOf, type Span } from "../read/blocks.js";
import { readLayout } from "../read/claims.js";
import { dateIn, timeOf } from "./changelog-text.js";

/** A heading or an `<Update>` tag. It spans its own lines, and what stands under it ends at `stop`. */
export interface LogHeading extends Span {
  title: string;
  stop: number;
  level: number;
  /** The lines of another heading of this form. */
  retitled(title: string): string[];
  /** What ends an `<Update>`. */
  closing?: string;
}

/** A list item, with the lines that continue it. */
export interface LogItem extends Span {
  /** Its indentation and bullet. */
  marker: string;
  text: string;
}

export interface LogOutline {
  /** The text without comments and front matter. */
  content: string;
  headings: LogHeading[];
  /** The headings that stand for a version, a day or what is unreleased, in the file's order. */
  releases: LogHeading[];
  items: LogItem[];
}

export const UNRELEASED =
  /^\W*(unreleased|upcoming|next( release| version)?|in development)\W*(\(.*\))?$|\bunreleased\b/i;
export const VERSION = /(?<![\w.])(v?\d+(\.\d+)+|v\d+\b)/i;
const RULE = /^([=\-~^"'`#*+:._])\1+\s*$/;
const LINK_DEFINITION = /^(\[[^\]\n]+\]|\.\. _[^:\n]+): /;

function headingAt(lines: readonly Line[], at: number, level: number): Omit<LogHeading, "stop"> {
  const i = RULE.test(lines[at]?.text ?? "") ? at + 1 : at;
  const [over, line, under] = [lines[i - 1], lines[i] as Line, lines[i + 1]];
  const [hashes] = /^\s*#+\s+/.exec(line.text) ?? [];
  if (hashes || !under || !RULE.test(under.text)) {
    const title = line.text.slice(hashes?.length).trim();
    return { start: line.start, end: line.end, level, title, retitled: (other) => [(hashes ?? "") + other] };
  }
  const top = over?.text === under.text ? over : undefined;
  const retitled = (other: string): string[] => {
    const rule = under.text.charAt(0).repeat(Math.max(3, other.length));
    return [...(top ? [rule] : []), other, rule];
  };
  return { start: (top ?? line).start, end: under.end, level, title: line.text.trim(), retitled };
}

/** https://mintlify.com/docs/components/update */
function updatesIn(text: string): LogHeading[] {
  const tags = matchesOf(/<Update\b(?:"[^"<]*"|[^<>"])*>|<\/Update>/g, text);
  return tags.flatMap(({ 0: tag, index: start }, i): LogHeading[] => {
    const next = tags[i + 1];
    if (tag.startsWith("</") || !next?.[0].startsWith("</")) return [];
    const title = /\blabel=\{?["'`]([^"'`]*)/.exec(tag)?.[1] ?? "";
    const retitled = (other: string): string[] => [`<Update label="${other}">`];
    return [{ start, end: start + tag.length, stop: next.index, level: 0, title, retitled, closing: "</Update>" }];
  });
}

function itemsIn(lines: readonly Line[]): LogItem[] {
  const items: LogItem[] = [];
  let open: LogItem | undefined;
  for (const [i, line] of lines.entries()) {
    const marker = RULE.test(line.text) ? undefined : /^[ \t]*[-*+][ \t]+(?=\S)/.exec(line.text)?.[0];
    if (marker) {
      open = { start: line.start, end: line.end, marker, text: line.text.slice(marker.length) };
      items.push(open);
    } else if (open && !isBlank(line)) {
      const isUnder = line.indent >= open.marker.length;
      const isWrapped = !isBlank(lines[i - 1]) && !/^\s*[#<]/.test(line.text) && !LINK_DEFINITION.test(line.text);
      if (isUnder || isWrapped) open.end = line.end;
      else open = undefined;
      if (open && isWrapped) open.text += ` ${line.text}`;
    }
  }
  return items;
}

export function readChangelog(file: string, page: string): LogOutline {
  const { text, blocks } = readLayout(file, page);
  const hidden = (...kinds: string[]): string =>
    blankOut(
      text,
      blocks.filter(({ kind }) => kinds.includes(kind)),
    );
  const [content, prose] = [hidden("front-matter"), hidden("front-matter", "code")];
  const lines = linesOf(prose);
  // The links that versions point to stay at the foot of the file.
  const foot = linesOf(content).findLast((line) => !isBlank(line) && !LINK_DEFINITION.test(line.text))?.end ?? 0;
  const headings: LogHeading[] = [];
  const above: LogHeading[] = [];
  for (const block of blocks) {
    if (block.kind !== "heading") continue;
    const heading = {
      ...headingAt(
        lines,
        lastAtOrBefore(lines, block.start, ({ start }) => start),
        block.level,
      ),
      stop: foot,
    };
    while ((above.at(-1)?.level ?? 0) >= heading.level) (above.pop() as LogHeading).stop = heading.start;
    above.push(heading);
    headings.push(heading);
  }
  const updates = updatesIn(prose);
  const named = headings.filter(({ title }) => UNRELEASED.test(title) || VERSION.test(title) || dateIn(title));
  // A title such as "API v2 changelog" holds all the rest, and is no release.
  const inner = named.filter((one) => one !== headings[0] || !/change ?log|release notes|history/i.test(one.title));
  const releases = updates.length > 0 ? updates : inner.filter(({ level }) => level === inner[0]?.level);
  return { content, headings, releases, items: itemsIn(lines) };
}

/** Whether titles run from old to new, by their dates or else their versions. */
export function isOldestFirst(titles: readonly string[]): boolean {
  const times = titles.flatMap((title) => dateIn(title) ?? []).map(timeOf);
  if (times.length > 1 && times[0] !== times.at(-1)) return (times[0] ?? 0) < (times.at(-1) ?? 0);
  const versions = titles.flatMap((title) => VERSION.exec(title)?.[0] ?? []);
  return (versions[0] ?? "").localeCompare(versions.at(-1) ?? "", "en", { numeric: true }) < 0;
}
