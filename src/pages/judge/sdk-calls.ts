import type { Endpoint } from "../../contract/api.js";
import type { PlacedChange } from "../../contract/change.js";
import type { Edit } from "../../support/text.js";
import type { SdkCall } from "../resolve/mention.js";
import { dotted, isOfVersion, literalsOf } from "../resolve/samples/methods.js";
import { inputsOf } from "../resolve/samples/operations.js";
import { below, bodySpots, elementOf, type Spot } from "../resolve/spots.js";
import type { Delta } from "./delta.js";
import { methodFix } from "./fixes.js";

/** What became of the method that a sample calls. */
export interface LostMethod {
  change: PlacedChange;
  message?: string;
  fix?: Edit | undefined;
}

const declaredName = ({ sdkName }: Endpoint): string[] => (sdkName?.method ? [...sdkName.group, sdkName.method] : []);

const isNew = ({ old }: Delta, endpoint: Endpoint): boolean =>
  !old.api.endpoints.some(({ name }) => name === endpoint.name);

/** The change to the extensions that name an operation's method, if it now has another name. */
export function methodRenameOf(delta: Delta, old: Endpoint): PlacedChange | undefined {
  const now = old.sdkName?.method ? delta.successor(old) : undefined;
  if (!now?.sdkName?.method || dotted(declaredName(old)) === dotted(declaredName(now))) return undefined;
  return delta.changeAt(old.sdkName?.keys.map((key) => `${old.place}/${key}`) ?? [], /^extension-changed$/);
}

/** Undefined while the call is as good as it was. A hand-written SDK keeps its names when only an id changes. */
export function lostMethod(delta: Delta, page: string, call: SdkCall, old: Endpoint): LostMethod | undefined {
  const names = call.words.map(({ name }) => name);
  if (names.length === 0) return undefined;
  const { methods } = delta.now.sdk;
  const version = names.find((name) => /^v\d+$/i.test(name))?.toLowerCase();
  const found = methods.named(names);
  const still = found?.endpoints.some((one) => isOfVersion(one, version)) ? found : undefined;
  const removal = delta.changeAt([old.place], /^operation-removed$/);
  if (removal)
    return still || (!call.by && methods.resembling(names).some((one) => isNew(delta, one)))
      ? undefined
      : { change: removal };
  const now = delta.successor(old);
  if (!now) return undefined;
  if (call.by === "extension") {
    const change = still?.by === "extension" ? undefined : methodRenameOf(delta, old);
    const [from, to] = [declaredName(old), declaredName(now)];
    const message = `The SDK method ${from.join(".")} for ${old.name} is renamed to ${to.join(".")}`;
    return change && { change, message, fix: methodFix(page, call, from, to) };
  }
  const move = delta.changeAt([old.place], /^operation-renamed$/);
  // An id or extension that stays keeps the name that was made from it.
  const keepsName = call.by === "id" || (old.id !== undefined && old.id === now.id) || now.sdkName?.method;
  if (!move || still || keepsName) return undefined;
  if (dotted(literalsOf(old)) === dotted(literalsOf(now))) return undefined;
  if (!call.by && methods.resembling(names).includes(now)) return undefined;
  return { change: move, fix: call.by && methodFix(page, call, literalsOf(old), literalsOf(now)) };
}

/** The removal of a field's operation, when others were added for its resource and none of them has the field. */
export function lostWithOperation(delta: Delta, spot: Spot): PlacedChange | undefined {
  const { endpoint: old, parent, name } = spot;
  const removal = old && parent && !parent.parent ? delta.changeAt([old.place], /^operation-removed$/) : undefined;
  if (!old || !parent || !removal) return undefined;
  const heirs = delta.now.api.endpoints.filter(
    (one) => one.method === old.method && literalsOf(one)[0] === literalsOf(old)[0] && isNew(delta, one),
  );
  const ownersIn = (heir: Endpoint): Spot[] =>
    parent.kind === "response" ? bodySpots(heir).filter(({ kind }) => kind === "response") : inputsOf(heir);
  const isKept = heirs.flatMap(ownersIn).some((owner) => below(elementOf(owner), "field", name));
  return heirs.length > 0 && !isKept ? removal : undefined;
}

export const placeholdersIn = (path = ""): string[] => path.match(/(?<=\{)[^{}]+/g) ?? [];

/** A generated SDK names an argument after its placeholder, so there a new placeholder is a rename. */
export function placeholderRenameOf(delta: Delta, { endpoint, field, name }: Spot): PlacedChange | undefined {
  const isArgument = endpoint?.sdkName && field?.location === "path";
  const change = isArgument ? delta.changeAt([endpoint.place], /^placeholder-renamed$/) : undefined;
  const to = placeholdersIn(change?.to)[placeholdersIn(change?.from).indexOf(name)];
  return change && to && to !== name ? { ...change, from: name, to } : undefined;
}
