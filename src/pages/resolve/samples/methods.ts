import type { Api, Endpoint } from "../../../contract/api.js";
import { escapeRegExp } from "../../../support/text.js";
import { append, cached, groupBy, once, unique } from "../../../support/values.js";
import { wordsOf } from "../../../support/words.js";
import { unspelled } from "./spelling.js";

const VERBS = new Map(
  Object.entries({
    create: "create add new post register insert",
    get: "get retrieve fetch find show describe",
    list: "list",
    update: "update modify patch edit put set upsert replace",
    delete: "delete remove del destroy unregister reset",
  }).flatMap(([verb, all]) => all.split(" ").map((word) => [word, verb])),
);
const VERBS_OF_METHOD: Record<string, string[]> = { PUT: ["update"], PATCH: ["update"], DELETE: ["delete"] };
const FILLER = /^(v\d+\w*|\d+|api|apis|controller|service|client|sdk|async|sync|by|id|one|or|a|an|the|self|this)$/;
/** A word in more operations' names than this does not narrow them down. */
const MOST_SHARING = 60;

/** One form for a word and its plural, and for the verbs that mean the same. */
export const stemOf = (word: string): string =>
  VERBS.get(word) ?? word.replace(/ies$/, "y").replace(/(?<=...)[es]{1,3}$/, "");

const isVerb = (stem: string): boolean => VERBS.get(stem) === stem;

/** What some names say, whatever their order and spelling: `orders.create` and `createOrder` say the same. */
export function stemsOf(names: readonly string[]): string[] {
  const words = names.flatMap(wordsOf).filter((word) => !FILLER.test(word));
  const stems = words
    .map(stemOf)
    .join(" ")
    .replace(/\bget all\b/, "list");
  return unique(stems.split(" ").filter(Boolean)).sort();
}

