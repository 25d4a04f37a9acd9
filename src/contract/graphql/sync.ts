import { type ASTNode, isTypeDefinitionNode, isTypeExtensionNode, print, printSchema } from "graphql";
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
import { append, equal } from "../../support/values.js";
import { coordinateOf, type PlacedChange } from "../change.js";
import type { SpecFile } from "../spec.js";
import { type GraphqlSpec, loadSdl, parsePart } from "./load.js";
import type { SchemaMember } from "./members.js";
import { syncedIntrospection } from "./sync-introspection.js";

type Texts = Map<string, string>;
type FileEdit = [file: string, edit: Edit];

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
  if (before.trim() !== "" || !/^[\s,]*(#.*)?$/.test(after)) {
    const comma = /^\s*,\s*/.exec(after)?.[0].length ?? 0;
    const from = comma > 0 ? start : start - (/,\s*$/.exec(before)?.[0].length ?? 0);
    return [file, { range: [from, end + comma], text: "" }];
  }
  const next = nextLine(text, end);
  const blankFollows = before === "" && /^\r?\n/.test(text.slice(next, next + 2));
  return [file, { range: [lineStart(text, start), blankFollows ? nextLine(text, next) : next], text: "" }];
}

function insertion(anchor: ASTNode, now: ASTNode[], isTop: boolean): FileEdit {
  const { file, text, start, end } = spanOf(anchor);
  const indent = indentAt(text, start);
  const endsLine = /^[\s,]*(#.*)?$/.test(text.slice(end, lineStop(text, end)));
  const at = endsLine ? lineStop(text, end) : end;
  const gap = isTop ? "\n\n" : endsLine ? `\n${indent}` : anchor.kind === "InputValueDefinition" ? ", " : " ";
  return [file, { range: [at, at], text: now.map((node) => gap + textOf(node, indent)).join("") }];
}

/** Every definition and extension of each top-level name. */
function definitionsOf(parts: SpecFile[]): Map<string, ASTNode[]> {
  const all = new Map<string, ASTNode[]>();
  for (const node of parts.flatMap((part) => parsePart(part).definitions)) {
    if (isTypeDefinitionNode(node) || isTypeExtensionNode(node)) append(all, node.name.value, node);
    else if (node.kind === "DirectiveDefinition") append(all, `@${node.name.value}`, node);
    else if (node.kind.startsWith("Schema")) append(all, "__schema", node);
  }
  return all;
}

function membersIn(node: ASTNode): readonly ASTNode[] {
  return ("fields" in node ? node.fields : "values" in node && node.kind !== "ListValue" ? node.values : []) ?? [];
}

/** Where a definition's fields start. */
function headEnd(node: ASTNode): number {
  const [first] = membersIn(node);
  return first?.loc ? spanOf(node).text.lastIndexOf("{", first.loc.startToken.prev?.end) : spanOf(node).end;
}

/** An argument is written with its field or directive. */
const unitOf = (member: SchemaMember | undefined): SchemaMember | undefined =>
  member?.kind === "argument" ? member.parent : member;

/** How much is rewritten for a change: the name, type or argument alone, the whole member, or the whole type. */
type Grain = "part" | "member" | "type";

/** The one part of a member that a change is about, where it has one. */
function partOf(node: ASTNode, { code }: PlacedChange): ASTNode {
  if (code.endsWith("-renamed") && "name" in node && node.name) return node.name;
  return code === "type-changed" && "type" in node ? node.type : node;
}

/** An extension cannot stay without members. */
function emptiedExtensions(definitions: ASTNode[], edits: FileEdit[]): FileEdit[] {
  const isRemoved = (node: ASTNode): boolean => edits.some((edit) => equal(edit, removal(node)));
  return definitions
    .filter((node) => isTypeExtensionNode(node) && membersIn(node).length > 0 && membersIn(node).every(isRemoved))
    .map(removal);
}

function editsFor(published: GraphqlSpec, generated: GraphqlSpec, changes: PlacedChange[], grain: Grain): FileEdit[] {
  const wholeTypes = grain === "type";
  const [before, after] = [definitionsOf(published.parts), definitionsOf(generated.parts)];
  const lastDefinition = [...before.values()].flat().at(-1) as ASTNode;
  const order = [...generated.members.values()];
  const anchorFor = (member: SchemaMember): ASTNode | undefined => {
    const siblings = order.filter((other) => other.parent === member.parent);
    const index = siblings.indexOf(member);
    const nearest = [...siblings.slice(0, index).reverse(), ...siblings.slice(index + 1)];
    return nearest.map((other) => published.members.get(other.coordinate)?.ast).find(Boolean);
  };
  const top = (
    oldName: string | undefined,
    newName: string | undefined,
    member: SchemaMember | undefined,
  ): FileEdit[] => {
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
  // Brackets come and go with the first and the last argument.
  const standsAlone = (member: SchemaMember | undefined): boolean =>
    grain === "part" &&
    order.some(
      (other) => other.parent?.coordinate === member?.parent?.coordinate && published.members.has(other.coordinate),
    );
  const edits = changes.flatMap((change): FileEdit[] => {
    let old = published.members.get(coordinateOf(change.oldPlaces[0]));
    let now = generated.members.get(coordinateOf(change.newPlaces[0]));
    const holder =
      ((old ?? now)?.kind === "argument" && !standsAlone(old ?? now)) || wholeTypes ? unitOf(old ?? now) : undefined;
    const widened = wholeTypes ? (holder?.parent ?? (holder?.kind === "directive" ? holder : undefined)) : holder;
    if (widened) [old, now] = [published.members.get(widened.coordinate), generated.members.get(widened.coordinate)];
    if (!(old ?? now)?.parent) return top(old?.name, now?.name, now);
    if (old?.ast && now?.ast && grain === "part" && !widened)
      return [replacement(partOf(old.ast, change), partOf(now.ast, change))];
    if (old?.ast) return [now?.ast ? replacement(old.ast, now.ast) : removal(old.ast)];
    const anchor = now && anchorFor(now);
    return anchor && now?.ast ? [insertion(anchor, [now.ast], false)] : [];
  });
  return [...emptiedExtensions([...before.values()].flat(), edits), ...edits];
}

function applied(parts: SpecFile[], edits: FileEdit[]): Texts {
  return new Map(
    parts.map(({ file, saved }) => {
      const own = edits.filter(([name]) => name === file).map(([, edit]) => edit);
      const spelled = own.map((edit) => ({ ...edit, text: withLineEnds(edit.text, lineEndOf(saved.text)) }));
      return [file, applyEdits(saved.text, spelled)];
    }),
  );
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
    const [edited] = hasIgnored ? applied(sdl.parts, editsFor(sdl, source, changes, "member")).values() : [];
    if (edited) yield await syncedIntrospection(published, sdlSpec(edited));
    yield await syncedIntrospection(published, generated);
    return;
  }
  for (const grain of ["part", "member", "type"] as const)
    yield applied(published.parts, editsFor(published, source, changes, grain));
  const [only, ...others] = published.parts;
  const whole = source.parts.map((part) => print(parsePart(part))).join("\n\n");
  if (only && others.length === 0) yield new Map([[only.file, withLineEnds(`${whole}\n`, lineEndOf(only.saved.text))]]);
}
