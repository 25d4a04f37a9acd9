import type { Endpoint } from "../../contract/api.js";
import type { PlacedChange } from "../../contract/change.js";
import { escapeRegExp, matchesOf, positionsIn } from "../../support/text.js";
import { cached, groupBy, uniqueBy } from "../../support/values.js";
import { singular, wordsOf } from "../../support/words.js";
import type { Delta } from "../judge/delta.js";
import type { Lead } from "../judge/finding.js";
import { sectionAt } from "../read/claims.js";
import { best } from "../resolve/context.js";
import { segmentsOf } from "../resolve/routes.js";
import type { Site } from "../site/site.js";
import { SAYS_DEPRECATED } from "./deprecations.js";
import type { GapSearch, Lacking } from "./gap.js";
import { textAt } from "./gap.js";

interface RetiredTerm {
  words: string;
  pattern: RegExp;
  change: PlacedChange;
}

/** When more resources than this go at once, the API was rebuilt, and the findings say so. */
const MAX_TERMS = 3;
const MAX_PAGES = 10;
const FEWEST_USES = 2;

const phrasesOf = ({ path }: Endpoint): string[] =>
  segmentsOf(path).flatMap((segment) => (/[{\d]/.test(segment) ? [] : wordsOf(segment).map(singular).join(" ")));

/** The names of resources whose every operation is gone, moved or deprecated. A lone action has no such name. */
function findRetiredTerms(delta: Delta): RetiredTerm[] {
  const retirements = delta.old.api.endpoints.flatMap((endpoint) => {
    const place = delta.successor(endpoint)?.place;
    const change =
      delta.changeAt([endpoint.place], /^operation-(removed|renamed)$/) ??
      (place ? delta.deprecation([place]) : undefined);
    return change ? phrasesOf(endpoint).map((words) => ({ words, change })) : [];
  });
  if (retirements.length === 0) return [];
  const live = delta.now.api.endpoints
    .filter((endpoint) => !endpoint.notes().isDeprecated)
    .map((endpoint) => ` ${phrasesOf(endpoint).join(" ")} `);
  const terms = [...groupBy(retirements, ({ words }) => words)].flatMap(([words, [first, second]]): RetiredTerm[] => {
    if (
      !first ||
      !second ||
      (words.length < 7 && !words.includes(" ")) ||
      live.some((path) => path.includes(` ${words} `))
    )
      return [];
    const spelled = escapeRegExp(words).replace(/y$/, "(?:y|ie)").replaceAll(" ", "[ _-]?");
    return [{ words, pattern: new RegExp(`(?<![a-z])${spelled}s?(?![a-z])`, "gi"), change: first.change }];
  });
  return terms.length > MAX_TERMS ? [] : terms;
}

const known = new WeakMap<Delta, RetiredTerm[]>();

export const retiredTerms = (delta: Delta): RetiredTerm[] => cached(known, delta, () => findRetiredTerms(delta));

/** Sections that have a deprecated resource's name as code, such as `gift_cards`, in a path, a command or alone. */
export function usesOfDeprecatedResources({ claims, delta }: GapSearch, found: readonly Lacking[]): Lacking[] {
  const said = new Set(
    found.flatMap(({ code, offset }) => (code === "missing-deprecation" ? sectionAt(claims, offset) : [])),
  );
  return retiredTerms(delta).flatMap(({ words, pattern, change }) => {
    const uses = change.code === "deprecation-changed" ? matchesOf(pattern, claims.text) : [];
    return uses.flatMap(({ index, 0: written }): Lacking[] => {
      const section = sectionAt(claims, index);
      const isOwnWord =
        !/[\w-]/.test(claims.text[index - 1] ?? "") && !/[\w-]/.test(claims.text[index + written.length] ?? "");
      if (!written.includes("_") && !(written.includes("-") && claims.text[index - 1] === "/")) return [];
      if (!isOwnWord || said.has(section)) return [];
      said.add(section);
      const message = `Every operation on "${words}" is now deprecated, and this does not say so`;
      return SAYS_DEPRECATED.test(textAt(claims, section))
        ? []
        : [{ offset: index, code: "missing-deprecation", name: written, message, change }];
    });
  });
}

/** Pages that talk about a resource which has left the API, in words that no finding covers. Those that do it most. */
export function pagesOnRetiredTerms(deltas: readonly Delta[], site: Site, named: ReadonlySet<string>): Lead[] {
  const terms = uniqueBy(deltas.flatMap(retiredTerms), ({ words }) => words);
  const found = (terms.length > 0 ? site.paths() : []).flatMap((file) => {
    const text = site.text(file);
    const [most] = best(
      terms.map((term) => ({ term, uses: matchesOf(term.pattern, text) })),
      ({ uses }) => uses.length,
    );
    if (!most || most.uses.length < FEWEST_USES || named.has(file) || site.kinds.whyNot(file, text)) return [];
    const { words, change } = most.term;
    const reason = `No operation on "${words}" is current any more, and this page uses the term ${most.uses.length} times`;
    return [
      {
        uses: most.uses.length,
        lead: { file, line: positionsIn(text)(most.uses[0]?.index ?? 0).line, reason, changeId: change.id },
      },
    ];
  });
  return found
    .sort((a, b) => b.uses - a.uses)
    .slice(0, MAX_PAGES)
    .map(({ lead }) => lead);
}
