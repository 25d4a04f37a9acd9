import { listSome } from "../../../support/text.js";
import { split, unique } from "../../../support/values.js";
import { type Body, contentOf, type Media, responseOf, statusesOf } from "../read/bodies.js";
import { labelOf } from "../read/label.js";
import { child, members, type Node } from "../read/node.js";
import { fieldOf, type Operation } from "../read/operations.js";
import { compareData, compareRest, spellingOf } from "./data.js";
import type { Scope } from "./engine/comparison.js";
import { addition, BREAKING, type Effect, NARROWED, RISKY, SAFE, WIDENED } from "./engine/facts.js";
import { compareParameters } from "./parameters.js";

const ENCODINGS = ["prefixEncoding", "itemEncoding"];

const essenceOf = (media: string): string => media.replace(/;.*/, "");

function covers(range: string, media: string): boolean {
  return range === "*/*" || (range.endsWith("/*") && media.startsWith(range.slice(0, -1)));
}

/** What it does when one media type takes another's place, or undefined when it cannot. */
function replacementEffect(old: string, now: string): Effect | undefined {
  const [before, after] = [essenceOf(old), essenceOf(now)];
  if (before === after) return RISKY;
  if (covers(after, before)) return WIDENED;
  if (covers(before, after)) return NARROWED;
  // A client that reads JSON can read `application/problem+json`, unless it checks the header.
  const base = after.replace(/\/.*\+/, "/");
  return base === before ? { request: "breaking", response: "risky" } : undefined;
}

/** The encoding of a field that comes or goes with it changes nothing that a client sends today. */
function compareEncoding(scope: Scope, owner: () => string, old: Media, now: Media): void {
  const nodes = { old: old.rest.get("encoding"), now: now.rest.get("encoding") };
  if (!nodes.old && !nodes.now) return;
  const [before, after] = [members(nodes.old), members(nodes.now)];
  const spelled = (side: Map<string, Node>, name: string): string => spellingOf(scope, "encoding", side.get(name));
  const changed = unique([...before.keys(), ...after.keys()])
    .filter((name) => spelled(before, name) !== spelled(after, name))
    .sort();
  if (changed.length === 0) return;
  const [had, has] = [scope.all.old.shapes.of(old.schema).properties, scope.all.now.shapes.of(now.schema).properties];
  const kept = changed.filter((name) => had.has(name) === has.has(name));
  const message = `${owner()}: the encoding of ${listSome(kept.length > 0 ? kept : changed, 5)} is changed`;
  const identity = [message, ...changed.map((name) => spelled(after, name))].join("\n");
  scope.report({
    code: "serialization-changed",
    effect: kept.length > 0 ? BREAKING : SAFE,
    message,
    identity,
    ...nodes,
  });
}

function compareMedia(scope: Scope, owner: () => string, old: Media, now: Media): void {
  scope.all.touch([...old.chain, ...now.chain]);
  scope.schemas(old.schema, now.schema);
  const itemsOf = ({ rest }: Media): Node[] => (rest.has("itemSchema") ? [rest.get("itemSchema") as Node] : []);
  scope.schemas(itemsOf(old), itemsOf(now));
  compareEncoding(scope, owner, old, now);
  for (const key of ENCODINGS) {
    compareData(scope, owner, key, [old.rest.get(key), now.rest.get(key)], ["serialization-changed", BREAKING]);
  }
  compareRest(scope, owner, [old.rest, now.rest], [...ENCODINGS, "encoding", "itemSchema"]);
}

