import type { Api, Endpoint, Field, NameRoot, ValueType } from "../../contract/api.js";
import { append, cached, groupBy, once, uniqueBy } from "../../support/values.js";
import { singular, wordsOf } from "../../support/words.js";
import type { Spot } from "./spots.js";
import { below, bodySpots, childrenOf, endpointSpot, schemaSpot } from "./spots.js";

const MAX_REACH = 5;
/** A name under more schemas and operations than this says nothing by itself, and is looked for only where a page points. */
const MAX_ROOTS = 120;

/** A type that wraps a named schema, say to make it nullable, counts as that schema. */
export type TypeKey = string | ValueType;

export const keyOf = (type: ValueType): TypeKey => type.name ?? type;

/** The things that bear each name in a contract. Only what is asked for is worked out. */
export class Vocabulary {
  private readonly byRoot = new Map<NameRoot, Map<string, Spot[]>>();
  private readonly byName = new Map<string, Spot[]>();
  private readonly reaches = new Map<unknown, Map<TypeKey, ValueType>>();
  private readonly rootSets = new Map<string, Set<NameRoot>>();
  private readonly operations: Map<string | undefined, Endpoint[]>;

  constructor(readonly api: Api) {
    this.operations = groupBy(api.endpoints, ({ id }) => id);
  }

  private topsOf(root: NameRoot): Spot[] {
    const tops =
      typeof root === "string" ? [schemaSpot(this.api, root)] : [endpointSpot(root, "parameters"), ...bodySpots(root)];
    return tops.filter((spot) => spot !== undefined);
  }

  /** A named schema's fields are listed once, under its name. Arguments belong to the field, not to its type. */
  private under(root: NameRoot): Map<string, Spot[]> {
    return cached(this.byRoot, root, () => {
      const found = new Map<string, Spot[]>();
      const seen = new Set<ValueType | undefined>();
      const queue = this.topsOf(root);
      for (const spot of queue) {
        if (spot.kind === "field" || spot.kind === "value") append(found, spot.name, spot);
        const isElsewhere =
          seen.has(spot.type) || (spot.kind !== "schema" && this.api.schemas.has(spot.type?.name ?? ""));
        seen.add(spot.type);
        for (const inner of isElsewhere ? [below(spot, "arguments")] : childrenOf(spot)) if (inner) queue.push(inner);
      }
      return found;
    });
  }

  has(name: string): boolean {
    return this.api.schemas.has(name) || this.operations.has(name) || this.api.names.rootsWith(name).length > 0;
  }

  isCommon(name: string): boolean {
    return this.api.names.rootsWith(name).length > MAX_ROOTS;
  }

  /** Schemas by the last word of their name, which is what prose calls them. */
  private readonly things = once(() =>
    groupBy(this.api.schemas.keys(), (name) =>
      singular(wordsOf(name.replace(/(Response|Request|Dto|DTO|Input|Output)$/, "")).at(-1) ?? ""),
    ),
  );

  private readonly resources = once(
    () => new Set(this.api.endpoints.flatMap(({ path }) => wordsOf(path).map(singular))),
  );

  /** Whether a noun, in the singular, is a schema or a resource. */
  isThing(noun: string): boolean {
    return this.things().has(noun) || this.resources().has(noun);
  }

  /** Whether a schema that prose may call by the noun holds the spot, at any depth. */
  isInside({ parent }: Spot, noun: string): boolean {
    const schemas = (this.things().get(noun) ?? [])
      .slice(0, MAX_ROOTS)
      .flatMap((name) => schemaSpot(this.api, name) ?? []);
    return schemas.some((schema) => parent?.type && this.reachOf(schema).has(keyOf(parent.type)));
  }

  operationsCalled(id: string): Endpoint[] {
    return this.operations.get(id) ?? [];
  }

  /** Everything of that name; with `among`, only its fields and values under those roots. */
  named(name: string, among?: Iterable<NameRoot>): Spot[] {
    const roots = this.api.names.rootsWith(name);
    const within = (some: NameRoot[]): Spot[] =>
      uniqueBy(
        some.flatMap((root) => this.under(root).get(name) ?? []),
        (spot) => spot.field ?? spot.parent?.type,
      );
    if (among) {
      const all = cached(this.rootSets, name, () => new Set(roots));
      return within([...among].filter((root) => all.has(root)));
    }
    return cached(this.byName, name, () => {
      const own = [
        schemaSpot(this.api, name),
        ...this.operationsCalled(name).map((one) => endpointSpot(one, "operation")),
      ];
      return [...own.filter((spot) => spot !== undefined), ...within(roots)];
    });
  }

  /** The types that an operation's parameters, request and responses hold, or that a spot does. Each is opened once. */
  reachOf(from: Endpoint | Spot): ReadonlyMap<TypeKey, ValueType> {
    return cached(this.reaches, "kind" in from ? (from.field ?? from.type) : from, () => {
      const reached = new Map<TypeKey, ValueType>();
      const typesOf = ({ type, arguments: given }: Field): ValueType[] => (given ? [type, given] : [type]);
      let level =
        "kind" in from && from.field
          ? typesOf(from.field)
          : ("kind" in from ? [from] : this.topsOf(from)).flatMap(({ type }) => type ?? []);
      for (let depth = 1; level.length > 0; depth++) {
        const fresh = level.filter((type) => !reached.has(keyOf(type)) && reached.set(keyOf(type), type));
        if (depth === MAX_REACH) break;
        level = fresh.flatMap((type) =>
          [...[...type.fields().values()].flatMap(typesOf), type.items() ?? [], type.entries() ?? []].flat(),
        );
      }
      return reached;
    });
  }
}
