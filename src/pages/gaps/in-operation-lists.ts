import type { Endpoint } from "../../contract/api.js";
import { lastAtOrBefore } from "../../support/sorted.js";
import { groupBy, once, uniqueBy } from "../../support/values.js";
import type { Block } from "../read/blocks.js";
import { contains } from "../read/blocks.js";
import type { Claims } from "../read/claims.js";
import { isVariable } from "../read/urls.js";
import { meantBy } from "../resolve/calls.js";
import { best } from "../resolve/context.js";
import type { Mention } from "../resolve/mention.js";
import { segmentsOf } from "../resolve/routes.js";
import type { GapSearch, Lacking } from "./gap.js";
import { PICKS_A_FEW, textAt } from "./gap.js";
import { markedLike } from "./habits.js";
import type { Series, SeriesEntry } from "./series.js";
import { insertAfter, seriesOf } from "./series.js";
import { asText, isPlainName } from "./spec-text.js";
import { agreed, cellsOf, cellText, columnsOf, rowLike, settingOf } from "./write-row.js";

type Listed = { entry: SeriesEntry; endpoints: Endpoint[]; mention: Mention & { kind: "endpoint" } };

const COMPLETE = 0.75;
const MOST_WRITTEN_SECTIONS = 50;

/** The start of a path, up to the first word that is not a version or `api`. */
export const resourceOf = ({ path }: Pick<Endpoint, "path">): string | undefined =>
  segmentsOf(path).find((segment) => !/^(api|rest|v\d[\w.]*|\{.*)$/.test(segment));

/** How many leading segments two paths share. */
function nearness(a: string, b: string): number {
  const [ours, theirs] = [a, b].map((path) => segmentsOf(path.replace(/\{[^}]*\}/g, "{}"))) as [string[], string[]];
  const first = ours.findIndex((segment, i) => segment !== theirs[i]);
  return first < 0 ? ours.length : first;
}

