import { equal, own, split, unique } from "../../../support/values.js";
import { child, items, members, type Node } from "../read/node.js";
import { type Operation, placeholdersOf } from "../read/operations.js";
import { ownServersOf, serversFor, serversIn, spellingsOf } from "../read/servers.js";
import { compareRest, dataFact, transition } from "./data.js";
import type { Scope } from "./engine/comparison.js";
import { type Fact, RISKY, SAFE } from "./engine/facts.js";
import type { Shift } from "./routes.js";

type Servers = Map<string, Node>;

/** One change for all the paths and servers that a prefix moves between. */
export function shiftFact({ from, to }: Shift, old: Node, now: Node): Fact {
  const way = from ? "the paths to the server URL" : "the server URL to the paths";
  const message = `The prefix ${from || to} moves from ${way}; clients call the same URLs`;
  return { code: "prefix-moved", effect: SAFE, message, old, now };
}

function valuesOf(variable: Node | undefined): string[] | undefined {
  const list = child(variable, "enum");
  return list && unique(items(list).map(({ value }) => String(value))).sort();
}

/** How a variable's part in the URL changes, and whether every URL that it gave is still given. */
function variableChanges(name: string, old: Node | undefined, now: Node | undefined): [string, boolean][] {
  const [from, to] = [own(old?.value, "default"), own(now?.value, "default")];
  const [before, after] = [valuesOf(old), valuesOf(now)];
  const found: [string, boolean][] = [];
  if (String(from) !== String(to)) found.push([`the default of ${name} ${transition(from, to)}`, from === undefined]);
  if (!equal(before, after)) {
    const isWider = !after || Boolean(before?.every((value) => after.includes(value)));
    found.push([`the enum of ${name} ${transition(before, after)}`, isWider]);
  }
  return found;
}

/** `moved` are the variables that come from or go to the paths. */
function compareServer(scope: Scope, url: string, old: Node, now: Node, moved: string[]): void {
  const owner = (): string => `Server ${url}`;
  compareRest(scope, owner, [members(old), members(now)], ["url", "variables"]);
  const variables: [Node | undefined, Node | undefined] = [child(old, "variables"), child(now, "variables")];
  const [before, after] = [members(variables[0]), members(variables[1])];
  const names = unique([...before.keys(), ...after.keys()]).filter((name) => !moved.includes(name));
  const changes = names.flatMap((name) => variableChanges(name, before.get(name), after.get(name)));
  const fact = changes.length > 0 && dataFact(scope, owner, "variables", variables);
  if (fact) {
    const message = `${owner()}: ${changes.map(([sentence]) => sentence).join("; ")}`;
    scope.report({ ...fact, message, effect: changes.every(([, isSafe]) => isSafe) ? SAFE : RISKY });
    return;
  }
  for (const [name, a, b] of split(before, after).kept)
    compareRest(scope, () => `${owner()} variable ${name}`, [members(a), members(b)], ["default", "enum"]);
}

/** With a `shift`, each side's servers count together with the prefix that its paths have. */
export function compareServers(scope: Scope, owner: string, old: Servers, now: Servers, shift?: Shift): void {
  // Swagger 2 may leave the scheme out, and a converter then picks one.
  const schemeless = [...old.keys(), ...now.keys()].some((url) => url.startsWith("//"));
  const plain = (url: string): string => (schemeless ? url.replace(/^https?:/, "") : url);
  const keyed = (all: Servers, prefix = ""): Servers =>
    new Map([...all].map(([url, node]) => [plain(url) + prefix, node]));
  const [before, after] = [keyed(old, shift?.from), keyed(now, shift?.to)];
  const { removed, added, kept } = split(before, after);
  for (const [url, a, b] of kept) {
    if (shift) scope.report(shiftFact(shift, a, b));
    compareServer(scope, url, a, b, placeholdersOf(shift ? shift.from + shift.to : ""));
  }
  const offered = new Set([...after].flatMap(([url, node]) => spellingsOf(url, node)).map(plain));
  for (const [url, node] of removed) {
    const identity = `${owner}: server ${url} is removed`;
    const isOffered = spellingsOf(url, node).every((one, i) => (i > 0 && one.includes("{")) || offered.has(plain(one)));
    const message = isOffered ? `${owner}: server ${url} is now written another way` : identity;
    scope.report({ code: "server-removed", effect: isOffered ? SAFE : RISKY, message, identity, old: node, from: url });
  }
  for (const [url, node] of added) {
    const message = `${owner}: server ${url} is added`;
    scope.report({ code: "server-added", effect: SAFE, message, now: node, to: url });
  }
}

/** The servers that an operation or its path gives in place of the API's. */
export function compareOwnServers(scope: Scope, old: Operation, now: Operation, shift: Shift | undefined): void {
  const [before, after] = [ownServersOf(old), ownServersOf(now)];
  if (!before && !after) return;
  if (shift) compareServers(scope, now.name, serversFor(old), serversFor(now), shift);
  else compareServers(scope, now.name, serversIn(before), serversIn(after));
}