function compareContent(scope: Scope, owner: () => string, old: Map<string, Media>, now: Map<string, Media>): void {
  const { removed, added, kept } = split(old, now);
  for (const [, before, after] of kept) compareMedia(scope, owner, before, after);
  const replacing = new Set<Media>();
  for (const [key, media] of removed) {
    const [newKey, successor] = added.find(([other]) => replacementEffect(key, other)) ?? [];
    const effect = newKey && replacementEffect(key, newKey);
    if (effect && successor) {
      const message = `${owner()}: media type ${media.name} becomes ${successor.name}`;
      const names = { from: media.name, to: successor.name };
      scope.report({ code: "media-type-changed", effect, message, old: media.node, now: successor.node, ...names });
      compareMedia(scope, owner, media, successor);
      replacing.add(successor);
    } else {
      const message = `${owner()}: media type ${media.name} is removed`;
      scope.report({ code: "media-type-removed", effect: BREAKING, message, old: media.node, from: media.name });
    }
  }
  for (const [, media] of added.filter(([, one]) => !replacing.has(one))) {
    const message = `${owner()}: media type ${media.name} is added`;
    scope.report({ code: "media-type-added", effect: SAFE, message, now: media.node, to: media.name });
  }
}

export function compareContentNodes(
  scope: Scope,
  owner: () => string,
  old: Node | undefined,
  now: Node | undefined,
): void {
  if (old || now) compareContent(scope, owner, contentOf(old), contentOf(now));
}

export function compareBody(scope: Scope, old: Body, now: Body): void {
  scope.all.touch([...old.chain, ...now.chain]);
  const owner = (): string => labelOf(now.definition);
  if (old.required !== now.required) {
    scope.report({
      code: now.required ? "body-became-required" : "body-became-optional",
      effect: now.required ? NARROWED : WIDENED,
      message: `${owner()} body is now ${now.required ? "required" : "optional"}`,
      old: child(old.definition, "required") ?? old.definition,
      now: child(now.definition, "required") ?? now.definition,
    });
  }
  compareContent(scope, owner, old.content, now.content);
  if (old.headers.size + now.headers.size > 0)
    compareParameters(scope, "header", [old.headers, now.headers], compareContentNodes);
  compareRest(scope, owner, [old.rest, now.rest]);
}

export function compareRequests(scope: Scope, name: string, old: Body | undefined, now: Body | undefined): void {
  if (old && now) compareBody(scope, old, now);
  else if (old) {
    const effect: Effect = { request: "breaking", response: "breaking" };
    scope.report({ code: "body-removed", effect, message: `${name} no longer takes a request body`, old: old.node });
  } else if (now) {
    const message = `${name} now ${now.required ? "requires" : "takes"} a request body`;
    scope.report({ code: "body-added", effect: addition(now.required), message, now: now.node });
  }
}

export function compareResponses(outer: Scope, old: Operation, now: Operation): void {
  const scope = outer.under("flip");
  const after = statusesOf(now);
  const { removed, added, kept } = split(statusesOf(old), after);
  const isSwagger = old.spec.dialect === "2" || now.spec.dialect === "2";
  for (const [, a, b] of kept) {
    if (isSwagger || !scope.all.unchanged(a, b)) compareBody(scope, responseOf(old, a), responseOf(now, b));
  }
  for (const [status, node] of removed) {
    const range = after.get(`${status[0]}XX`);
    const effect = /^[23]/.test(status) ? (range || status[0] === "3" ? RISKY : BREAKING) : SAFE;
    scope.report({
      code: "status-removed",
      effect,
      message: `${now.name} no longer answers ${status}`,
      old: node,
      from: status,
    });
    if (range) compareBody(scope, responseOf(old, node), responseOf(now, range));
  }
  for (const [status, node] of added) {
    scope.report({
      code: "status-added",
      effect: SAFE,
      message: `${now.name} may now answer ${status}`,
      now: node,
      to: status,
    });
  }
  const [oldNotes, newNotes] = [old, now].map(
    ({ node }) => new Map([...members(fieldOf(node, "responses"))].filter(([key]) => key.startsWith("x-"))),
  );
  compareRest(scope, () => `${now.name} responses`, [oldNotes ?? new Map(), newNotes ?? new Map()]);
}
