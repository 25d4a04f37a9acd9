import { posix } from "node:path";
import type { Api, Endpoint } from "../../contract/api.js";
import type { PlacedChange } from "../../contract/change.js";
import { positionsIn } from "../../support/text.js";
import { append, cached, groupBy } from "../../support/values.js";
import type { Gap } from "../judge/finding.js";
import { type EntryPlacement, homeOf, type Listed, type Newcomer, placeEntry, placeGroup } from "./new-entries.js";
import { pageMaker } from "./new-pages.js";
import type { ReferenceDocs } from "./reference-docs.js";
import { operationKey, operationsByKey } from "./references.js";
import { type Documented, type Kin, kinOf } from "./siblings.js";
import { topicOf } from "./words.js";

/** Two versions of a contract. */
export interface ApiStep {
  old: Api;
  now: Api;
  changes: readonly PlacedChange[];
}

interface Arrival extends Newcomer {
  change: PlacedChange;
  /** Its page is yet to be written. */
  isPending?: boolean;
}

const isShown = (endpoint: Endpoint): boolean =>
  !endpoint.notes().isHidden && !endpoint.tags.some((tag) => /^(internal|private|hidden)$/i.test(tag));

/** The pages and entries of today's operations, a moved one's included. */
function documentedIn(docs: ReferenceDocs, { old, now, changes }: ApiStep) {
  const byKey = operationsByKey(now);
  const byPlace = (api: Api): Map<string | undefined, Endpoint> =>
    new Map(api.endpoints.map((one) => [one.place, one]));
  const [before, after] = [byPlace(old), byPlace(now)];
  for (const { code, oldPlaces, newPlaces } of changes) {
    const [from, to] = [before.get(oldPlaces[0]), after.get(newPlaces[0])];
    if (code === "operation-renamed" && from && to && !byKey.has(operationKey(from))) byKey.set(operationKey(from), to);
  }
  const of = <T>(key: string, by: T): Documented<T>[] => {
    const endpoint = byKey.get(key);
    return endpoint ? [{ endpoint, by }] : [];
  };
  const models = docs.pages.filter(
    ({ file, text, isStub, reference }) => (isStub || reference) && !docs.site.kinds.whyNot(file, text),
  );
  const isVisible = ({ by }: Documented<Listed>): boolean => !by.entry.isHidden;
  return {
    pages: models.flatMap((page) => of(page.key, page)),
    listed: models
      .flatMap(({ key, file }) => docs.entriesOf(file).flatMap((entry) => of<Listed>(key, { entry, page: file })))
      .filter(isVisible),
    direct: docs.direct.flatMap(({ key, entry }) => of<Listed>(key, { entry })).filter(isVisible),
  };
}

/** The stubs and entries that new operations lack, where their siblings have them. */
export function gapsOfArrivals(docs: ReferenceDocs, step: ApiStep): Gap[] {
  const added = new Map(
    step.changes
      .filter(({ code }) => code === "operation-added")
      .flatMap((change) => change.newPlaces.map((place) => [place, change])),
  );
  const { pages, listed, direct } = documentedIn(docs, step);
  const [pagesOf, named] = [groupBy(docs.pages, ({ key }) => key), new Set(docs.direct.map(({ key }) => key))];
  /** A new operation that already has what is asked about is a sibling like any other. */
  const kinAmong = <T>(documented: Documented<T>[]): ((endpoint: Endpoint) => Kin<T> | undefined) => {
    const has = new Set(documented.map(({ endpoint }) => endpoint));
    const established = step.now.endpoints.filter(
      (one) => has.has(one) || (!added.has(one.place) && isShown(one) && !one.notes().isDeprecated),
    );
    return (endpoint) => kinOf(endpoint, established, documented);
  };
  const [pageKin, listedKin, directKin] = [kinAmong(pages), kinAmong(listed), kinAmong(direct)];
  const makePage = pageMaker(docs, pages);
  const gaps: Gap[] = [];
  const lines = new Map<string, ReturnType<typeof positionsIn>>();
  const report = ({ endpoint: { name }, change }: Arrival, placement: EntryPlacement | undefined): void => {
    if (!placement) return;
    const { list, fix } = placement;
    const { file, text } = list.in;
    const { line } = cached(lines, file, () => positionsIn(text))(list.node.start);
    const message = `The navigation lists the operations beside ${name}, and lacks it`;
    gaps.push({ file, line, code: "missing-navigation", name, message, changeId: change.id, ...(fix && { fix }) });
  };
  const topics = new Map<string, [Arrival, Kin<Listed>][]>();
  for (const endpoint of step.now.endpoints) {
    const [change, key] = [added.get(endpoint.place), operationKey(endpoint)];
    if (!change || named.has(key) || !isShown(endpoint) || endpoint.notes().isDeprecated) continue;
    const own = pagesOf.get(key) ?? [];
    if (own.some(({ file }) => docs.entriesOf(file).length > 0)) continue;
    const arrival: Arrival = {
      endpoint,
      change,
      page: own.find((one) => !docs.site.kinds.whyNot(one.file, one.text))?.file,
    };
    if (own.length > 0 && !arrival.page) continue;
    const siblings = arrival.page ? undefined : pageKin(endpoint);
    const made = siblings && makePage(endpoint, siblings);
    if (made) {
      const { file, text, model } = made;
      const message = `${endpoint.name} has no page, as the operations beside it have (${model})`;
      gaps.push({
        file,
        line: 1,
        code: "missing-page",
        name: endpoint.name,
        message,
        changeId: change.id,
        ...(text && { fix: { range: [0, 0], text } }),
      });
      Object.assign(arrival, { page: file, isPending: true });
    }
    const kin = arrival.page ? listedKin(endpoint) : directKin(endpoint);
    const home = kin ? homeOf(arrival, kin) : [];
    if (home.length > 0) report(arrival, placeEntry(arrival, home));
    else if (kin)
      append(topics, kin.isRelated && arrival.page ? posix.basename(posix.dirname(arrival.page)) : topicOf(endpoint), [
        arrival,
        kin,
      ]);
  }
  for (const [topic, members] of topics) {
    // Where only some have their page yet, the group is made for those.
    const all = members.map(([arrival]) => arrival);
    const ready = all.some(({ isPending }) => !isPending) ? all.filter(({ isPending }) => !isPending) : all;
    const placement = members[0] && placeGroup(topic, ready, members[0][1]);
    for (const one of all)
      report(one, placement && (ready.includes(one) ? placement : { ...placement, fix: undefined }));
  }
  return gaps;
}
