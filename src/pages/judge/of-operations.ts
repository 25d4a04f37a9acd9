import type { PlacedChange } from "../../contract/change.js";
import type { Call } from "../read/urls.js";
import { meantBy } from "../resolve/calls.js";
import type { SdkCall } from "../resolve/mention.js";
import { pathFix } from "./fixes.js";
import type { Judgement, Judging, MentionOf } from "./judgement.js";
import { verdictOn, withFix } from "./judgement.js";
import { lostMethod } from "./sdk-calls.js";

/** A request that shows its credentials needs no look when they have only become required, or need other scopes. */
function isAuthenticated({ headers }: Call, { from, to }: PlacedChange): boolean {
  const schemes = (text: string | undefined): string | undefined => text?.replace(/ \([^)]*\)/g, "");
  const isSameScheme = from !== undefined && (from === "none" || schemes(from) === schemes(to));
  return isSameScheme && headers.some(({ name }) => /^authorization$|key$|token$/i.test(name));
}

export function judgeUrl({ delta, page }: Judging, mention: MentionOf<"endpoint">): Judgement[] {
  const { url, match, endpoints } = mention;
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
      return verdictOn({ ...mention, start: url.call.start }, [isNew], "missing-required");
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
  const verdicts = verdictOn(
    stillThere && url.isMethodGuessed ? { ...mention, evidence: "name" } : mention,
    changes,
    "stale-operation",
  );
  const keepsMethod = changes.every((change) => change?.from?.split(" ")[0] === change?.to?.split(" ")[0]);
  return keepsMethod ? withFix(verdicts, changes, (to) => pathFix(page, url, match, to)) : verdicts;
}

export function judgeSdkCall({ delta, page }: Judging, mention: MentionOf<"name">, call: SdkCall): Judgement[] {
  const losses = mention.spots.map(({ endpoint }) => endpoint && lostMethod(delta, page, call, endpoint));
  const changes = losses.map((loss) => loss?.change);
  const { message, fix, change } = losses.find(Boolean) ?? {};
  return verdictOn(mention, changes, "stale-operation", message).map((one) =>
    one.code && fix && losses.every((loss) => loss?.fix?.text === fix.text)
      ? { ...one, fix: { ...fix, confidence: Math.min(one.confidence, change?.confidence ?? 1) } }
      : one,
  );
}

export function judgeStatus({ delta }: Judging, mention: MentionOf<"status">): Judgement[] {
  const changes = mention.endpoints.map((endpoint) =>
    delta.changeAt([endpoint.responses().get(mention.status)?.place ?? ""], /^status-removed$/),
  );
  // An error that the spec stops listing may well still happen.
  return verdictOn(/^[23]/.test(mention.status) ? mention : { ...mention, evidence: "weak" }, changes, "stale-status");
}
