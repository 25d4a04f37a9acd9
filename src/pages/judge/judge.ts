import type { PlacedChange } from "../../contract/change.js";
import { type Edit, listSome } from "../../support/text.js";
import { unique } from "../../support/values.js";
import { literalOf, type Member } from "../read/json.js";
import { isDistinctive } from "../read/names.js";
import type { Call } from "../read/urls.js";
import { meantBy } from "../resolve/calls.js";
import { CONFIDENCE, type Mention, type SdkCall, whyOf } from "../resolve/mention.js";
import { spell } from "../resolve/samples/spelling.js";
import { below, childrenOf, type Spot } from "../resolve/spots.js";
import type { Delta } from "./delta.js";
import { dropFix, pathFix, renameFix, sampleFix } from "./fixes.js";
import type { Restatement, Saying } from "./restated.js";
import { restatementOf } from "./restated.js";
import { lostMethod, lostWithOperation, placeholderRenameOf } from "./sdk-calls.js";

/** What a change means for one mention. Without `code`, it is only a lead. */
export interface Judgement {
  offset: number;
  code?: string | undefined;
  message: string;
  change: PlacedChange;
  confidence: number;
  why?: string;
  /** Its confidence also counts how sure the rename is. */
  fix?: (Edit & { confidence: number }) | undefined;
}

type Of<K extends Mention["kind"]> = Mention & { kind: K };

/** Why a value fails at a spot. A parameter's text may stand for a number or a boolean. */
export function objectionAt(spot: Spot | undefined, { value, isText }: Of<"value">): string | undefined {
  const readings = isText ? [value, literalOf(String(value), false) ?? value] : [value];
  const objections = readings.map((reading) => spot?.type?.objection(reading));
  return objections.every(Boolean) ? objections.at(-1) : undefined;
}

/** The fields that a request to a spot must have and this one lacks. Paths and cookies are not shown as names. */
export function missingAt(spot: Spot | undefined, names: ReadonlySet<string>): Spot[] {
  const isMissing = ({ kind, name, field }: Spot): boolean =>
    kind === "field" &&
    field?.required === true &&
    !field.readOnly &&
    !/path|cookie/.test(field.location ?? "") &&
    !names.has(name) &&
    !names.has(name.toLowerCase());
  return spot ? childrenOf(spot).filter(isMissing) : [];
}

/** A request that shows its credentials needs no look when they have only become required, or need other scopes. */
function isAuthenticated({ headers }: Call, { from, to }: PlacedChange): boolean {
  const schemes = (text: string | undefined): string | undefined => text?.replace(/ \([^)]*\)/g, "");
  const isSameScheme = from !== undefined && (from === "none" || schemes(from) === schemes(to));
  return isSameScheme && headers.some(({ name }) => /^authorization$|key$|token$/i.test(name));
}

export class Judge {
  private readonly dropped = new Set<Member>();

  constructor(
    private readonly delta: Delta,
    private readonly page: string,
    private readonly mentions: readonly Mention[],
  ) {
    for (const mention of mentions)
      if (mention.kind === "name" && mention.member && this.isDroppable(mention)) this.dropped.add(mention.member);
  }

  verdicts(): Judgement[] {
    // Most mentions are of a kind that no change at hand can have made wrong.
    const { hasRetypings, hasArrivals } = this.delta;
    return this.mentions.flatMap((mention): Judgement[] => {
      if (mention.kind === "endpoint") return this.endpoint(mention);
      if (mention.kind === "name") return this.name(mention);
      if (mention.kind === "value") return hasRetypings ? this.value(mention) : [];
      if (mention.kind === "status") return this.status(mention);
      return mention.kind === "request" && hasArrivals ? this.request(mention as Of<"request">) : [];
    });
  }

  /** A finding when the change holds for everything the mention may mean, a lead when only for some. */
  private verdict(
    mention: Mention,
    changes: (PlacedChange | undefined)[],
    code: string,
    message?: string,
  ): Judgement[] {
    const change = changes.find(Boolean);
    if (!change) return [];
    const isSure = changes.every(Boolean) && mention.evidence !== "weak";
    // One changed owner among many is no reason to look.
    if (3 * changes.filter(Boolean).length < changes.length) return [];
    const text = message ?? change.message;
    const said = isSure ? text : `${text}, and this may refer to it`;
    const confidence = CONFIDENCE[mention.evidence];
    return [
      {
        offset: mention.start,
        change,
        confidence,
        code: isSure ? code : undefined,
        message: said,
        why: whyOf(mention),
      },
    ];
  }

  private withFix(
    verdicts: Judgement[],
    changes: (PlacedChange | undefined)[],
    fixFor: (to: string) => Edit | undefined,
  ): Judgement[] {
    const [to, other] = unique(
      changes.map((change) => (change?.confidence ? change.to?.replace(/^[A-Z]+ (?=\/)/, "") : undefined)),
    );
    const edit =
      to !== undefined && other === undefined && changes.every((change) => change?.confidence) ? fixFor(to) : undefined;
    const sure = Math.min(...changes.map((change) => change?.confidence ?? 0));
    return verdicts.map((one) =>
      one.code && edit ? { ...one, fix: { ...edit, confidence: Math.min(one.confidence, sure) } } : one,
    );
  }

