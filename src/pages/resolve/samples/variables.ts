import { lastAtOrBefore } from "../../../support/sorted.js";
import { append, groupBy } from "../../../support/values.js";
import type { Argument, Binding, Expression, ExpressionOf, Sample } from "../../read/samples/syntax.js";

/** How many variables a value is followed through, and how many names of a chain are looked at. */
export const MOST_STEPS = 12;
const MOST_WRITES = 40;

/** What the names in a page's samples of one language stand for. A later block goes on where an earlier one ended. */
export class Variables {
  private readonly byName: Map<string, Binding[]>;
  private readonly written = new Map<Binding, Argument[]>();

  constructor(samples: readonly Sample[]) {
    const all = samples.flatMap(({ bindings }) => bindings).sort((a, b) => a.from - b.from);
    this.byName = groupBy(all, ({ name }) => name);
    for (const { target, value } of samples.flatMap(({ writes }) => writes)) {
      const binding = this.bindingOf(target.of);
      const { key, isQuoted } = target;
      if (binding) append(this.written, binding, { key, value, isQuoted, isShorthand: false });
    }
  }

  bindingOf(expression: Expression): Binding | undefined {
    const own = (expression.kind === "name" && this.byName.get(expression.name)) || [];
    return own[lastAtOrBefore(own, expression.start, ({ from }) => from)];
  }

  /** The expression that a variable was given, and the keys that were set on it since. */
  valueOf(expression: Expression): { value: Expression; added: Argument[] } {
    const added: Argument[] = [];
    let value = expression;
    for (let step = 0; step < MOST_STEPS; step++) {
      const binding = this.bindingOf(value);
      if (!binding?.value) break;
      added.push(...(this.written.get(binding) ?? []).slice(0, MOST_WRITES));
      value = binding.value;
    }
    return { value, added };
  }
}

export interface Chain {
  root: ExpressionOf<"name">;
  /** The members after it, through any calls: `index` and `search` in `client.index("a").search`. */
  members: ExpressionOf<"member">[];
}

export function chainOf(expression: Expression): Chain | undefined {
  const members: ExpressionOf<"member">[] = [];
  for (let part = expression, step = 0; step < 4 * MOST_STEPS; step++) {
    if (part.kind === "name") return { root: part, members };
    if (part.kind === "member") members.unshift(part);
    if (part.kind === "member" || part.kind === "item") part = part.of;
    else if (part.kind === "call") part = part.callee;
    else if (part.kind === "object" && part.type) part = part.type;
    else break;
  }
  return undefined;
}

/** The last name of `Order` or `shop.types.Order`. */
export const lastWordOf = (expression: Expression | undefined): Argument["key"] | undefined =>
  expression?.kind === "name" ? expression : expression?.kind === "member" ? expression.key : undefined;
