import { canonical, type Data, equal, isRecord, own, ownText, setOwn } from "../../../support/values.js";
import type { PlacedChange } from "../../change.js";
import { alignKeys } from "../../data/align.js";
import { componentOf } from "../read/label.js";
import type { OpenApiSpec } from "../read/load.js";
import { items, members, type Node, placeOf, routeTo } from "../read/node.js";
import { refOf, targetIfAny } from "../read/refs.js";
import { RefTargets } from "./ref-targets.js";

const SETS = new Set(
  "required enum tags type parameters oneOf anyOf allOf security servers consumes produces schemes".split(" "),
);
const SCHEMA_SIGNS = ["type", "$ref", "allOf", "oneOf", "anyOf", "enum", "const", "in", "properties"];
export const DROP = Symbol("drop");

/** The places of some changes, and every place that leads to one. */
class Places {
  private readonly exact = new Set<string>();
  private readonly above = new Set<string>();

  constructor(places: string[]) {
    for (const place of places) {
      this.exact.add(place);
      for (let end = place.length; end > place.indexOf("#"); end = place.lastIndexOf("/", end - 1))
        this.above.add(place.slice(0, end));
    }
  }

  at(node: Node | undefined): boolean {
    return node !== undefined && this.exact.size > 0 && this.exact.has(placeOf(node));
  }

  within(node: Node | undefined): boolean {
    return node !== undefined && this.above.size > 0 && this.above.has(placeOf(node));
  }
}

