import { posix } from "node:path";
import { type Data, isRecord, setOwn } from "../../../support/values.js";
import { sectionsOf } from "../read/components.js";
import { componentOf, schemaName } from "../read/label.js";
import type { OpenApiSpec } from "../read/load.js";
import { type Doc, escapeKey, items, members, type Node, pointerOf, rootOf, routeTo } from "../read/node.js";
import { fieldsOf } from "../read/operations.js";
import { refOf, targetIfAny } from "../read/refs.js";

/** A value to put at a place in a published file, which may be a new file. */
export interface Placement {
  file: string;
  keys: string[];
  value: unknown;
}

/** Past any `$ref` that only forwards to another file. */
function settle(node: Node): Node {
  const target = targetIfAny(node);
  return target && target.doc !== node.doc && Object.keys(node.value as object).length === 1 ? target : node;
}

/** Knows where each part that the generated spec refers to lives in the published one, whose files may be split otherwise. */
export class RefTargets {
  readonly placements: Placement[] = [];
  private readonly targets = new Map<unknown, Node>();
  private readonly claimed = new Set<unknown>();
  private readonly added = new Map<unknown, string>();

  constructor(
    private readonly published: OpenApiSpec,
    private readonly generated: OpenApiSpec,
  ) {
    const theirs = sectionsOf(published);
    const external = published.parts.flatMap((doc) =>
      [...doc.externalRefs].flatMap((ref) => targetIfAny({ ...rootOf(doc), value: { $ref: ref } }) ?? []),
    );
    const byName = new Map(external.map((node) => [(schemaName(node) ?? node.key).toLowerCase(), node]));
    for (const [section, holder] of sectionsOf(generated)) {
      const namesakes = fieldsOf(theirs.get(section));
      for (const [name, node] of fieldsOf(holder)) {
        const twin = namesakes.get(name) ?? (section === "schemas" ? byName.get(name.toLowerCase()) : undefined);
        if (twin) this.claim(settle(node), settle(twin));
      }
    }
  }

  publishedTwinOf(generated: Node): Node | undefined {
    return this.targets.get(settle(generated).value);
  }

  isClaimed(published: Node): boolean {
    return this.claimed.has(settle(published).value);
  }

  /** Whether `published` is, or can become, the place where `generated` is kept. */
  claim(generated: Node, published: Node): boolean {
    const twin = this.publishedTwinOf(generated);
    if (twin || this.isClaimed(published)) return twin?.value === settle(published).value;
    this.targets.set(settle(generated).value, settle(published));
    this.claimed.add(settle(published).value);
    return true;
  }

  /** A copy of a generated value for a published file, with its `$ref`s pointing at published places. */
  translate(node: Node, file: string, open: unknown[] = []): unknown {
    if (Array.isArray(node.value)) return items(node).map((item) => this.translate(item, file, open));
    if (!isRecord(node.value)) return node.value;
    const copy: Data = {};
    for (const [key, field] of members(node)) setOwn(copy, key, this.translate(field, file, open));
    const target = refOf(node) === undefined ? undefined : targetIfAny(node);
    if (!target) return copy;
    const place = this.placeFor(target, open.includes(target.value));
    if (place !== undefined) return { ...copy, $ref: relativeRef(file, place) };
    const { $ref: _, ...siblings } = copy;
    const inner = this.translate(target, file, [...open, target.value]);
    return isRecord(inner) ? { ...inner, ...siblings } : inner;
  }

  /** Adds a generated component to the published root file. */
  add(component: Node, keys = routeTo(component).map((step) => step.key)): string {
    const known = this.added.get(component.value);
    if (known !== undefined) return known;
    const { file } = this.published.root.doc;
    const place = `${file}#/${keys.map(escapeKey).join("/")}`;
    this.added.set(component.value, place);
    this.placements.push({ file, keys, value: this.translate(component, file) });
    return place;
  }

  /** Undefined when the target is best written inline. */
  private placeFor(target: Node, isCyclic: boolean): string | undefined {
    const twin = this.publishedTwinOf(target);
    if (twin) return `${twin.doc.file}#${pointerOf(twin)}`;
    const component = componentOf(target);
    if (target.doc === this.generated.root.doc) {
      const isNew = component && component.parent?.key !== "$defs" && !this.publishedTwinOf(component);
      if (isNew) this.add(component);
      return `${this.published.root.doc.file}#${pointerOf(target)}`;
    }
    if (this.published.parts.length > 1) return `${this.copyFile(target.doc)}#${pointerOf(target)}`;
    const section = this.generated.dialect === "2" ? ["definitions"] : ["components", "schemas"];
    return isCyclic ? this.add(target, [...section, schemaName(target) ?? target.key]) : this.added.get(target.value);
  }

  private copyFile(doc: Doc): string {
    const route = posix.relative(posix.dirname(this.generated.root.doc.file), doc.file);
    const file = posix.join(posix.dirname(this.published.root.doc.file), route);
    if (!this.added.has(doc)) {
      this.added.set(doc, file);
      this.placements.push({ file, keys: [], value: this.translate(rootOf(doc), file) });
    }
    return file;
  }
}

function relativeRef(from: string, place: string): string {
  const hash = place.indexOf("#");
  const [file, pointer] = [place.slice(0, hash), place.slice(hash + 1)];
  if (file === from) return `#${pointer}`;
  const route = posix.relative(posix.dirname(from), file);
  return `${route.startsWith(".") ? "" : "./"}${route}${pointer === "" ? "" : `#${pointer}`}`;
}