  private endpoint(mention: Of<"endpoint">): Judgement[] {
    const { url, match, endpoints } = mention;
    const { delta } = this;
    const now = delta.now.routes.match(url);
    const wasExact = endpoints.some(({ method }) => method === url.method);
    const stillThere =
      now &&
      now.literals >= match.literals &&
      (!now.hasForeignPrefix || match.hasForeignPrefix) &&
      now.from <= match.from;
    if (stillThere && (!wasExact || meantBy(url, now).some(({ method }) => method === url.method))) {
      const auth = delta.demandOn(endpoints, /^security-/);
      const isNew = delta.demandOn(endpoints.slice(0, 1), /^body-added$/);
      if (isNew && url.call && !url.call.body && !url.call.isOpaque)
        return this.verdict({ ...mention, start: url.call.start }, [isNew], "missing-required");
      return auth && url.call && !isAuthenticated(url.call, auth)
        ? [
            {
              offset: url.call.start,
              change: auth,
              confidence: 0,
              message: `${auth.message}; check how this request authenticates`,
            },
          ]
        : [];
    }
    const changes = endpoints.map(({ place }) => delta.changeAt([place], /^operation-(removed|renamed)$/));
    const verdicts = this.verdict(
      stillThere && url.isMethodGuessed ? { ...mention, evidence: "name" } : mention,
      changes,
      "stale-operation",
    );
    const keepsMethod = changes.every((change) => change?.from?.split(" ")[0] === change?.to?.split(" ")[0]);
    return keepsMethod ? this.withFix(verdicts, changes, (to) => pathFix(this.page, url, match, to)) : verdicts;
  }

  /** A removed field may have a successor that the gate could not pair with it; dropping it would hide that. */
  private isDroppable({ spots, evidence }: Of<"name">): boolean {
    const { delta } = this;
    return (
      CONFIDENCE[evidence] >= CONFIDENCE.near &&
      spots.every(
        (spot) =>
          /^(property|field)-removed$/.test(delta.loss(spot)?.code ?? "") &&
          delta.newcomers(spot).length === 0 &&
          !delta.hasMoved(spot),
      )
    );
  }

  private name(mention: Of<"name">): Judgement[] {
    const { spots, member, object, cell, spelling, sdkCall } = mention;
    if (sdkCall) return this.sdkCall(mention, sdkCall);
    const changes = spots.map((spot) => this.delta.loss(spot) ?? (spelling && placeholderRenameOf(this.delta, spot)));
    const [spot] = spots;
    if (spelling && spot && !changes.some(Boolean)) {
      const removals = spots.map((one) => lostWithOperation(this.delta, one));
      const message = `${removals.find(Boolean)?.message}, and no operation that is new beside it has ${spot.name}`;
      return this.verdict(mention, removals, "stale-field", message);
    }
    if (!spot || !changes.some(Boolean)) return this.description(mention);
    const isElsewhere = (one: Spot): boolean =>
      this.delta.hasMoved(one) || (!mention.isOwnerNamed && this.delta.isInSiblingEnum(one));
    const isOpenToDoubt = mention.isLoose && spots.some(isElsewhere);
    const noun = spot.field?.location || spot.parent?.kind === "arguments" ? "parameter" : spot.kind;
    const loss = changes.find(Boolean) as PlacedChange;
    // A placeholder's name is not sent, and prose that has it nearly always means the value's own field.
    if (
      mention.isLoose &&
      !mention.isOwnerNamed &&
      mention.evidence !== "tied" &&
      spots[changes.indexOf(loss)]?.field?.location === "path"
    )
      return [];
    // A hand-written SDK keeps its method's name when only the operation's id changes.
    if (loss.code === "operation-id-changed" && !mention.isOperationId) return [];
    // Python writes `max_heat` whether the contract has that or `maxHeat`.
    if (spelling && loss.confidence && spell(loss.to ?? "", spelling) === this.page.slice(mention.start, mention.end))
      return [];
    const news = loss.code.endsWith("-removed") ? this.delta.newcomers(spots[changes.indexOf(loss)] as Spot) : [];
    const message =
      news.length > 0
        ? `${loss.message} (new beside it: ${listSome(
            news.map(({ name }) => name),
            3,
          )})`
        : undefined;
    const verdicts = this.verdict(
      isOpenToDoubt ? { ...mention, evidence: "weak" } : mention,
      changes,
      `stale-${noun}`,
      message,
    );
    const drop =
      member && object && this.dropped.has(member) ? dropFix(this.page, object, member, this.dropped) : undefined;
    if (drop) return verdicts.map((one) => ({ ...one, fix: { ...drop, confidence: one.confidence } }));
    // A fix needs its owner shown: a common word that nothing opposes is not enough.
    if (mention.evidence === "page" && !isDistinctive(spot.name)) return verdicts;
    return this.withFix(verdicts, changes, (to) =>
      spelling ? sampleFix(this.page, mention, to, spelling) : renameFix(this.page, mention, to, cell, object),
    );
  }