function identityOf(node: Node): string {
  const { value } = node.parent?.key === "parameters" ? (targetIfAny(node) ?? node) : node;
  const name = ownText(value, "name") ?? ownText(value, "url") ?? refOf(node)?.replace(/^.*[/#]|\.(json|ya?ml)$/g, "");
  return name === undefined ? canonical(value) : `${own(value, "in")} ${name.toLowerCase()}`;
}

function isPlainData(node: Node): boolean {
  return routeTo(node).some(
    ({ key, parent }) =>
      parent?.key !== "properties" && parent?.key !== "responses" && /^(examples?|default|const|x-.*)$/.test(key),
  );
}

/** Brings generated values into the published spec's structure. Unless told to take everything, only what changed in meaning. */
export class Merger {
  readonly targets: RefTargets;
  /** Published components that the generated spec lacks. */
  readonly leftovers: Node[] = [];
  private readonly followed = new Set<unknown>();
  private readonly changed: [Places, Places];
  private readonly ignored: [Places, Places];

  constructor(
    private readonly published: OpenApiSpec,
    generated: OpenApiSpec,
    changes: PlacedChange[],
    ignored: PlacedChange[],
  ) {
    const placesOf = (all: PlacedChange[]): [Places, Places] => [
      new Places(all.flatMap((change) => change.oldPlaces)),
      new Places(all.flatMap((change) => change.newPlaces)),
    ];
    this.targets = new RefTargets(published, generated);
    this.changed = placesOf(changes);
    this.ignored = placesOf(ignored);
  }

  private isHit(old: Node | undefined, now: Node | undefined): boolean {
    const within = (places: Places, node: Node | undefined): boolean =>
      places.within(node) || places.within(node && targetIfAny(node));
    return within(this.changed[0], old) || within(this.changed[1], now);
  }

  private isIgnored(old: Node | undefined, now: Node | undefined): boolean {
    return (this.ignored[0].at(old) || this.ignored[1].at(now)) && !this.isHit(old, now);
  }

  /** The new value of a place; `DROP` removes it. */
  merge(old: Node | undefined, now: Node | undefined, takeAll: boolean, file: string): unknown {
    const kept = old ? old.value : DROP;
    if (this.isIgnored(old, now)) return kept;
    if (old && now) {
      if (this.published.parts.length === 1 && now.doc.links.size === 0 && equal(old.value, now.value)) return kept;
      const merged = this.mergeBoth(old, now, takeAll);
      if (merged !== undefined) return merged;
    } else if (this.isComponent((old ?? now) as Node)) return this.mergeLoneComponent(old, now, takeAll);
    else if (now && isRecord(now.value) && this.holdsComponents(now)) {
      const section = this.mergeMaps({ ...now, value: {}, doc: this.published.root.doc }, now, takeAll);
      return Object.keys(section).length > 0 ? section : DROP;
    } else if (old && isRecord(old.value) && this.holdsComponents(old))
      return this.mergeMaps(old, { ...old, value: {} }, takeAll);
    else if (this.holdsIgnored(old, now)) return this.mergeLone(old, now, takeAll);
    if (!takeAll && !this.isHit(old, now)) return kept;
    return now ? this.targets.translate(now, file) : DROP;
  }

  /** Such as a path that only one spec has, with an ignored operation. */
  private holdsIgnored(old: Node | undefined, now: Node | undefined): boolean {
    const [node, side] = old ? ([old, 0] as const) : ([now, 1] as const);
    return isRecord(node?.value) && this.ignored[side].within(node) && !this.changed[side].at(node);
  }

  private mergeLone(old: Node | undefined, now: Node | undefined, takeAll: boolean): unknown {
    if (!this.isHit(old, now)) return old ? old.value : DROP;
    const none = { ...((old ?? now) as Node), value: {} };
    return this.mergeMaps(old ?? { ...none, doc: this.published.root.doc }, now ?? none, takeAll || !old);
  }

  private isComponent(node: Node): boolean {
    return (
      componentOf(node)?.value === node.value &&
      !node.parent?.parent?.parent?.parent &&
      node.parent?.key !== "securitySchemes"
    );
  }

  private holdsComponents({ key, parent }: Node): boolean {
    return parent?.parent
      ? parent.key === "components" && !parent.parent.parent && !key.startsWith("x-")
      : key === "components";
  }

  private mergeLoneComponent(old: Node | undefined, now: Node | undefined, takeAll: boolean): unknown {
    const isWanted = takeAll || this.changed[old ? 0 : 1].at(old ?? now);
    if (now && isWanted && !this.targets.publishedTwinOf(now)) this.targets.add(now);
    if (old) this.leftovers.push(old);
    return old ? old.value : DROP;
  }

  /** Undefined when the two cannot be merged, so that one must replace the other. */
  private mergeBoth(old: Node, now: Node, takeAll: boolean): unknown {
    const [oldTarget, newTarget] = [targetIfAny(old), targetIfAny(now)];
    if (oldTarget && oldTarget.doc !== this.published.root.doc) {
      return this.targets.claim(newTarget ?? now, oldTarget)
        ? this.follow(old, now, oldTarget, newTarget, takeAll)
        : undefined;
    }
    if (
      oldTarget &&
      newTarget &&
      this.targets.publishedTwinOf(newTarget)?.value === this.targets.publishedTwinOf(oldTarget)?.value &&
      refOf(old) === refOf(now)
    ) {
      return this.mergeMaps(old, now, takeAll);
    }
    if (oldTarget && newTarget && newTarget.doc !== now.doc && this.targets.claim(newTarget, oldTarget)) {
      return this.follow(old, now, oldTarget, newTarget, takeAll);
    }
    if (!oldTarget && newTarget && newTarget.doc !== now.doc) return this.merge(old, newTarget, takeAll, old.doc.file);
    if (oldTarget || newTarget)
      return oldTarget && newTarget && this.targets.publishedTwinOf(newTarget)?.value === oldTarget.value
        ? old.value
        : undefined;
    if (isRecord(old.value) && isRecord(now.value)) return this.mergeMaps(old, now, takeAll);
    if (Array.isArray(old.value) && Array.isArray(now.value)) return this.mergeLists(old, now, takeAll);
    return undefined;
  }

  /** Keeps a `$ref`, and merges into what it points at. */
  private follow(old: Node, now: Node, oldTarget: Node, newTarget: Node | undefined, takeAll: boolean): unknown {
    if (!this.followed.has(oldTarget.value)) {
      this.followed.add(oldTarget.value);
      const value = this.merge(oldTarget, newTarget ?? now, takeAll, oldTarget.doc.file);
      const keys = routeTo(oldTarget).map((step) => step.key);
      if (!equal(value, oldTarget.value)) this.targets.placements.push({ file: oldTarget.doc.file, keys, value });
    }
    return newTarget ? this.mergeMaps(old, now, takeAll) : old.value;
  }

  private mergeMaps(old: Node, now: Node, takeAll: boolean): Data {
    const [before, after] = [members(old), members(now)];
    const keys = alignKeys([...before.keys()], [...after], () => false).map((slot) => slot.key);
    for (const [i, key] of [...before.keys()].entries()) if (!after.has(key)) keys.splice(i, 0, key);
    const isNested = (key: string): boolean => isRecord(before.get(key)?.value) && isRecord(after.get(key)?.value);
    const isSchema =
      old.key !== "properties" &&
      old.parent !== undefined &&
      SCHEMA_SIGNS.some((key) => before.has(key) || after.has(key));
    // A schema's keywords lean on each other (`nullable` and `type`, `required` and `properties`), so they move together.
    const ownChange = (key: string): boolean =>
      (key === "properties" || !isNested(key)) && this.isHit(before.get(key), after.get(key));
    const isLive =
      isSchema &&
      (this.changed[0].at(old) || this.changed[1].at(now) || keys.some((key) => key !== "$ref" && ownChange(key)));
    const isData =
      this.changed[0].at(old) && this.changed[1].at(now) && (isPlainData(now) || !isSchema) && !before.has("responses");
    // In Swagger 2 a change of server is reported at the host, whichever of its parts changed.
    const movesServer = !old.parent && this.isHit(before.get("host"), after.get("host"));
    const goesAlong = (key: string): boolean =>
      (key === "version" && old.key === "info") || (movesServer && (key === "basePath" || key === "schemes"));
    const merged: Data = {};
    for (const key of keys) {
      const [a, b] = [before.get(key), after.get(key)];
      const isComposed = a && b && /^(all|one|any)Of$/.test(key);
      const take = takeAll || isData || (isLive && !isNested(key) && !isComposed) || goesAlong(key);
      const value = key === "$ref" && a && b && targetIfAny(old) ? a.value : this.merge(a, b, take, old.doc.file);
      if (value !== DROP) setOwn(merged, key, value);
    }
    return merged;
  }

  /** Whether an ignored change is about the property that an item of `required` names. */
  private namesIgnored(list: Node, name: unknown, side: 0 | 1): boolean {
    const property =
      list.key === "required" ? members(members(list.parent).get("properties")).get(String(name)) : undefined;
    return this.ignored[side].at(property) && !this.changed[side].at(property);
  }

  private mergeLists(old: Node, now: Node, takeAll: boolean): unknown {
    const [before, after] = [items(old), items(now)];
    const take = takeAll || this.changed[0].at(old) || this.changed[1].at(now);
    const merge = (a: Node | undefined, b: Node | undefined): unknown => {
      const name = (a ?? b)?.value;
      if (this.namesIgnored(old, name, 0) || this.namesIgnored(now, name, 1)) return a ? a.value : DROP;
      return this.merge(a, b, take, old.doc.file);
    };
    if (!SETS.has(old.key) || isPlainData(old))
      return before.length === after.length ? before.map((a, i) => merge(a, after[i])) : undefined;
    const slots = alignKeys(
      before.map(identityOf),
      after.map((node) => [identityOf(node), node]),
      (_, from) => isRecord(before[from]?.value) && old.key !== "parameters",
    );
    const result = slots.map((slot) => merge(before[slot.from ?? -1], slot.value as Node));
    for (const [i, node] of before.entries())
      if (!slots.some((slot) => slot.from === i)) result.splice(i, 0, merge(node, undefined));
    return result.filter((value) => value !== DROP);
  }

  isFlagged(node: Node): boolean {
    return this.changed[0].at(node);
  }
}
