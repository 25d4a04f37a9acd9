import { posix } from "node:path";
import type { Api, Endpoint } from "../../contract/api.js";
import type { PlacedChange } from "../../contract/change.js";
import { type Edit, positionsIn } from "../../support/text.js";
import { cached, once } from "../../support/values.js";
import { type Finding, IN_NAVIGATION } from "../judge/finding.js";
import { readLayout } from "../read/claims.js";
import { linksIn, partsOf } from "../read/links.js";
import { Addresses } from "../site/addresses.js";
import type { ApiStep } from "./arrivals.js";
import { removals } from "./list-edits.js";
import type { NavigationEntry } from "./lists.js";
import type { ReferenceDocs } from "./reference-docs.js";
import { type OperationReference, operationKey, operationsByKey, referenceLike } from "./references.js";
import { quoted } from "./syntax.js";

const DEPARTURE = /^(operation-(removed|renamed)|placeholder-renamed)$/;

interface Fate {
  change: PlacedChange;
  /** Undefined when it is removed. */
  successor: Endpoint | undefined;
}

/** The same operation, after a prefix has moved between the server's URL and the paths. */
function shiftedTo({ method, path, id, summary }: Endpoint, now: Api): Endpoint | undefined {
  const [found, rival] = now.endpoints.filter(
    (one) =>
      one.method === method &&
      one.id === id &&
      one.summary === summary &&
      (one.path.endsWith(path) || path.endsWith(one.path)),
  );
  return rival ? undefined : found;
}

/** What became of each operation that moved, went, or had a placeholder renamed. */
function fatesOf({ old, now, changes }: ApiStep, others: readonly Api[]): Map<string, Fate> {
  const [kept, elsewhere] = [operationsByKey(now), others.map(operationsByKey)];
  const departures = changes.filter(({ code }) => DEPARTURE.test(code));
  const byPlace = new Map(departures.flatMap((change) => change.oldPlaces.map((place) => [place, change])));
  const successors = new Map(now.endpoints.map((one) => [one.place, one]));
  const shift = changes.find(({ code }) => code === "prefix-moved");
  const fates = new Map<string, Fate>();
  for (const endpoint of old.endpoints) {
    const key = operationKey(endpoint);
    const same = kept.get(key);
    if (elsewhere.some((keys) => keys.has(key)) || same?.path === endpoint.path) continue;
    const change = byPlace.get(endpoint.place);
    const shifted = !change && !same && shift ? shiftedTo(endpoint, now) : undefined;
    if (shift && shifted) fates.set(key, { change: shift, successor: shifted });
    else if (change)
      fates.set(key, {
        change,
        successor: same ?? successors.get(change.newPlaces[change.oldPlaces.indexOf(endpoint.place)] ?? ""),
      });
  }
  return fates;
}

/** The first page that links to another. Deleting that one would break the link. */
function linkFinder({ texts }: ReferenceDocs): (file: string) => string | undefined {
  const addresses = once(() => new Addresses([...texts.keys()]));
  const links = new Map<string, (string | undefined)[]>();
  const linkedFrom = (from: string, text: string): (string | undefined)[] =>
    cached(links, from, () =>
      linksIn(from, readLayout(from, text)).map(({ target }) => addresses().pageAt(from, partsOf(target).path)),
    );
  return (file) => {
    const name = posix.parse(file).name.replace(/^\d+[-_.]/, "");
    const ending = new RegExp(`[/(]${name.replace(/\W/g, ".")}(\\.\\w+|/)?[)"'#\\s]`);
    return [...texts].find(
      ([from, text]) => from !== file && ending.test(text) && linkedFrom(from, text).includes(file),
    )?.[0];
  };
}

/** The stubs and entries of operations that moved or went. A fix that empties a page deletes it. */
export function findingsOfDepartures(
  docs: ReferenceDocs,
  step: ApiStep,
  others: readonly Api[],
  threshold: number,
): Finding[] {
  const fates = fatesOf(step, others);
  const findings: Finding[] = [];
  const positions = new Map<string, ReturnType<typeof positionsIn>>();
  const report = (
    { file, text }: { file: string; text: string },
    offset: number,
    { change }: Fate,
    why: string,
    fix: Edit | undefined,
    more = "",
  ): void => {
    const isSure = (change.confidence ?? 1) >= threshold;
    const position = cached(positions, file, () => positionsIn(text))(offset);
    findings.push({
      file,
      ...position,
      code: "stale-operation",
      message: change.message + more,
      changeId: change.id,
      confidence: 0.95,
      why,
      ...(fix && isSure && { fix }),
    });
  };
  const isStale = (reference: OperationReference, { successor }: Fate): boolean =>
    !successor || referenceLike(reference, successor) !== `${reference.prefix}${reference.verb} ${reference.path}`;
  const isPlain = ({ path }: Endpoint): boolean => /^[\w{}/.:~@-]+$/.test(path) && !path.endsWith(":");
  const leaving = new Map<NavigationEntry, Fate>();
  const linkTo = linkFinder(docs);
  for (const page of docs.pages) {
    const { file, text, reference, key, isStub } = page;
    const fate = fates.get(key);
    if (!fate || docs.site.kinds.whyNot(file, text)) continue;
    if (fate.successor && reference && isStale(reference, fate)) {
      const range: Edit["range"] = [
        reference.offset,
        text.indexOf(reference.path, reference.offset + reference.prefix.length + reference.verb.length) +
          reference.path.length,
      ];
      const fix = isPlain(fate.successor) ? { range, text: referenceLike(reference, fate.successor) } : undefined;
      report(page, reference.offset, fate, "in the front matter of its page", fix);
    } else if (!fate.successor && isStub) {
      const linker = linkTo(file);
      const fix: Edit | undefined = linker ? undefined : { range: [0, text.length], text: "" };
      report(
        page,
        reference?.offset ?? 0,
        fate,
        "the page is only its stub",
        fix,
        linker && `; ${linker} still links to its page`,
      );
      for (const entry of linker ? [] : docs.entriesOf(file)) leaving.set(entry, fate);
    }
  }
  for (const { key, entry } of docs.direct) {
    const { reference, target, list, node } = entry;
    const fate = fates.get(key);
    if (!fate || !reference || !isStale(reference, fate)) continue;
    if (!fate.successor) {
      leaving.set(entry, fate);
      continue;
    }
    const isInFlow = !list.node.isBlock || list.in.text[node.start] === "{";
    const text = quoted(
      list.in.syntax,
      list.in.text.slice(target.start, target.end),
      referenceLike(reference, fate.successor),
      isInFlow,
    );
    report(
      list.in,
      target.start,
      fate,
      IN_NAVIGATION,
      isPlain(fate.successor) ? { range: [target.start, target.end], text } : undefined,
    );
  }
  const fixes = removals([...leaving.keys()]);
  for (const [entry, fate] of leaving) report(entry.list.in, entry.target.start, fate, IN_NAVIGATION, fixes.get(entry));
  return findings;
}
