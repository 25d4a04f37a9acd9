import {
  type ASTNode,
  type DefinitionNode,
  Kind,
  type NameNode,
  type SelectionSetNode,
  type TypeNode,
  type ValueNode,
  valueFromASTUntyped,
} from "graphql";
import { contains, type Span } from "../read/blocks.js";
import type { Example } from "../read/claims.js";
import { readJson } from "../read/json.js";
import { isDistinctive } from "../read/names.js";
import type { Context, Tie } from "./context.js";
import { resolveExample } from "./data.js";
import { type Excerpt, excerptsIn } from "./graphql-documents.js";
import { below, elementOf, type Spot, schemaSpot } from "./spots.js";

class Walker {
  readonly tie: Tie & Required<Pick<Tie, "fields" | "variables" | "aliases">>;

  constructor(
    private readonly context: Context,
    private readonly excerpt: Excerpt,
  ) {
    this.tie = {
      offset: excerpt.start,
      endpoints: [],
      fields: [],
      variables: new Map(),
      aliases: new Set(),
      isCall: true,
    };
  }

  private spanOf({ loc }: ASTNode): Span {
    return { start: this.excerpt.offset + (loc?.start ?? 0), end: this.excerpt.offset + (loc?.end ?? 0) };
  }

  /** Notes a name, as one that `owner` has or lacks. */
  private note(
    node: NameNode,
    owner: Spot | undefined,
    kind: "field" | "value" = "field",
    type?: TypeNode,
  ): Spot | undefined {
    const spot = below(owner, kind, node.value);
    const at = { ...this.spanOf(node), evidence: "direct" } as const;
    if (spot)
      this.context.mentions.push({ kind: "name", ...at, spots: [spot], ...(type && { says: this.spanOf(type) }) });
    else if (owner && !node.value.startsWith("_"))
      this.context.mentions.push({ kind: "stray", ...at, name: node.value, owner });
    return spot;
  }

  private type(node: TypeNode | NameNode): Spot | undefined {
    if (node.kind !== Kind.NAME) return this.type(node.kind === Kind.NAMED_TYPE ? node.name : node.type);
    const spot = schemaSpot(this.context.vocabulary.api, node.value);
    if (spot) this.context.mentions.push({ kind: "name", ...this.spanOf(node), spots: [spot], evidence: "direct" });
    return spot;
  }

  /** The root type that has a field, for an excerpt that does not name it. */
  private rootWith(name: string): Spot | undefined {
    const { api } = this.context.vocabulary;
    const roots = [...api.roots.values()].map((root) => schemaSpot(api, root));
    const [only, other] = isDistinctive(name)
      ? this.context.vocabulary.named(name).filter((spot) => spot.kind === "field")
      : [];
    return roots.find((root) => below(root, "field", name)) ?? (other ? undefined : only?.parent);
  }

