import { append, cached } from "../../../../support/values.js";
import { changeId, type PlacedChange, type Severity, worse } from "../../../change.js";
import { type Node, placeOf, pointerOf } from "../../read/node.js";
import type { Pairing, Reword } from "../swaps.js";
import type { Effect, Fact } from "./facts.js";

/** How the direction changes along an edge. */
export type EdgeDirection =
  "same" | "flip" | "negate" | "parameter" | "readOnly" | "writeOnly" | "undecided" | "overlap";
/** `refused` is a request's schema under `not`. */
type Direction = "request" | "response" | "parameter" | "refused" | "undecided";

/** One comparison of an old part with a new one: what it found, and the comparisons it depends on. */
export interface Vertex {
  facts: Fact[];
  edges: [EdgeDirection, Vertex][];
  /** Where it compares schemas. */
  pairing: Pairing | undefined;
}

export interface Root {
  operation: string;
  vertex: Vertex;
}

export const newVertex = (pairing?: Pairing): Vertex => ({ facts: [], edges: [], pairing });

/** Undefined when nothing travels that way. */
function turn(from: Direction, by: EdgeDirection): Direction | undefined {
  if (from === "undecided" || by === "undecided") return "undecided";
  if (by === "negate") return from === "response" || from === "refused" ? "request" : "refused";
  if (from === "refused") return by === "overlap" ? "undecided" : from;
  const sent = from !== "response";
  if (by === "flip") return sent ? "response" : "request";
  if ((by === "readOnly" && sent) || (by === "writeOnly" && !sent)) return undefined;
  if (by === "overlap") return sent ? "undecided" : undefined;
  if (!sent) return "response";
  return by === "parameter" ? "parameter" : "request";
}

function severityOf(effect: Effect, direction: Direction | undefined): Severity {
  if (direction === "undecided" && effect.constrains) return "risky";
  if (direction === undefined || direction === "undecided") return effect.request === "text" ? "text" : "safe";
  // A new enum value only may surprise a reader, but under `not` it is certainly refused.
  if (direction === "refused") return effect.constrains && effect.request === "safe" ? "breaking" : effect.response;
  return direction === "parameter" ? (effect.parameter ?? effect.request) : effect[direction];
}

/** The vertices that have a fact or lead to one. */
export function changedVertices(vertices: readonly Vertex[]): Set<Vertex> {
  const parents = new Map<Vertex, Vertex[]>();
  for (const vertex of vertices) for (const [, target] of vertex.edges) append(parents, target, vertex);
  const changed = new Set(vertices.filter((vertex) => vertex.facts.length > 0));
  for (const vertex of changed) for (const parent of parents.get(vertex) ?? []) changed.add(parent);
  return changed;
}

/** A vertex as reached in one direction. Built once, then walked once per operation. */
interface State {
  vertex: Vertex;
  direction: Direction | undefined;
  next?: State[];
  visitedBy?: Root;
  operations: string[];
}

function reach(roots: readonly Root[], changed: Set<Vertex>): Map<Vertex, Map<Direction | undefined, State>> {
  const states = new Map<Vertex, Map<Direction | undefined, State>>();
  const stateOf = (vertex: Vertex, direction: Direction | undefined): State =>
    cached(
      cached(states, vertex, () => new Map()),
      direction,
      () => ({ vertex, direction, operations: [] }),
    );
  for (const root of roots) {
    const stack = changed.has(root.vertex) ? [stateOf(root.vertex, "request")] : [];
    for (let state = stack.pop(); state; state = stack.pop()) {
      const { vertex, direction } = state;
      if (vertex.facts.length > 0) state.operations.push(root.operation);
      state.next ??= vertex.edges
        .filter(([, target]) => changed.has(target))
        .map(([by, target]) => stateOf(target, direction && turn(direction, by)));
      for (const next of state.next) {
        if (next.visitedBy !== root) stack.push(next);
        next.visitedBy = root;
      }
    }
  }
  return states;
}

export interface FoundFact {
  change: PlacedChange;
  /** The node whose line the change should give. */
  at: Node;
}

function toChange(id: string, fact: Fact): FoundFact {
  const at = (fact.now ?? fact.old) as Node;
  const { code, message, from, to, confidence } = fact;
  const where = { file: at.doc.file, line: 1, pointer: pointerOf(at), side: fact.now ? "new" : "old" } as const;
  return {
    at,
    change: {
      id,
      code,
      severity: "text",
      operations: [],
      message,
      ...where,
      from,
      to,
      confidence,
      oldPlaces: [],
      newPlaces: [],
    },
  };
}

/** Gives each fact its direction and operations. The same fact met in several places becomes one change. */
export function collectChanges(vertices: readonly Vertex[], roots: readonly Root[], reword: Reword): FoundFact[] {
  const states = reach(roots, changedVertices(vertices));
  const found = new Map<string, FoundFact>();
  const direct = new Set<string>();
  const sorted = new Map<string[], string[]>();
  for (const vertex of vertices) {
    if (vertex.facts.length === 0) continue;
    const reached = [...(states.get(vertex)?.values() ?? [])];
    const operations = reached.flatMap((state) => state.operations);
    for (const fact of vertex.facts) {
      const id = changeId(fact.code, fact.identity ?? fact.message);
      const { change } = cached(found, id, () => toChange(id, fact));
      // A schema that did change is named itself, even where it also takes another's place.
      const reworded = vertex.pairing && reword(vertex.pairing, fact.message);
      if (!direct.has(id)) change.message = reworded ?? fact.message;
      if (!reworded) direct.add(id);
      const severities = [undefined, ...reached.map((state) => state.direction)].map((d) => severityOf(fact.effect, d));
      change.severity = severities.reduce(worse, change.severity);
      const more = fact.operations ?? operations;
      change.operations = change.operations.length === 0 ? more : change.operations.concat(more);
      if (fact.old) change.oldPlaces.push(placeOf(fact.old));
      if (fact.now) change.newPlaces.push(placeOf(fact.now));
    }
  }
  for (const { change } of found.values()) {
    change.operations = cached(sorted, change.operations, () => [...new Set(change.operations)].sort());
  }
  return [...found.values()];
}
