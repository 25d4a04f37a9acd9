import { posix } from "node:path";
import type { Endpoint } from "../../contract/api.js";
import { unique } from "../../support/values.js";
import { singular, wordsOf } from "../../support/words.js";
import { resourcesOf } from "./words.js";

const MAX_NAME_LENGTH = 80;
const NUMBERED = /^(\d+)([-_.])/;

const summaryOf = ({ summary = "" }: Endpoint): string[] => wordsOf(summary.replace(/['’]/g, ""));
const idOf = ({ id = "" }: Endpoint): string[] => wordsOf(id);
const withoutArticles = (words: string[]): string[] => words.filter((word) => !/^(a|an|the)$/.test(word));

function withoutFolder(words: string[], folder: string): string[] {
  const said = wordsOf(folder.split("/").slice(-2).join(" ")).map(singular);
  return withoutArticles(words).filter((word) => !said.includes(singular(word)));
}

const WORDINGS: ((endpoint: Endpoint, folder: string) => string[])[] = [
  summaryOf,
  (endpoint) => withoutArticles(summaryOf(endpoint)),
  idOf,
  (endpoint, folder) => withoutFolder(summaryOf(endpoint), folder),
  (endpoint, folder) => withoutFolder(idOf(endpoint), folder).filter((word) => !/^v\d+$/.test(word)),
  ({ id = "" }) => wordsOf(id.split(/[:./]/).at(-1) ?? ""),
  (endpoint) => wordsOf([endpoint.method, ...resourcesOf(endpoint)].join(" ")),
  ({ method, path }) => wordsOf(`${method} ${path}`),
  (endpoint) => wordsOf(resourcesOf(endpoint).at(-1) ?? ""),
];

/** The ways in which sites name an operation's page. */
const HABITS: ((endpoint: Endpoint, folder: string) => string)[] = [
  ...["-", "_"].flatMap((mark) =>
    WORDINGS.map((wording) => (one: Endpoint, folder: string) => wording(one, folder).join(mark)),
  ),
  ({ id = "" }) => id,
  ({ path, isWebhook }) => (isWebhook ? path : ""),
];

export interface NamedPage {
  file: string;
  endpoint: Endpoint;
}

/** Paths for an operation's page in `folder`, by the habits that explain most of `pages`, those of the folder above all. */
export function fileNamer(
  pages: readonly NamedPage[],
): (endpoint: Endpoint, folder: string, ending: string) => string[] {
  const known = pages.map(({ file, endpoint }) => {
    const { dir, name } = posix.parse(file);
    return {
      folder: dir || ".",
      name,
      fits: HABITS.map((habit) => habit(endpoint, dir) === name.replace(NUMBERED, "")),
    };
  });
  const shares = (some: typeof known): number[] =>
    HABITS.map((_, i) => some.filter(({ fits }) => fits[i]).length / (some.length + 1));
  const overall = shares(known);
  return (endpoint, folder, ending) => {
    const beside = known.filter((page) => page.folder === folder);
    const local = shares(beside);
    const numbers = beside.map(({ name }) => NUMBERED.exec(name));
    const [, digits = "", mark = ""] = numbers[0] ?? [];
    const next = Math.max(...numbers.map((match) => Number(match?.[1]))) + 1;
    const number = next > 0 ? String(next).padStart(digits.length, "0") + mark : "";
    const names = HABITS.map((habit, i) => ({
      name: habit(endpoint, folder),
      score: 2 * (local[i] ?? 0) + (overall[i] ?? 0),
    }))
      .sort((a, b) => b.score - a.score)
      .map(({ name }) => name)
      .filter(
        (name) =>
          /^[\p{L}\p{N}][\p{L}\p{N}_.-]*$/u.test(name) &&
          name.length <= MAX_NAME_LENGTH &&
          !/^(index|readme)$/i.test(name),
      );
    return unique(names).map((name) => posix.join(folder, number + name + ending));
  };
}