  private given(pairs: readonly { name: NameNode; value: ValueNode }[], owner: Spot | undefined, at: ASTNode): void {
    const names = new Set(pairs.map(({ name }) => name.value));
    const { start } = this.spanOf(at);
    const isElided = /\.\.\.|…/.test(
      this.context.claims.text.slice(start, this.spanOf(pairs.at(-1)?.value ?? at).end + 8).split(/[)}]/)[0] ?? "",
    );
    if (owner && !isElided)
      this.context.mentions.push({ kind: "request", start, end: start, spots: [owner], names, evidence: "direct" });
    for (const { name, value } of pairs) this.value(value, this.note(name, owner));
  }

  private value(node: ValueNode, spot: Spot | undefined): void {
    if (!spot) return;
    if (node.kind === Kind.LIST) for (const item of node.values) this.value(item, spot);
    else if (node.kind === Kind.OBJECT)
      this.given(node.fields, elementOf(spot).type?.fields().size ? elementOf(spot) : undefined, node);
    else if (node.kind === Kind.ENUM && elementOf(spot).type?.values())
      this.note({ ...node, kind: Kind.NAME }, elementOf(spot), "value");
    else if (node.kind !== Kind.VARIABLE && node.kind !== Kind.ENUM) {
      this.context.mentions.push({
        kind: "value",
        ...this.spanOf(node),
        spots: [spot],
        value: valueFromASTUntyped(node),
        evidence: "direct",
      });
    }
  }

  private selections(
    set: SelectionSetNode | undefined,
    ownerOf: (name: string) => Spot | undefined,
    isTop = false,
  ): void {
    for (const node of set?.selections ?? []) {
      if (node.kind === Kind.INLINE_FRAGMENT) {
        const type = node.typeCondition && this.type(node.typeCondition);
        this.selections(node.selectionSet, node.typeCondition ? () => type : ownerOf);
      } else if (node.kind === Kind.FIELD) {
        const field = this.note(node.name, ownerOf(node.name.value));
        if (node.alias) this.tie.aliases.add(node.alias.value);
        if (field && isTop) this.tie.fields.push(field);
        this.given(node.arguments ?? [], below(field, "arguments"), node.name);
        // By the type's name, so that a field is judged even when the way to it has changed.
        const inner = field && schemaSpot(this.context.vocabulary.api, elementOf(field).type?.name ?? "");
        this.selections(node.selectionSet, () => inner);
      }
    }
  }

  definition(node: DefinitionNode): void {
    const { api } = this.context.vocabulary;
    if (node.kind === Kind.OPERATION_DEFINITION) {
      for (const { variable, type } of node.variableDefinitions ?? []) {
        const spot = this.type(type);
        if (spot) this.tie.variables.set(variable.name.value, spot);
      }
      const root = schemaSpot(api, api.roots.get(node.operation) ?? "");
      const isOurs = node.selectionSet.selections.some(
        (one) => one.kind !== Kind.FIELD || below(root, "field", one.name.value),
      );
      this.selections(node.selectionSet, (name) => (this.excerpt.isBare || !isOurs ? this.rootWith(name) : root), true);
    } else if (node.kind === Kind.FRAGMENT_DEFINITION) {
      const type = this.type(node.typeCondition);
      this.selections(node.selectionSet, () => type);
    } else if ("name" in node && node.name && node.kind !== Kind.DIRECTIVE_DEFINITION) {
      const owner = this.excerpt.isBare ? undefined : this.type(node.name);
      const members = ("fields" in node ? node.fields : "values" in node ? node.values : undefined) ?? [];
      for (const member of members) {
        const isValue = member.kind === Kind.ENUM_VALUE_DEFINITION;
        const spot = this.note(
          member.name,
          this.excerpt.isBare ? this.rootWith(member.name.value) : owner,
          isValue ? "value" : "field",
          isValue ? undefined : member.type,
        );
        if (!isValue) this.type(member.type);
        for (const argument of ("arguments" in member && member.arguments) || []) {
          this.note(argument.name, below(spot, "arguments"), "field", argument.type);
          this.type(argument.type);
        }
      }
      for (const type of ("types" in node && node.types) || []) this.type(type);
      const names = new Set(members.map(({ name }) => name.value));
      if (owner)
        this.context.mentions.push({
          kind: "listing",
          ...this.spanOf(node.name),
          spots: [owner],
          names,
          evidence: "direct",
        });
    }
  }
}

/** Resolves a page's GraphQL. A GraphQL block that does not parse falls back to its distinctive names. */
export function resolveGraphql(context: Context): void {
  const { text, blocks, terms, urls } = context.claims;
  const variables: Example[] = [];
  const called = new Set(urls.flatMap((url) => (url.call ? blocks[context.blockAt(url.start)] : []) ?? []));
  for (const block of blocks) {
    const excerpts = excerptsIn(text, block);
    for (const excerpt of excerpts) {
      const walker = new Walker(context, excerpt);
      for (const definition of excerpt.document.definitions) walker.definition(definition);
      context.ties.push(walker.tie);
      const inline = /\bvariables\\?["']?\s*[:=]\s*(?:\{(?=\{))?(?=\{)/.exec(text.slice(excerpt.end, block.end));
      const json = inline && readJson(text, { start: excerpt.end + inline.index + inline[0].length, end: block.end });
      if (json) variables.push({ json, block, isYaml: false });
    }
    if (block.kind !== "code" || !/^(graphql|gql)$/.test(block.language) || called.has(block)) continue;
    for (const { index, 0: name } of text.slice(block.start, block.end).matchAll(/(?<![\w$"])[a-zA-Z]\w*/g)) {
      const start = block.start + index;
      const isUnread = isDistinctive(name) && !excerpts.some((excerpt) => contains(excerpt, start));
      if (isUnread) terms.push({ name, start, end: start + name.length, style: "code", block });
    }
  }
  for (const example of variables) resolveExample(context, example);
}