/** The model's text with the new method and path, where the model has its own. */
function retargeted(
  { page }: Claims,
  { mention, endpoints }: Listed,
  from: number,
  to: number,
  { method, path }: Endpoint,
): string | undefined {
  const { url, match } = mention;
  const segments = segmentsOf(path).slice(match.skipped);
  const style = url.segments.find(({ text }) => isVariable(text))?.text[0];
  const written = segments.map((one) =>
    style === ":" ? one.replace(/\{(\w+)\}/, ":$1") : style === "<" ? one.replace(/\{(\w+)\}/, "<$1>") : one,
  );
  const isInCode = (page.slice(from, mention.start).match(/`+/g)?.length ?? 0) % 2 === 1;
  if (
    !segments.every((one) => isPlainName(one.replace(/^\{(\w+)\}$/, "$1"))) ||
    (!isInCode && path.includes("{") && style !== ":")
  )
    return undefined;
  const [before, after] = [page.slice(from, mention.start), page.slice(url.end, to)];
  return /[[\]]/.test(before + after)
    ? undefined
    : before.replace(endpoints[0]?.method ?? "\0", method) + written.join("/") + after;
}

function write(claims: Claims, series: Series, listed: Listed[], model: Listed, added: Endpoint): string | undefined {
  const { page } = claims;
  const { entry, mention } = model;
  const setting = settingOf(claims, entry);
  const summary = (siblings: string[]): string | undefined =>
    asText(added.summary ?? added.notes().description, setting, siblings);
  if (series.form === "list") {
    const rest = ({ entry: { end }, mention: { url } }: Listed): RegExpExecArray | null =>
      /^([`*]*(?:\s*[:–—]\s*|\s+-\s+)?)(.*)$/s.exec(page.slice(url.end, end));
    const [, joint = "", said = ""] = rest(model) ?? [];
    const head = retargeted(claims, model, entry.start, mention.url.end + joint.length, added);
    const isPlain =
      /^\s*[-*+] +[`*]*[A-Z]+[`* ]+\S*$/.test(page.slice(entry.start, mention.start)) &&
      (said === "" || /\s$/.test(joint));
    const text = said === "" ? "" : summary(listed.map((one) => rest(one)?.[2] ?? ""));
    return isPlain && head && text !== undefined ? head + text : undefined;
  }
  if (series.form !== "table") return undefined;
  const columns = columnsOf(page, series.header);
  const texts = cellsOf(entry).map((cell, i) => {
    const [own, others] = [cellText(page, cell), listed.map((one) => cellText(page, cellsOf(one.entry)[i]))];
    if (contains(cell, mention.start)) return retargeted(claims, model, cell.start, cell.end, added)?.trim();
    if (own.replace(/[`*]/g, "") === mention.endpoints[0]?.method) return markedLike(own, added.method);
    const isProse =
      !columns.includes("description") &&
      others.every((text) => /^\p{L}+ \p{L}[^`[]*$/u.test(text)) &&
      agreed(others) === undefined;
    return columns[i] === "description" || isProse ? summary(others) : agreed(others);
  });
  return rowLike(claims, series, entry, texts);
}

function lackingIn({ claims, delta }: GapSearch, series: Series, listed: Listed[], onPage: Set<string>): Lacking[] {
  const shown = new Set(listed.flatMap(({ endpoints }) => endpoints));
  const usable = delta.old.api.endpoints.filter(
    (one) => !one.isWebhook && (shown.has(one) || !(one.notes().isHidden || one.notes().isDeprecated)),
  );
  const isComplete = (some: Endpoint[]): boolean =>
    some.length >= 2 && some.filter((one) => shown.has(one)).length >= COMPLETE * some.length;
  return delta.newEndpoints().flatMap(({ endpoint, change }): Lacking[] => {
    const nearest = best(listed, ({ mention }) => nearness(mention.match.path, endpoint.path));
    const model = nearest.at(-1) as Listed;
    const depth = nearness(model.mention.match.path, endpoint.path);
    const family =
      resourceOf(endpoint) === resourceOf(model.mention.match)
        ? usable.filter(({ path }) => nearness(path, endpoint.path) >= depth)
        : [];
    const resource = usable.filter((one) => resourceOf(one) === resourceOf(endpoint));
    const isWholeApi = shown.size >= 4 && isComplete(usable);
    const isOwnFamily = isComplete(family) && (depth >= segmentsOf(endpoint.path).length - 2 || isComplete(resource));
    if (onPage.has(endpoint.name) || !(isOwnFamily || isComplete(resource) || isWholeApi)) return [];
    const text = write(claims, series, listed, model, endpoint);
    return [
      {
        offset: series.header?.start ?? series.entries[0]?.at.start ?? 0,
        // A section for each of so many operations is a reference that a tool writes.
        code: series.form === "headings" && shown.size > MOST_WRITTEN_SECTIONS ? undefined : "missing-entry",
        name: endpoint.name,
        message: `${change.message}, and this ${series.form === "table" ? "table" : "list"} of the operations beside it lacks it`,
        change,
        fix: text === undefined ? undefined : insertAfter(claims.page, series, model.entry, text),
      },
    ];
  });
}

/** New operations that a table, list or run of headings lacks which has those beside them. */
export function gapsInOperationLists(search: GapSearch): Lacking[] {
  const { claims, delta, mentions } = search;
  if (delta.newEndpoints().length === 0) return [];
  const keyOf = (block: Block | undefined): string | undefined =>
    block?.kind === "row"
      ? `table ${block.table}`
      : block?.kind === "heading"
        ? `headings ${block.level}`
        : block?.kind === "prose" && block.list !== undefined
          ? `list ${block.list}`
          : undefined;
  const placed = mentions.flatMap((mention) => {
    const block = claims.blocks[lastAtOrBefore(claims.blocks, mention.start, ({ start }) => start)];
    return mention.kind === "endpoint" && mention.evidence !== "weak" && block && keyOf(block)
      ? [{ mention, block }]
      : [];
  });
  const onPage = once(
    () =>
      new Set(
        claims.urls.flatMap((url) =>
          [delta.now.routes.match(url) ?? []].flat().flatMap((match) => meantBy(url, match).map(({ name }) => name)),
        ),
      ),
  );
  const lacking = [
    ...groupBy(
      uniqueBy(placed, ({ block }) => block),
      ({ block }) => keyOf(block),
    ).values(),
  ].flatMap((some) => {
    const series =
      some.length >= 2 &&
      seriesOf(
        claims,
        some.map(({ mention, block }) => ({ name: mention.match.path, at: mention, before: undefined, block })),
      );
    // Numbered steps call operations; they do not list them.
    if (!series || PICKS_A_FEW.test(series.lead) || /^\s*\d/.test(textAt(claims, series.entries[0] as SeriesEntry)))
      return [];
    const listed = some.map(({ mention }, i) => ({
      entry: series.entries[i] as SeriesEntry,
      mention,
      endpoints: mention.endpoints,
    }));
    return lackingIn(search, series, listed, onPage());
  });
  return uniqueBy(lacking, ({ name }) => name);
}
