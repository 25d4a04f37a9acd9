import { type Edit, escapeRegExp, lineStart, lineStop, nextLine } from "../../support/text.js";
import type { Span } from "../read/blocks.js";
import type { JsonObject, Member } from "../read/json.js";
import type { Url } from "../read/urls.js";
import { type RouteMatch, segmentsOf } from "../resolve/routes.js";

/** A name that needs no quoting or escaping in JSON, YAML, a URL, a shell, a table or MDX. */
const isPlainName = (name: string): boolean => /^[\p{L}\p{N}_][\p{L}\p{N}_.:-]*$/u.test(name);

/** In a padded cell, the spaces after the text give or take what the new text needs. */
function padded(page: string, at: Span, text: string, cell: Span | undefined): Edit {
  const [, closers = "", spaces = ""] = (cell && /^(\S*)( {2,})$/.exec(page.slice(at.end, cell.end))) || [];
  const width = spaces.length + (at.end - at.start) - text.length;
  if (spaces === "" || /\w/.test(closers)) return { range: [at.start, at.end], text };
  return {
    range: [at.start, at.end + closers.length + spaces.length],
    text: text + closers + " ".repeat(Math.max(1, width)),
  };
}

export function renameFix(
  page: string,
  at: Span,
  name: string,
  cell: Span | undefined,
  object?: JsonObject,
): Edit | undefined {
  const isUnquotedKey = object !== undefined && !/["']/.test(page[at.start - 1] ?? "") && page[object.start] === "{";
  if (
    !isPlainName(name) ||
    object?.members.some((member) => member.name === name) ||
    (isUnquotedKey && !/^\w+$/.test(name))
  )
    return undefined;
  const isShorthand = object?.members.some(({ key, value }) => key.start === at.start && value.start === at.start);
  if (isShorthand) return { range: [at.start, at.end], text: `${name}: ${page.slice(at.start, at.end)}` };
  // A line that has both names is about the rename.
  const line = page.slice(lineStart(page, at.start), lineStop(page, at.end));
  const isAboutRename = new RegExp(
    `\\b(to|becomes?|now|by|use)\\W+(\\w+\\.)?${escapeRegExp(name)}(?![\\w-])[\`*"]`,
  ).test(line);
  return !object && isAboutRename ? undefined : padded(page, at, name, cell);
}

/** Takes a member out of a JSON example with its comma. The edits for several members of one object never overlap. */
export function dropFix(
  page: string,
  object: JsonObject,
  member: Member,
  dropped: ReadonlySet<Member>,
): Edit | undefined {
  const index = object.members.indexOf(member);
  const [previous, next] = [object.members[index - 1], object.members[index + 1]];
  const isPlainGap = (from: number, to: number): boolean => /^\s*,[\s\\]*$/.test(page.slice(from, to));
  if (page[object.start] !== "{" || object.members.every((one) => dropped.has(one))) return undefined;
  if (next && object.members.slice(index + 1).some((one) => !dropped.has(one))) {
    const start = lineStart(page, member.start);
    const ownsLines =
      page.slice(start, member.start).trim() === "" &&
      /^\s*,\s*(\\|\/\/.*|#.*)?$/.test(page.slice(member.end, lineStop(page, member.end)));
    if (ownsLines) return { range: [start, nextLine(page, member.end)], text: "" };
    return isPlainGap(member.end, next.start) ? { range: [member.start, next.start], text: "" } : undefined;
  }
  const hasComment = /^\s*,?\s*(\/\/|#)/.test(page.slice(member.end, lineStop(page, member.end)));
  return previous && isPlainGap(previous.end, member.start) && !hasComment
    ? { range: [previous.end, member.end], text: "" }
    : undefined;
}

/** Rewrites a URL's path, carrying over what it has for each placeholder. Undefined when a value would have to be made up. */
export function pathFix(page: string, url: Url, match: RouteMatch, newPath: string): Edit | undefined {
  const [before, after] = [segmentsOf(match.path), segmentsOf(newPath)];
  const written = url.segments.slice(match.from);
  const isHole = (segment: string): boolean => segment.includes("{");
  const holes = before
    .slice(match.skipped)
    .flatMap((segment, i) => (isHole(segment) ? [{ segment, text: written[i]?.text ?? "" }] : []));
  const wanted = after.filter(isHole);
  const keepsPrefix = before.slice(0, match.skipped).every((segment, i) => after[i] === segment);
  const segments = after.slice(keepsPrefix ? match.skipped : 0).map((segment) => {
    if (!isHole(segment)) return isPlainName(segment) ? segment : undefined;
    const hole =
      holes.find((one) => one.segment === segment) ??
      (holes.length === wanted.length ? holes[wanted.indexOf(segment)] : undefined);
    return hole?.text === hole?.segment && hole ? segment : hole?.text;
  });
  const [first, last] = [written[0], written.at(-1)];
  if (!first || !last || last.start === last.end || segments.includes(undefined)) return undefined;
  const followsSpec = url.pathEnd > last.end === match.path.endsWith("/");
  const slash = followsSpec ? newPath.endsWith("/") : url.pathEnd > last.end;
  const cell = {
    start: first.start,
    end: url.pathEnd + Math.max(0, page.slice(url.pathEnd, lineStop(page, url.pathEnd)).indexOf("|")),
  };
  return padded(page, { start: first.start, end: url.pathEnd }, segments.join("/") + (slash ? "/" : ""), cell);
}
