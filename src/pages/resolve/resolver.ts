import type { Api } from "../../contract/api.js";
import { contains } from "../read/blocks.js";
import { type Claims, sectionAt } from "../read/claims.js";
import { resolveUrl } from "./calls.js";
import { Context } from "./context.js";
import { resolveExample } from "./data.js";
import { resolveTerms } from "./names.js";
import { claimantOf } from "./other-contracts.js";
import { Routes } from "./routes.js";
import { Vocabulary } from "./vocabulary.js";

const GRAPHQL_BLOCK = /^\s*(query|mutation|subscription)\b[^{]*\{/m;

/** Finds what a page's claims refer to in one contract. */
export class Resolver {
  readonly vocabulary: Vocabulary;
  readonly routes: Routes;

  private constructor(
    readonly api: Api,
    private readonly resolveGraphql: ((context: Context) => void) | undefined,
  ) {
    this.vocabulary = new Vocabulary(api);
    this.routes = new Routes(api);
  }

  static async of(api: Api): Promise<Resolver> {
    return new Resolver(api, api.calledBy === "document" ? (await import("./graphql.js")).resolveGraphql : undefined);
  }

  private tieRest(context: Context, otherContracts: readonly Resolver[]): void {
    const { claims, ties } = context;
    for (const url of claims.urls)
      resolveUrl(context, this.routes, url, claimantOf(this, otherContracts, url, claims.file));
    for (const term of claims.terms.filter(({ style, group }) => style === "code" || group)) {
      const webhooks = this.api.endpoints.filter(({ isWebhook, path }) => isWebhook && path === term.name);
      const endpoints = [
        ...webhooks,
        ...this.vocabulary.named(term.name).flatMap((spot) => (spot.kind === "operation" && spot.endpoint) || []),
      ];
      if (endpoints.length > 0) ties.push({ offset: term.start, endpoints, isCall: false });
    }
    for (const block of claims.blocks) {
      const isGraphql =
        block.kind === "code" &&
        (block.language === "graphql" || GRAPHQL_BLOCK.test(claims.text.slice(block.start, block.end)));
      if (isGraphql) ties.push({ offset: block.start, endpoints: [], isCall: true });
    }
  }

  private noteStatuses(context: Context): void {
    const { claims } = context;
    for (const { start, end, status } of claims.statuses) {
      const block = claims.blocks.find((one) => contains(one, start));
      const own = sectionAt(claims, start);
      const beside = block && block.kind !== "code" ? context.tiesIn(block) : [];
      const [tie] = [
        ...beside.filter(({ offset }) => offset < start).reverse(),
        ...beside,
        ...context
          .tiesIn(own)
          .filter(({ offset }) => offset < start)
          .reverse(),
        ...context.tiesIn(own),
        ...context.tiesBefore(start),
      ];
      const endpoints = tie?.endpoints.filter((endpoint) => endpoint.responses().has(status)) ?? [];
      const isNear = tie !== undefined && tie.offset >= (own.parent?.start ?? 0);
      if (endpoints.length > 0)
        context.mentions.push({ kind: "status", start, end, status, endpoints, evidence: isNear ? "near" : "weak" });
    }
  }

  /** `otherContracts` are the project's other contracts. `isWanted` spares the work for names that cannot matter. */
  resolve(
    claims: Claims,
    otherContracts: readonly Resolver[] = [],
    isWanted: (name: string) => boolean = () => true,
  ): Context {
    const context = new Context({ ...claims, terms: [...claims.terms] }, this.vocabulary);
    if (this.resolveGraphql) this.resolveGraphql(context);
    else
      this.tieRest(
        context,
        otherContracts.filter((another) => another !== this),
      );
    for (const example of claims.examples) resolveExample(context, example);
    this.noteStatuses(context);
    resolveTerms(context, isWanted);
    return context;
  }
}