export const literalsOf = ({ path }: Endpoint): string[] =>
  path.split(/[/:#?]/).filter((segment) => /^[\w.-]+$/.test(segment) && !/^(api|v\d\w*)$/.test(segment));

export const isOfVersion = ({ path }: Endpoint, version: string | undefined): boolean =>
  !version || (/\/(v\d+)\//.exec(path)?.[1] ?? version) === version;

function verbsOf({ method, path }: Endpoint): string[] {
  const isOfOne = /\}\/?$/.test(path);
  if (method === "POST") return [isOfOne ? "update" : "create"];
  if (method !== "GET") return VERBS_OF_METHOD[method] ?? [];
  return isOfOne ? ["get"] : ["list"];
}

/** FastAPI makes an id of the function's name, the path and the method. */
function idOf({ id, path, method }: Endpoint): string | undefined {
  const tail = `${path.replace(/\W/g, "_")}_${method.toLowerCase()}`;
  return id?.endsWith(tail) ? id.slice(0, -tail.length) : id;
}

/** What a method's name was made from. */
export type NamedBy = "extension" | "id" | "path";

export interface NamedOperations {
  by: NamedBy;
  endpoints: Endpoint[];
}

const keyOf = (names: readonly string[]): string => stemsOf(names).join(" ");
export const dotted = (names: readonly string[]): string => names.map(unspelled).join(".");

/** Finds operations by what an SDK would call them. It looks at their names alone, never at a type. */
export class SdkMethods {
  private readonly indexes = once(() => {
    const byExtension = new Map<string, Endpoint[]>();
    const byId = new Map<string, Endpoint[]>();
    const byPath = new Map<string, Endpoint[]>();
    const byStem = new Map<string, Endpoint[]>();
    const lastResorts = new Map<string, Endpoint[]>();
    for (const endpoint of this.api.endpoints.filter(({ isWebhook }) => !isWebhook)) {
      const add = (index: Map<string, Endpoint[]>, keys: string[]): void => {
        for (const key of unique(keys)) append(index, key, endpoint);
      };
      const { group = [], method } = endpoint.sdkName ?? {};
      const [id, literals] = [idOf(endpoint), literalsOf(endpoint)];
      const groups = [[], group, ...endpoint.tags.slice(0, 1).map((tag) => [tag])];
      if (method) add(byExtension, [dotted([...group, method])]);
      if (id)
        add(
          byId,
          groups.map((own) => keyOf([...own, id])),
        );
      const holders = [...groups, literals.slice(0, 1), literals.slice(-2, -1)];
      const nouns = [literals, ...holders.map((own) => [...own, ...literals.slice(-1)])];
      const keysWith = (verbs: string[]): string[] =>
        nouns.flatMap((own) => verbs.map((verb) => keyOf([...own, verb])));
      add(byPath, keysWith(verbsOf(endpoint)));
      if (!/\}\/?$/.test(endpoint.path)) {
        add(
          byPath,
          nouns.map((own) => `${keyOf(own)}.${unspelled(literals.at(-1) ?? "")}`),
        );
        // `settings.get` reads a path that has no id, and `settings.update` may post to it.
        add(lastResorts, keysWith({ GET: ["get"], POST: ["update"], PUT: ["create"] }[endpoint.method] ?? []));
      }
      add(byStem, this.stemsOfOperation(endpoint));
    }
    return { byExtension, byId, byPath, byStem, lastResorts };
  });

  private readonly stems = new Map<Endpoint, string[]>();
  private readonly found = new Map<string, NamedOperations | undefined>();

  constructor(private readonly api: Api) {}

  private stemsOfOperation(endpoint: Endpoint): string[] {
    const { sdkName, tags } = endpoint;
    return cached(this.stems, endpoint, () =>
      stemsOf([idOf(endpoint) ?? "", sdkName?.method ?? "", ...literalsOf(endpoint), ...tags, ...verbsOf(endpoint)]),
    );
  }

  /** The operations that `names`, such as `orders` and `create`, spell out. */
  named(names: readonly string[]): NamedOperations | undefined {
    return cached(this.found, names.join("."), () => {
      const { byExtension, byId, byPath, lastResorts } = this.indexes();
      const key = keyOf(names);
      const declared = byExtension.get(dotted(names)) ?? [];
      if (declared.length > 0 && names.length > 1) return { by: "extension", endpoints: declared };
      const isOnlyVerb = stemsOf(names).every(isVerb);
      const ids = (!isOnlyVerb && byId.get(key)) || [];
      const paths = isOnlyVerb ? [] : (byPath.get(key) ?? byPath.get(`${key}.${unspelled(names.at(-1) ?? "")}`));
      const rest = paths ?? (ids.length > 0 ? [] : (lastResorts.get(key) ?? []));
      const endpoints = unique([...declared, ...ids, ...rest]);
      const by = declared.length > 0 ? "extension" : rest.length > 0 ? "path" : "id";
      return endpoints.length > 0 ? { by, endpoints } : undefined;
    });
  }

  private readonly byRequest = once(() => groupBy(this.api.endpoints, (endpoint) => endpoint.request()?.name));

  /** The one operation that takes a schema which is named after the method, as `PackOrderRequest` is after `pack_order`. */
  sending(names: readonly string[], schema: string): Endpoint[] {
    const method = unspelled(names.at(-1) ?? "");
    const isNamesake = new RegExp(`^${escapeRegExp(method)}(request|params|input|body)$`).test(unspelled(schema));
    const endpoints = (isNamesake && this.byRequest().get(schema)) || [];
    return endpoints.length === 1 ? endpoints : [];
  }

  hasVerb(name: string): boolean {
    return stemsOf([name]).some(isVerb);
  }

  /** Whether a method of these names may take a schema: `get` takes no `NewOrder`, and `create` no `OrderSearch`. */
  mayTake(names: readonly string[], schema: string): boolean {
    const actionsOf = (all: readonly string[]): string[] =>
      stemsOf(all).filter((stem) => isVerb(stem) || stem === "search");
    const [own, theirs] = [actionsOf(names), actionsOf([schema])];
    if (own.some((verb) => theirs.includes(verb))) return true;
    if (/(Response|Result|Output|Item)$/.test(schema) || own.some((verb) => /^(get|list|delete)$/.test(verb)))
      return false;
    return own.length === 0 || theirs.length === 0;
  }

  isOnlyVerb(stems: readonly string[]): boolean {
    return stems.length > 0 && stems.every(isVerb);
  }

  /** Whether some names may be an operation's: their verb suits it, and they do not name only other resources. */
  suits(names: readonly string[], endpoint: Endpoint): boolean {
    const own = this.stemsOfOperation(endpoint);
    const resources = stemsOf(names).filter((stem) => !isVerb(stem) && this.indexes().byStem.has(stem));
    if (resources.length > 0 && !resources.some((stem) => own.includes(stem))) return false;
    return stemsOf(names).every(
      (stem) => !isVerb(stem) || own.includes(stem) || (stem === "get" && endpoint.method === "GET"),
    );
  }

  /** The operations that have the most of the names' words, and more than half of them. */
  resembling(names: readonly string[]): Endpoint[] {
    const nouns = stemsOf(names).filter((stem) => !isVerb(stem));
    const sharing = nouns.map((noun) => this.indexes().byStem.get(noun) ?? []);
    const shared = (endpoint: Endpoint): number =>
      nouns.filter((noun) => this.stemsOfOperation(endpoint).includes(noun)).length;
    const some = unique(sharing.filter(({ length }) => length <= MOST_SHARING).flat());
    const byCount = groupBy(
      some.filter((endpoint) => this.suits(names, endpoint)),
      shared,
    );
    const most = Math.max(0, ...byCount.keys());
    return most * 2 > nouns.length ? (byCount.get(most) ?? []) : [];
  }

  /** Whether the operations' names have all the words of a name. */
  isResource(name: string): boolean {
    const stems = stemsOf([name]);
    return stems.length > 0 && stems.every((stem) => !isVerb(stem) && this.indexes().byStem.has(stem));
  }
}
