import type { Claims, Example } from "../read/claims.js";
import type { Json } from "../read/json.js";
import { languageOf } from "../read/samples/languages.js";
import { programsIn } from "../read/samples/programs.js";
import { unspelled } from "../resolve/samples/spelling.js";

/** The few words of a page that an earlier contract is asked about, and the parts of the page that have them. */
export class AskedWords {
  constructor(private readonly words: ReadonlySet<string>) {}

  /** A name such as `X-Key` or `order.paid` is asked about if one of its words is. */
  has(name: string): boolean {
    return name.split(/[^\p{L}\d_]+/u).some((word) => this.words.has(word));
  }

  private isIn(json: Json): boolean {
    if (json.kind === "scalar") return typeof json.value === "string" && !/\s/.test(json.value) && this.has(json.value);
    if (json.kind === "list") return json.items.some((item) => this.isIn(item));
    return json.members.some(({ name, value }) => this.has(name) || this.isIn(value));
  }

  examplesIn({ examples }: Claims): Example[] {
    return examples.filter(({ json }) => this.isIn(json));
  }

  /** An SDK joins words its own way, and may name a resource in the singular. */
  touchesSamples(claims: Claims): boolean {
    const code = programsIn(claims)
      .filter(languageOf)
      .map(({ start, end }) => unspelled(claims.text.slice(start, end)));
    const stems = [...this.words].map((word) => unspelled(word).replace(/(?<=...)(ies|es|s)$/, ""));
    return code.some((text) => stems.some((stem) => text.includes(stem)));
  }
}
