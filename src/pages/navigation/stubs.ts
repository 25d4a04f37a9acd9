import type { Api, Endpoint } from "../../contract/api.js";
import { escapeRegExp, splitLines } from "../../support/text.js";
import { groupBy, unique, uniqueBy } from "../../support/values.js";
import { frontMatterOf } from "../site/page-kind.js";
import { type OperationReference, operationKey, type Referring, referenceIn, referenceKey } from "./references.js";
import { leadOf, onOneLine } from "./words.js";

/** A page about one operation. */
export interface OperationPage extends Referring {
  file: string;
  text: string;
  /** Where its front matter has the engine show the operation. */
  reference?: (OperationReference & { offset: number }) | undefined;
  /** Otherwise, the operation whose words it has. */
  subject?: Endpoint;
  /** What follows the front matter, with a slot for each of the operation's words. */
  template: string;
  /** Nobody wrote anything in it: it has only front matter, or the very lines of other operations' pages. */
  isStub: boolean;
}

const MAX_STUB_LENGTH = 1200;
const METHOD = /\b(get|put|post|delete|patch)\b/gi;

/** No page holds a NUL. */
export const SLOT = /\0(\w+)\0/g;

export function bodyOf(text: string): string {
  return text.replace(/^---[ \t]*\r?\n[\s\S]*?\r?\n---[ \t]*(?=\r?\n|$)/, "");
}

function templateOf(body: string, endpoint: Endpoint): string {
  const { method, path, id } = endpoint;
  const slots: [string, string | undefined][] = [
    ["lead", leadOf(endpoint)],
    ["path", path],
    ["title", onOneLine(endpoint.summary)],
    ["id", id],
    ["METHOD", method],
    ["method", method.toLowerCase()],
  ];
  const headed = splitLines(body)
    .join("\n")
    .replace(/^# .+/m, "# \0title\0")
    .replace(/^[\p{L}\p{N}].*\n([=~^*#-])\1{2,}$/mu, "\0title\0\n$1\0rule\0");
  const whole = (words: string): RegExp => new RegExp(`(?<![\\w\0/-])${escapeRegExp(words)}(?![\\w\0/{-])`, "g");
  return slots.reduce((text, [name, words]) => (words ? text.replace(whole(words), `\0${name}\0`) : text), headed);
}

/** The one operation that a short page names, by its method and path or by its id. */
function subjectFinder(endpoints: readonly Endpoint[]): (text: string) => Endpoint | undefined {
  const byPath = groupBy(endpoints, ({ path }) => path);
  const byId = groupBy(endpoints, ({ id }) => id);
  return (text) => {
    const methods = (text.match(METHOD) ?? []).map((word) => [word, word.toUpperCase()]);
    const atPaths = (text.match(/(?<![\w/}])\/[\w{}/.:~-]*[\w}/]/g) ?? []).flatMap((path) => byPath.get(path) ?? []);
    const called = (isExact: boolean): Endpoint[] =>
      atPaths.filter(({ method }) => methods.some((spellings) => spellings[isExact ? 0 : 1] === method));
    const named = [...text.matchAll(/(?:operation(?:[-_]?id)?|\bid)\W{1,4}([\w.:-]+)/gi)].flatMap(
      ([, id]) => byId.get(id) ?? [],
    );
    const found = [named, called(true), called(false)]
      .map((some) => uniqueBy(some, operationKey))
      .find(({ length }) => length > 0);
    return found?.length === 1 ? found[0] : undefined;
  };
}

/** The pages that are about one operation of these versions of a contract. */
export function operationPages(pages: ReadonlyMap<string, string>, versions: readonly Api[]): OperationPage[] {
  const finders = versions.map(({ endpoints }) => subjectFinder(endpoints));
  const found = [...pages].flatMap(([file, text]): OperationPage[] => {
    const front = frontMatterOf(text);
    const line = /^(openapi:[ \t]*["']?)(.*?)["']?[ \t]*\r?$/m.exec(front);
    const reference = referenceIn(line?.[2] ?? "");
    if (line && reference) {
      const offset = text.indexOf(front) + line.index + (line[1]?.length ?? 0);
      const [key, source] = [referenceKey(reference), reference.prefix.trim()];
      return [
        {
          file,
          text,
          key,
          source,
          reference: { ...reference, offset },
          template: "",
          isStub: bodyOf(text).trim() === "",
        },
      ];
    }
    if (text.length > MAX_STUB_LENGTH) return [];
    const body = bodyOf(text);
    // The older version comes first, and a stub has the words of the version that it was written for.
    const subjectOf = (part: string): Endpoint | undefined => finders.map((find) => find(part)).find(Boolean);
    const inBody = subjectOf(body);
    // A doc's own id may be an operation's by chance, and says nothing of what the page shows.
    const subject = inBody ?? subjectOf(front.replace(/^(id|slug|title|description):.*/gm, ""));
    if (!subject) return [];
    const template = templateOf(body, subject);
    if (inBody && !/\0(path|id)\0/.test(template))
      return [{ file, text, key: operationKey(subject), source: "", template, isStub: false }];
    return [{ file, text, key: operationKey(subject), source: "", subject, template, isStub: false }];
  });
  const twins = groupBy(
    found.filter(({ subject }) => subject),
    ({ template }) => template.trim(),
  );
  const isShared = new Set([...twins.values()].filter((all) => unique(all.map(({ key }) => key)).length > 1).flat());
  return found.map((page) => (isShared.has(page) ? { ...page, isStub: true } : page));
}
