import type { Endpoint } from "../../../contract/api.js";
import { cached } from "../../../support/values.js";
import type { Expression, ExpressionOf } from "../../read/samples/syntax.js";
import { below, bodySpots, elementOf, type Spot } from "../spots.js";
import { asAccessor, fieldsLike, type Grounds, type SampleReading, type Written } from "./reading.js";
import { unspelled } from "./spelling.js";
import { schemaOfType } from "./types.js";
import { MOST_STEPS } from "./variables.js";

/** What an expression holds. */
export interface Held extends Grounds {
  spots: Spot[];
}

/** Clients put these between a call and its answer. */
const WRAPPER = /^(data|body|result|json|parsed|parse|unwrap|execute|send|get|first|value|items|results|iter|expect)$/i;

export function answerOf(endpoints: readonly Endpoint[], { evidence, isWire = false }: Omit<Grounds, "why">): Held {
  const spots = endpoints.flatMap(bodySpots).filter(({ kind, name }) => kind === "response" && /^2/.test(name));
  return { spots, evidence, isWire, why: `read from the result of ${endpoints[0]?.name}` };
}

/** Follows the results of calls through variables, loops and members. */
export class Results {
  private readonly known = new Map<Expression, Held | undefined>();

  constructor(private readonly reading: SampleReading) {}

  set(call: Expression, held: Held): void {
    this.known.set(call, held);
  }

  private writtenAs(member: ExpressionOf<"member">): Written {
    const { key, isQuoted, isShorthand } = member;
    return this.reading.callees.has(member) ? asAccessor(key) : { key, isQuoted, isShorthand };
  }

  private fieldsOf(member: ExpressionOf<"member">, holder: Held): Spot[] {
    const { reading } = this;
    // Where fields are attributes, what is called is a method: `orders.count()` is not the field `count`.
    const written = this.writtenAs(member);
    if (reading.callees.has(member) && !written.prefix && reading.language.grammar) return [];
    const isList = holder.spots.some((spot) => below(spot, "items"));
    if (isList && /^(length|size|count|len)$/i.test(member.key.name)) return [];
    return fieldsLike(holder.spots, written, holder.isWire);
  }

  private find(expression: Expression, steps: number): Held | undefined {
    const inner = (part: Expression | undefined): Held | undefined => part && this.of(part, steps + 1);
    if (expression.kind === "name") {
      const binding = this.reading.variables.bindingOf(expression);
      const held = inner(binding?.value);
      const spot = held ? undefined : schemaOfType(this.reading, binding?.type);
      return spot ? { spots: [spot], evidence: "near", why: `read from a ${spot.name}` } : held;
    }
    if (expression.kind === "call") return expression.callee.kind === "member" ? inner(expression.callee) : undefined;
    const holder = expression.kind === "item" || expression.kind === "member" ? inner(expression.of) : undefined;
    if (!holder) return undefined;
    if (expression.kind !== "member")
      return { ...holder, spots: holder.spots.map((spot) => below(spot, "entries") ?? itemsOfPage(spot)) };
    const fields = this.fieldsOf(expression, holder);
    if (fields.length > 0) return { ...holder, spots: fields };
    const { name } = expression.key;
    const isWrapper =
      WRAPPER.test(name) || holder.spots.some(({ type }) => unspelled(type?.name ?? "") === unspelled(name));
    return isWrapper && !expression.isQuoted ? holder : undefined;
  }

  of(expression: Expression, steps = 0): Held | undefined {
    if (steps > 2 * MOST_STEPS) return undefined;
    return cached(this.known, expression, () => this.find(expression, steps));
  }

  /** Notes a member that is read from a result. */
  note(member: ExpressionOf<"member">): void {
    const holder = this.of(member.of);
    if (!holder || this.reading.settled.has(member.key.start)) return;
    const fields = this.fieldsOf(member, holder);
    if (fields.length > 0) this.reading.note(this.writtenAs(member), fields, holder);
  }
}

/** A loop over a page of results gets the items of its one list. */
function itemsOfPage(spot: Spot): Spot {
  const lists =
    spot.kind === "response"
      ? ["data", "items", "results"].flatMap((name) => below(below(spot, "field", name), "items") ?? [])
      : [];
  return lists[0] ?? elementOf(spot);
}
