import type { Api, Endpoint, ValueType } from "../../contract/api.js";
import { append, cached } from "../../support/values.js";
import { below, bodySpots, childrenOf, endpointSpot, type Spot, schemaSpot } from "./spots.js";

const MAX_REACH = 5;

/** Every name in a contract, with each thing that bears it. */
export class Vocabulary {
  private readonly byName = new Map<string, Spot[]>();
  private readonly reaches = new Map<unknown, Set<ValueType>>();

  constructor(readonly api: Api) {
    const schemas = [...api.schemas.keys()].flatMap((name) => schemaSpot(api, name) ?? []);
    const operations = api.endpoints.flatMap((endpoint) => [
      ...this.rootsOf(endpoint),
      endpointSpot(endpoint, "operation") as Spot,
    ]);
    // Schemas come first, so that a shared type's fields are listed once, under its name.
    const seen = new Set(schemas.map((spot) => spot.type));
    const queue = [...schemas, ...operations];
    for (const spot of queue) {
      if (spot.name !== "" && spot.kind !== "response") append(this.byName, spot.name, spot);
      const isNew = spot.kind === "schema" || !seen.has(spot.type);
      seen.add(spot.type);
      // Arguments belong to the field, not to its type.
      queue.push(...(isNew ? childrenOf(spot) : [below(spot, "arguments") ?? []].flat()));
    }
  }

  private rootsOf(endpoint: Endpoint): Spot[] {
    return [endpointSpot(endpoint, "parameters") as Spot, ...bodySpots(endpoint)];
  }

  named(name: string): Spot[] {
    return this.byName.get(name) ?? [];
  }

  all(): Spot[] {
    return [...this.byName.values()].flat();
  }

  /** The types that an operation's parameters, request and responses hold, or that a spot does. */
  reachOf(from: Endpoint | Spot): Set<ValueType> {
    return cached(this.reaches, "kind" in from ? (from.field ?? from.type) : from, () => {
      const reached = new Set<ValueType>();
      let level = "kind" in from ? [from] : this.rootsOf(from);
      for (let depth = 0; depth < MAX_REACH; depth++) {
        const fresh = level.filter(
          ({ type, field }) => type && (!reached.has(type) || field?.arguments) && reached.add(type),
        );
        level = fresh.flatMap(childrenOf);
      }
      return reached;
    });
  }
}
