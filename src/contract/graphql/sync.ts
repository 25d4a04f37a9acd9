import {
  type ASTNode,
  introspectionFromSchema,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  print,
  printSchema,
} from "graphql";
import {
  applyEdits,
  type Edit,
  indentAt,
  lineEndOf,
  lineStart,
  lineStop,
  nextLine,
  withLineEnds,
} from "../../support/text.js";
import { append, type Data, isRecord, own } from "../../support/values.js";
import type { PlacedChange } from "../change.js";
import { patchText } from "../data/patch.js";
import { type GraphqlSpec, loadSdl, type Part, parsePart } from "./load.js";
import type { Member } from "./members.js";

type Texts = Map<string, string>;
type FileEdit = [file: string, edit: Edit];

const coordinateOf = (place: string | undefined): string => place?.slice(place.lastIndexOf("#") + 1) ?? "";

function spanOf(node: ASTNode): { file: string; text: string; start: number; end: number } {
  const { source, start, end } = node.loc as NonNullable<ASTNode["loc"]>;
  return { file: source.name, text: source.body, start, end };
}

/** A node's source text, moved to another indentation. */
function textOf(node: ASTNode, indent: string, end = spanOf(node).end): string {
  const { text, start } = spanOf(node);
  return withLineEnds(text.slice(start, end), "\n").replaceAll(`\n${indentAt(text, start)}`, `\n${indent}`);
}

function replacement(old: ASTNode, now: ASTNode): FileEdit {
  const { file, text, start, end } = spanOf(old);
  return [file, { range: [start, end], text: textOf(now, indentAt(text, start)) }];
}

