import { posix } from "node:path";
import type { Endpoint } from "../../contract/api.js";
import { lineEndOf, lineStart, withLineEnds } from "../../support/text.js";
import { displayWidth } from "../edit/tables.js";
import { frontMatterOf } from "../site/page-kind.js";
import { referenceLike } from "./references.js";
import { type OperationPage, SLOT } from "./stubs.js";
import { quoted, readYaml } from "./syntax.js";
import { hasNoMarkup, isPlainProse, leadOf, onOneLine, titleOf } from "./words.js";

/** True of one operation only, however many siblings have it. */
const OWN_KEYS = /^(deprecated|hidden|draft|unlisted|noindex|tag|docdrift|og:.*|twitter:.*)$/;
const ORDER_KEYS = /^(sidebar_position|order|weight|nav_order)$/;

const FACTS: ((endpoint: Endpoint) => string | undefined)[] = [
  ({ id }) => id,
  ({ name }) => name,
  ({ path }) => path,
  ({ method }) => method,
  ({ method }) => method.toLowerCase(),
  ({ method, path }) => `${method.toLowerCase()} ${path}`,
];

function frontMatterFor(
  file: string,
  endpoint: Endpoint,
  model: OperationPage,
  siblings: readonly OperationPage[],
): string[] {
  const front = frontMatterOf(model.text);
  const tree = readYaml(front);
  const fronts = siblings.map(({ text }) => frontMatterOf(text));
  const title = titleOf(endpoint, (summary) => model.reference !== undefined || hasNoMarkup(summary));
  const lead = leadOf(endpoint);
  return (tree?.kind === "record" ? tree.members : []).flatMap(({ key, value, start, end }) => {
    const line = (words: string | undefined): string[] =>
      words ? [`${key.value}: ${quoted("yaml", front.slice(value.start, value.end), words)}`] : [];
    if (key.value === "openapi" && model.reference) return line(referenceLike(model.reference, endpoint));
    if (/^(title|sidebarTitle|sidebar_label)$/.test(key.value)) return line(title);
    if (key.value === "description") return line(lead && hasNoMarkup(lead) ? lead : undefined);
    if (/^(id|slug)$/.test(key.value)) {
      const [old = "", now = ""] = [model.file, file].map((one) => posix.parse(one).name.replace(/^\d+[-_.]/, ""));
      const isBeside = posix.dirname(file) === posix.dirname(model.file);
      const follows = value.kind === "text" && posix.basename(value.value) === old && (isBeside || value.value === old);
      return line(follows ? value.value.slice(0, -old.length) + now : undefined);
    }
    const fact = FACTS.find((of) => model.subject && value.kind === "text" && of(model.subject) === value.value);
    if (fact) return line(onOneLine(fact(endpoint)));
    if (ORDER_KEYS.test(key.value)) {
      const places = fronts.map((one) => Number(new RegExp(`^${key.value}: *(\\d+)`, "m").exec(one)?.[1] ?? 0));
      return [`${key.value}: ${Math.max(0, ...places) + 1}`];
    }
    const written = front.slice(start, end);
    return !OWN_KEYS.test(key.value) && fronts.length > 1 && fronts.every((one) => one.includes(written))
      ? [written]
      : [];
  });
}

/** Undefined when one of the operation's words is missing, or would be more than text there. */
function bodyFor(file: string, endpoint: Endpoint, template: string): string | undefined {
  const { method, path, id } = endpoint;
  const title = titleOf(
    endpoint,
    (summary) => isPlainProse(summary) && !(summary.includes("'") && template.includes("'\0title")),
  );
  const lead = leadOf(endpoint);
  const hasLead = lead !== undefined && isPlainProse(lead) && !template.includes("'\0lead");
  const form = hasLead ? template : template.replace(/^\0lead\0\n*/m, "");
  const words = new Map([
    ["title", title],
    ["lead", hasLead ? lead : undefined],
    ["path", /^[\w{}/.:~-]+$/.test(path) && !path.includes("{{") ? path : undefined],
    ["id", /^[\w.:-]+$/.test(id ?? "") ? id : undefined],
    ["METHOD", /^\w+$/.test(method) ? method : undefined],
    ["method", method.toLowerCase()],
  ]);
  let isWhole = true;
  const body = form
    .replace(/(.)\0rule\0/, (_, mark) => mark.repeat(Math.max(4, displayWidth(title))))
    .replace(SLOT, (_, name, at, all) => {
      const text = words.get(name);
      isWhole &&= text !== undefined;
      const marks = (from: number, pattern: RegExp): number => all.slice(from, at).match(pattern)?.length ?? 0;
      const isLiteral = marks(lineStart(all, at), /[`"']/g) % 2 === 1 || marks(0, /^```/gm) % 2 === 1;
      return (file.endsWith(".mdx") && !isLiteral ? text?.replace(/[{}]/g, "\\$&") : text) ?? "";
    });
  return isWhole ? body : undefined;
}

/** The stub of an operation, in the form of `model`, which is one of `siblings`. */
export function stubText(
  file: string,
  endpoint: Endpoint,
  model: OperationPage,
  siblings: readonly OperationPage[],
): string | undefined {
  const front = frontMatterFor(file, endpoint, model, siblings);
  const body = model.reference ? "\n" : bodyFor(file, endpoint, model.template);
  if (body === undefined || (model.reference && !front.some((line) => line.startsWith("openapi:")))) return undefined;
  const text = front.length > 0 ? `---\n${front.join("\n")}\n---${body}` : body.trimStart();
  if (![endpoint.path, endpoint.id].some((name) => name && text.replaceAll("\\", "").includes(name))) return undefined;
  return withLineEnds(text, lineEndOf(model.text));
}
