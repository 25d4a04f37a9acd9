import { giveWay, isTurnOver } from "../../../../support/turns.js";
import { cached } from "../../../../support/values.js";
import type { Pairer } from "../../../pairer.js";
import type { Shape } from "../../read/flatten.js";
import { componentOf } from "../../read/label.js";
import type { OpenApiSpec } from "../../read/load.js";
import type { Node } from "../../read/node.js";
import { type View, viewOf } from "../../read/refs.js";
import type { Pairing } from "../swaps.js";
import type { Fact } from "./facts.js";
import { type EdgeDirection, newVertex, type Root, type Vertex } from "./graph.js";

type CompareShapes = (scope: Scope, old: Shape, now: Shape) => void;

/** What one comparison of two specs has met so far. */
export class Comparison {
  readonly vertices: Vertex[] = [];
  readonly roots: Root[] = [];
  /** The values of components that took part in a comparison of meanings. */
  readonly touched = new Set<unknown>();
  readonly pairs = new Map<Shape, Map<Shape, Vertex>>();
  private readonly waiting: [Scope, Shape, Shape][] = [];

  constructor(
    readonly old: OpenApiSpec,
    readonly now: OpenApiSpec,
    readonly pairer: Pairer,
    readonly unchanged: (old: Node, now: Node) => boolean,
    private readonly compareShapes: CompareShapes,
  ) {}

  /** A scope for one operation, or for what belongs to none. */
  scope(operation?: string, pairing?: Pairing): Scope {
    const scope = new Scope(this, newVertex(pairing));
    this.vertices.push(scope.vertex);
    if (operation !== undefined) this.roots.push({ operation, vertex: scope.vertex });
    return scope;
  }

  touch(nodes: readonly Node[]): void {
    for (const node of nodes) this.touched.add((componentOf(node) ?? node).value);
  }

  /** Each pair of shapes is compared once, whatever reaches it and in whichever direction. */
  pair(old: Shape, now: Shape, outer: Pairing | undefined): Vertex {
    return cached(
      cached(this.pairs, old, () => new Map()),
      now,
      () => {
        const scope = this.scope(undefined, { old, now, sites: [], outer });
        this.waiting.push([scope, old, now]);
        return scope.vertex;
      },
    );
  }

  /** A queue rather than recursion: chains of `$ref`s can be longer than the stack. */
  async finishPairs(): Promise<void> {
    for (let next = this.waiting.pop(); next; next = this.waiting.pop()) {
      this.touch(next[1].parts);
      this.touch(next[2].parts);
      this.compareShapes(...next);
      if (isTurnOver()) await giveWay();
    }
  }
}

/** Where a comparison puts what it finds. */
export class Scope {
  constructor(
    readonly all: Comparison,
    readonly vertex: Vertex,
  ) {}

  report(fact: Fact): void {
    this.vertex.facts.push(fact);
  }

  under(turn: EdgeDirection): Scope {
    const inner = this.all.scope(undefined, this.vertex.pairing);
    this.vertex.edges.push([turn, inner.vertex]);
    return inner;
  }

  view(node: Node): View {
    const view = viewOf(node);
    this.all.touch(view.chain);
    return view;
  }

  /** `site` is the place that had the one shape and has the other. */
  shapes(old: Shape, now: Shape, site: Node | undefined, turn: EdgeDirection = "same"): void {
    const vertex = this.all.pair(old, now, this.vertex.pairing);
    if (site) vertex.pairing?.sites.push(site);
    this.vertex.edges.push([turn, vertex]);
  }

  unchanged(old: readonly Node[], now: readonly Node[]): boolean {
    return old.length === now.length && old.every((node, i) => this.all.unchanged(node, now[i] as Node));
  }

  schemas(old: readonly Node[], now: readonly Node[], turn: EdgeDirection = "same"): void {
    if (!this.unchanged(old, now))
      this.shapes(this.all.old.shapes.of(old), this.all.now.shapes.of(now), now[0] ?? old[0], turn);
  }
}
