import { apiOf } from "../../contract/api-of.js";
import type { PlacedChange } from "../../contract/change.js";
import type { Spec } from "../../contract/spec.js";
import { positionsIn } from "../../support/text.js";
import { byText, once, uniqueBy } from "../../support/values.js";
import { contains } from "../read/blocks.js";
import { type Claims, readClaims } from "../read/claims.js";
import { ignoredSpans } from "../read/ignored.js";
import { CONFIDENCE, type Mention } from "../resolve/mention.js";
import { Resolver } from "../resolve/resolver.js";
import type { Site } from "../site/site.js";
import { Delta } from "./delta.js";
import type { Finding, Lead } from "./finding.js";
import { Judge, type Judgement } from "./judge.js";
import { type Triggers, triggersOf } from "./triggers.js";

export interface Stale {
  findings: Finding[];
  leads: Lead[];
}

interface Versions {
  old: Spec;
  now: Spec;
  changes: readonly PlacedChange[];
}

const resolvers = new WeakMap<Spec, Resolver>();

export async function resolverOf(spec: Spec): Promise<Resolver> {
  const resolver = resolvers.get(spec) ?? (await Resolver.of(await apiOf(spec)));
  resolvers.set(spec, resolver);
  return resolver;
}

export const byPosition = (a: Lead | Finding, b: Lead | Finding): number =>
  byText(a.file, b.file) || a.line - b.line || ("column" in a && "column" in b ? a.column - b.column : 0);

/** Holds pages against the changes of one or more contracts. */
export class StaleFinder {
  private constructor(
    private readonly deltas: [Delta, Triggers][],
    /** WorkingTree's version of every contract, changed or not. */
    readonly current: Resolver[],
    private readonly threshold: number,
  ) {}

  static async of(versions: readonly Versions[], current: readonly Spec[], threshold: number): Promise<StaleFinder> {
    const deltas: [Delta, Triggers][] = [];
    for (const { old, now, changes } of versions.filter((one) =>
      one.changes.some(({ severity }) => severity !== "text"),
    )) {
      const delta = new Delta(await resolverOf(old), await resolverOf(now), changes);
      deltas.push([delta, triggersOf(delta)]);
    }
    return new StaleFinder(deltas, await Promise.all(current.map(resolverOf)), threshold);
  }

  /** With several contracts, a name or URL that another one still has may well be that one's. */
  private mentionsFor(delta: Delta, triggers: Triggers, claims: Claims): Mention[] {
    const others = this.current.filter((resolver) => resolver !== delta.now);
    const context = delta.old.resolve(claims, others, (name) => triggers.names.has(name));
    const isAboutThis = context.ties.some((tie) => context.isOurs(tie) && !tie.isShared);
    const isAboutOther = once(() =>
      others.some((other) => {
        const theirs = other.resolve(claims, [delta.old], () => false);
        return theirs.ties.some((tie) => theirs.isOurs(tie) && !tie.isShared);
      }),
    );
    return context.mentions.flatMap((mention): Mention[] => {
      if (mention.kind === "endpoint") {
        const isShared = context.ties.some((tie) => tie.isShared && tie.offset === mention.url.start);
        return [isShared ? { ...mention, evidence: "weak" } : mention];
      }
      const name = claims.text.slice(mention.start, mention.end);
      if (
        mention.kind !== "name" ||
        mention.evidence === "direct" ||
        !others.some(({ vocabulary }) => vocabulary.named(name).length > 0)
      )
        return [mention];
      if (isAboutThis)
        return [CONFIDENCE[mention.evidence] < CONFIDENCE.near ? { ...mention, evidence: "weak" } : mention];
      return isAboutOther() ? [] : [{ ...mention, evidence: "weak" }];
    });
  }

  canAffect(text: string): boolean {
    return this.deltas.some(([, triggers]) => triggers.canAffect(text));
  }

  inPage(file: string, text: string): Stale {
    return this.canAffect(text) ? this.inClaims(readClaims(file, text)) : { findings: [], leads: [] };
  }

  inClaims(claims: Claims): Stale {
    const { file, page: text } = claims;
    const deltas = this.deltas.filter(([, triggers]) => triggers.canAffect(text));
    if (deltas.length === 0) return { findings: [], leads: [] };
    const ignored = ignoredSpans(text, claims.blocks);
    const verdicts = deltas
      .flatMap(([delta, triggers]) => new Judge(delta, text, this.mentionsFor(delta, triggers, claims)).verdicts())
      .filter(({ offset }) => !ignored.some((span) => contains(span, offset)))
      .sort((a, b) => b.confidence - a.confidence);
    const positionOf = positionsIn(text);
    const toFinding = ({ offset, code = "", message, change, confidence, fix }: Judgement): Finding => ({
      file,
      ...positionOf(offset),
      code,
      message,
      changeId: change.id,
      confidence,
      ...(fix && fix.confidence >= this.threshold ? { fix: { range: fix.range, text: fix.text } } : {}),
    });
    const sure = verdicts.filter(({ code }) => code);
    const findings = uniqueBy(
      sure,
      ({ offset, code, change }) => `${offset} ${code === "missing-required" ? change.id : ""}`,
    ).map(toFinding);
    const doubtful = verdicts.filter(
      ({ offset, code, confidence }) => !code && (confidence === 0 || !sure.some((one) => one.offset === offset)),
    );
    const leads = doubtful.map(({ offset, message, change }) => ({
      file,
      line: positionOf(offset).line,
      reason: message,
      changeId: change.id,
    }));
    return {
      findings: findings.sort(byPosition),
      leads: uniqueBy(leads, ({ line, changeId }) => `${line} ${changeId}`).sort(byPosition),
    };
  }

  inSite(site: Site): Stale {
    const pages = (this.deltas.length > 0 ? site.paths() : []).flatMap((file) => {
      const text = site.text(file);
      return this.canAffect(text) && !site.kinds.whyNot(file, text) ? [this.inClaims(readClaims(file, text))] : [];
    });
    return { findings: pages.flatMap((page) => page.findings), leads: pages.flatMap((page) => page.leads) };
  }
}