  private sdkCall(mention: Of<"name">, call: SdkCall): Judgement[] {
    const losses = mention.spots.map(({ endpoint }) => endpoint && lostMethod(this.delta, this.page, call, endpoint));
    const changes = losses.map((loss) => loss?.change);
    const { message, fix, change } = losses.find(Boolean) ?? {};
    return this.verdict(mention, changes, "stale-operation", message).map((one) =>
      one.code && fix && losses.every((loss) => loss?.fix?.text === fix.text)
        ? { ...one, fix: { ...fix, confidence: Math.min(one.confidence, change?.confidence ?? 1) } }
        : one,
    );
  }

  /** A row or sentence that gives a field's old type, limit, default or required flag, and not the new one. */
  private description(mention: Of<"name">): Judgement[] {
    const { says, spots, columns } = mention;
    const parts = columns ?? (says ? [{ ...says, title: undefined }] : []);
    const sayings = parts.map(
      ({ start, end, title }): Saying => ({ start, text: this.page.slice(start, end), column: title }),
    );
    const isMarkedDefault = /^[`*_"\s]*\((the )?default\)/i.test(this.page.slice(mention.end, mention.end + 24));
    if (isMarkedDefault && spots[0]?.kind === "value")
      return this.verdict(
        mention,
        spots.map((spot) => this.delta.lostDefault(spot)),
        "stale-description",
      );
    const stated = spots.map((spot) =>
      (spot.kind === "field" ? this.delta.restatements(spot) : []).filter((change) => restatementOf(sayings, change)),
    );
    return (stated.find((some) => some.length > 0) ?? []).flatMap((change) => {
      const { start, end, now } = restatementOf(sayings, change) as Restatement;
      const changes = stated.map((some) =>
        some.find(({ code, from, to }) => code === change.code && from === change.from && to === change.to),
      );
      const fix =
        now === undefined
          ? undefined
          : { range: [start, end] as Edit["range"], text: now, confidence: CONFIDENCE[mention.evidence] };
      return this.verdict({ ...mention, start }, changes, "stale-description").map((one) =>
        one.code && mention.evidence !== "page" ? { ...one, fix } : one,
      );
    });
  }

  private value(mention: Of<"value">): Judgement[] {
    const { delta } = this;
    let objection: string | undefined;
    const changes = mention.spots.map((spot) => {
      const now = delta.counterpart(spot);
      const change = now && delta.retyping(spot, now);
      // A listed value that is gone is reported as a name.
      if (!change || (below(spot, "value", String(mention.value)) && now.type?.values()) || objectionAt(spot, mention))
        return undefined;
      const own = objectionAt(now, mention);
      objection ??= own;
      return own ? change : undefined;
    });
    return this.verdict(
      mention,
      changes,
      "invalid-value",
      `${changes.find(Boolean)?.message}; this value ${objection}`,
    );
  }

  private request(mention: Of<"request">): Judgement[] {
    const { delta } = this;
    const { spots, names } = mention;
    // A request that already lacked a required field is a sketch, and was no more right before. One that has the
    // field's new name, or has dropped a removed one, is only half updated.
    const isLeftOut = (field: Spot): boolean =>
      !names.has(delta.counterpart(field)?.name ?? "") && !delta.loss(field)?.code.endsWith("-removed");
    if (spots.some((spot) => missingAt(spot, names).some(isLeftOut))) return [];
    const lost = spots
      .flatMap(childrenOf)
      .filter((field) => names.has(field.name) && delta.loss(field)?.code.endsWith("-removed"));
    const lacking = spots.map((spot) => {
      const renamed = [...names]
        .flatMap((name) => below(spot, "field", name) ?? [])
        .map((field) => delta.counterpart(field)?.name ?? "");
      return missingAt(delta.counterpart(spot), new Set([...names, ...renamed]));
    });
    return unique(lacking.flat().map(({ name }) => name)).flatMap((name) => {
      const changes = lacking.map(
        (fields) => fields.filter((field) => field.name === name).map((field) => delta.arrival(field))[0],
      );
      const verdicts = this.verdict(
        mention,
        changes,
        "missing-required",
        `${changes.find(Boolean)?.message}, and this request lacks it`,
      );
      // It may be the successor of a name that the request does have, and which is reported on its own line.
      const type = lacking.flat().find((field) => field.name === name)?.type?.summary;
      const isSuccessor =
        changes.every((change) => change?.code.endsWith("-added")) &&
        lost.some((field) => field.type?.summary === type);
      return isSuccessor ? verdicts.map((one) => ({ ...one, code: undefined, confidence: 0 })) : verdicts;
    });
  }

  private status(mention: Of<"status">): Judgement[] {
    const changes = mention.endpoints.map((endpoint) =>
      this.delta.changeAt([endpoint.responses().get(mention.status)?.place ?? ""], /^status-removed$/),
    );
    // An error that the spec stops listing may well still happen.
    return this.verdict(
      /^[23]/.test(mention.status) ? mention : { ...mention, evidence: "weak" },
      changes,
      "stale-status",
    );
  }
}
