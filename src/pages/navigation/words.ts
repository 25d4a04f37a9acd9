import type { Endpoint } from "../../contract/api.js";
import { cached } from "../../support/values.js";
import { wordsOf } from "../../support/words.js";

/** It means nothing in Markdown, MDX, reStructuredText, HTML or a template. */
export const isPlainProse = (text: string): boolean =>
  /^(?!import |export |\d+[.)] )[\p{L}\p{N}][\p{L}\p{N} ,.()/'’?!:;%+-]*$/u.test(text) && !text.includes("::");

export const onOneLine = (text = ""): string => text.replace(/[\s\p{Cc}\p{Cs}\ufffe\uffff]+/gu, " ").trim();

export const capitalised = (text: string): string => text.replace(/^./u, (letter) => letter.toUpperCase());

const resources = new WeakMap<Endpoint, readonly string[]>();

/** The parts of a path that name things, without its placeholders and its version. */
export const resourcesOf = (endpoint: Endpoint): readonly string[] =>
  cached(resources, endpoint, () =>
    endpoint.path.split(endpoint.isWebhook ? /[./]/ : "/").filter((step) => !/^(api|v\d[\w.]*|\{.*\}|)$/.test(step)),
  );

export const slugOf = (text: string): string => wordsOf(text).join("-");

/** Its summary, or where that will not do, the words of its id or its address. */
export function titleOf(endpoint: Endpoint, isUsable: (summary: string) => boolean): string {
  const summary = onOneLine(endpoint.summary);
  if (summary && isUsable(summary)) return summary;
  return capitalised(wordsOf(endpoint.id ?? [endpoint.method, ...resourcesOf(endpoint)].join(" ")).join(" "));
}

/** Some engines put a label into the page as HTML, or through a template. In a toctree, a mark at its start makes it an option. */
export const hasNoMarkup = (text: string): boolean => !/[<>{}]|^[:.`-]/.test(text);

/** The first paragraph of its description, if that is short. */
export function leadOf(endpoint: Endpoint): string | undefined {
  const lead = onOneLine(
    endpoint
      .notes()
      .description?.trim()
      .split(/\n\s*\n/)[0],
  );
  return lead && lead.length <= 300 ? lead : undefined;
}

/** What its group or folder is called. */
export const topicOf = (endpoint: Endpoint): string =>
  onOneLine(endpoint.tags[0]).replace(/[<>{}]/g, "") || wordsOf(resourcesOf(endpoint)[0] ?? "").join(" ");