function removal(node: ASTNode): FileEdit {
  const { file, text, start, end } = spanOf(node);
  const [before, after] = [text.slice(lineStart(text, start), start), text.slice(end, lineStop(text, end))];
  if (before.trim() !== "" || !/^[\s,]*(#.*)?$/.test(after)) return [file, { range: [start, end], text: "" }];
  const next = nextLine(text, end);
  const blankFollows = before === "" && /^\r?\n/.test(text.slice(next, next + 2));
  return [file, { range: [lineStart(text, start), blankFollows ? nextLine(text, next) : next], text: "" }];
}

function insertion(anchor: ASTNode, now: ASTNode[], isTop: boolean): FileEdit {
  const { file, text, start, end } = spanOf(anchor);
  const indent = indentAt(text, start);
  const endsLine = /^[\s,]*(#.*)?$/.test(text.slice(end, lineStop(text, end)));
  const at = endsLine ? lineStop(text, end) : end;
  const gap = isTop ? "\n\n" : endsLine ? `\n${indent}` : " ";
  return [file, { range: [at, at], text: now.map((node) => gap + textOf(node, indent)).join("") }];
}

/** Every definition and extension of each top-level name. */
function definitionsOf(parts: Part[]): Map<string, ASTNode[]> {
  const all = new Map<string, ASTNode[]>();
  for (const node of parts.flatMap((part) => parsePart(part).definitions)) {
    if (isTypeDefinitionNode(node) || isTypeExtensionNode(node)) append(all, node.name.value, node);
    else if (node.kind === "DirectiveDefinition") append(all, `@${node.name.value}`, node);
    else if (node.kind.startsWith("Schema")) append(all, "__schema", node);
  }
  return all;
}

/** Where a definition's fields start. */
function headEnd(node: ASTNode): number {
  const first = (
    "fields" in node ? node.fields : "values" in node && node.kind !== "ListValue" ? node.values : undefined
  )?.[0];
  return first?.loc ? spanOf(node).text.lastIndexOf("{", first.loc.startToken.prev?.end) : spanOf(node).end;
}

/** An argument is written with its field or directive. */
const unitOf = (member: Member | undefined): Member | undefined =>
  member?.kind === "argument" ? member.parent : member;

function editsFor(
  published: GraphqlSpec,
  generated: GraphqlSpec,
  changes: PlacedChange[],
  wholeTypes: boolean,
): FileEdit[] {
  const [before, after] = [definitionsOf(published.parts), definitionsOf(generated.parts)];
  const lastDefinition = [...before.values()].flat().at(-1) as ASTNode;
  const order = [...generated.members.values()];
  const anchorFor = (member: Member): ASTNode | undefined => {
    const siblings = order.filter((other) => other.parent === member.parent);
    const index = siblings.indexOf(member);
    const nearest = [...siblings.slice(0, index).reverse(), ...siblings.slice(index + 1)];
    return nearest.map((other) => published.members.get(other.coordinate)?.ast).find(Boolean);
  };
  const top = (oldName: string | undefined, newName: string | undefined, member: Member | undefined): FileEdit[] => {
    const [old, now] = [before.get(oldName ?? "") ?? [], after.get(newName ?? "") ?? []];
    const [first, ...others] = old;
    const [head, ...rest] = now;
    if (!first) return [insertion((member && anchorFor(member)) ?? lastDefinition, now, true)];
    if (!head) return old.map(removal);
    if (wholeTypes || oldName !== newName || first.kind !== head.kind) {
      return [replacement(first, head), insertion(first, rest, true), ...others.map(removal)];
    }
    return [
      [spanOf(first).file, { range: [spanOf(first).start, headEnd(first)], text: textOf(head, "", headEnd(head)) }],
    ];
  };
  return changes.flatMap((change) => {
    let old = published.members.get(coordinateOf(change.oldPlaces[0]));
    let now = generated.members.get(coordinateOf(change.newPlaces[0]));
    const holder = (old ?? now)?.kind === "argument" || wholeTypes ? unitOf(old ?? now) : undefined;
    const widened = wholeTypes ? (holder?.parent ?? (holder?.kind === "directive" ? holder : undefined)) : holder;
    if (widened) [old, now] = [published.members.get(widened.coordinate), generated.members.get(widened.coordinate)];
    if (!(old ?? now)?.parent) return top(old?.name, now?.name, now);
    if (old?.ast) return [now?.ast ? replacement(old.ast, now.ast) : removal(old.ast)];
    const anchor = now && anchorFor(now);
    return anchor && now?.ast ? [insertion(anchor, [now.ast], false)] : [];
  });
}

function applied(parts: Part[], edits: FileEdit[]): Texts {
  return new Map(
    parts.map(({ file, saved }) => {
      const own = edits.filter(([name]) => name === file).map(([, edit]) => edit);
      const spelled = own.map((edit) => ({ ...edit, text: withLineEnds(edit.text, lineEndOf(saved.text)) }));
      return [file, applyEdits(saved.text, spelled)];
    }),
  );
}

/** `now`, with lists in the order of `old`, and without the keys that `old`'s query did not ask for. */
function inOrderOf(old: unknown, now: unknown, keys: Set<string>): unknown {
  if (Array.isArray(now)) {
    const known: unknown[] = Array.isArray(old) ? old : [];
    const indexOf = (item: unknown): number =>
      known.findIndex((one) => (own(one, "name") ?? one) === (own(item, "name") ?? item));
    const rank = (item: unknown): number => (indexOf(item) < 0 ? known.length : indexOf(item));
    const isBuiltIn = (item: unknown): boolean =>
      /^(__|(skip|include|deprecated|specifiedBy|oneOf)$)/.test(String(own(item, "name")));
    const mine = now.filter((item) => !isBuiltIn(item) || own(item, "type"));
    const theirs = known.filter((item) => isBuiltIn(item) && !own(item, "type"));
    return [...mine, ...theirs]
      .sort((a, b) => rank(a) - rank(b))
      .map((item) => inOrderOf(known[indexOf(item)], item, keys));
  }
  if (!isRecord(now)) return now;
  const kept = Object.entries(now).filter(([key]) =>
    isRecord(old) && own(old, "name") === now.name ? key in old : keys.has(key),
  );
  return Object.fromEntries(kept.map(([key, value]) => [key, inOrderOf(own(old, key), value, keys)]));
}

async function syncedIntrospection(published: GraphqlSpec, generated: GraphqlSpec): Promise<Texts> {
  const { file, saved } = published.parts[0] as Part;
  const old = published.introspection?.value as Data;
  const fresh = introspectionFromSchema(generated.schema);
  const usual = "kind name ofType type args defaultValue isDeprecated deprecationReason".split(" ");
  const keys = new Set([...usual, ...[...saved.text.matchAll(/"(\w+)"\s*:/g)].map((match) => match[1] as string)]);
  const now = "data" in old ? { ...old, data: inOrderOf(old.data, fresh, keys) } : inOrderOf(old, fresh, keys);
  return new Map([[file, await patchText(saved.text, "json", old, now)]]);
}

const sdlSpec = (text: string): GraphqlSpec =>
  loadSdl([{ file: "schema", saved: { text, encoding: "utf-8", bom: false } }]);
const asSdl = (spec: GraphqlSpec): GraphqlSpec => (spec.introspection ? sdlSpec(printSchema(spec.schema)) : spec);

/** New texts for the published files, the least intrusive first. */
export async function* graphqlSyncs(
  published: GraphqlSpec,
  generated: GraphqlSpec,
  changes: PlacedChange[],
  hasIgnored: boolean,
): AsyncGenerator<Texts> {
  const source = asSdl(generated);
  if (published.introspection) {
    // What is ignored has to stay as it is, so the other changes are made to the published schema's own text.
    const sdl = asSdl(published);
    const [edited] = hasIgnored ? applied(sdl.parts, editsFor(sdl, source, changes, false)).values() : [];
    if (edited) yield await syncedIntrospection(published, sdlSpec(edited));
    yield await syncedIntrospection(published, generated);
    return;
  }
  yield applied(published.parts, editsFor(published, source, changes, false));
  yield applied(published.parts, editsFor(published, source, changes, true));
  const [only, ...others] = published.parts;
  const whole = source.parts.map((part) => print(parsePart(part))).join("\n\n");
  if (only && others.length === 0) yield new Map([[only.file, withLineEnds(`${whole}\n`, lineEndOf(only.saved.text))]]);
}
