import { UserError } from "../../../support/errors.js";
import { unique } from "../../../support/values.js";
import type { OpenApiSpec } from "./load.js";
import { type Doc, type Node, rootOf, routeTo, walk } from "./node.js";
import { refOf, splitRef, targetIfAny } from "./refs.js";

const DATA_KEY = /^(example|default|const|enum|value|x-(?!webhooks$).*)$/;
/** Their keys are names that the author chose. */
const NAMING = /^(properties|patternProperties|responses|headers|schemas|definitions|\$defs|parameters|examples)$/;

/** In an example or an extension, `$ref` may be a key like any other. */
function isInData(node: Node): boolean {
  return routeTo(node).some(
    ({ key, parent, value }) =>
      !NAMING.test(parent?.key ?? "") && (DATA_KEY.test(key) || (key === "examples" && Array.isArray(value))),
  );
}

const targetIn = (doc: Doc, ref: string): Node | undefined => targetIfAny({ ...rootOf(doc), value: { $ref: ref } });

/**
 * What `describe` has to say of the `$ref`s that lead nowhere, in the root file and in the parts of other files that
 * it uses. The spec is walked only if there is something to say, which is rare.
 */
function describeBroken<T>(spec: OpenApiSpec, describe: (doc: Doc, ref: string) => T | undefined): T[] {
  const isSuspect = (doc: Doc): boolean =>
    [...doc.localRefs, ...doc.externalRefs].some((ref) => !targetIn(doc, ref) && describe(doc, ref));
  if (!spec.parts.some(isSuspect)) return [];
  const found: (T | undefined)[] = [];
  const used = new Map([[spec.root.value, spec.root]]);
  const visit = (node: Node): void => {
    const ref = refOf(node);
    if (ref === undefined || isInData(node)) return;
    const target = targetIfAny(node);
    if (!target) found.push(describe(node.doc, ref));
    else if (target.doc !== spec.root.doc && !used.has(target.value)) used.set(target.value, target);
  };
  for (const start of used.values()) walk(start, visit);
  return unique(found.filter((one) => one !== undefined));
}

const sentenceFor = ({ file }: Doc, ref: string): string => `${file} has a $ref to ${ref}, which is not defined`;

/**
 * Why a part of the spec cannot be seen: it is in a file that cannot be read or that lacks it, or `earlier` had a
 * definition that is still referred to and is gone.
 */
export function unreadablePart(spec: OpenApiSpec, earlier?: OpenApiSpec): UserError | undefined {
  return describeBroken(spec, (doc, ref) => {
    const link = doc.links.get(splitRef(ref)[0]);
    if (link instanceof UserError) return link;
    if (link) return new UserError(`${sentenceFor(doc, ref)}.`, "Correct the $ref, or add what it names.");
    const twin = doc === spec.root.doc ? earlier?.root.doc : earlier?.parts.find(({ file }) => file === doc.file);
    if (!twin || !targetIn(twin, ref)) return undefined;
    return new UserError(`${sentenceFor(doc, ref)} any more.`, "Check that the file is whole, or correct the $ref.");
  })[0];
}

/** A `$ref` to nothing in its own file hides nothing, so it is compared as the text that it is. */
export function danglingRefs(spec: OpenApiSpec): string[] {
  return describeBroken(spec, sentenceFor);
}
