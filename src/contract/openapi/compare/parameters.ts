import { split } from "../../../support/values.js";
import { outline } from "../read/fingerprint.js";
import { labelOf } from "../read/label.js";
import { child, type Node, placeOf } from "../read/node.js";
import { descriptionOf, type Parameter } from "../read/parameters.js";
import { compareData, compareRest } from "./data.js";
import type { Scope } from "./engine/comparison.js";
import { addition, BREAKING, NARROWED, removal, renaming, SAFE, WIDENED } from "./engine/facts.js";
import { targetOf } from "./targets.js";

type Noun = "parameter" | "header";
type CompareContent = (scope: Scope, owner: () => string, old: Node | undefined, now: Node | undefined) => void;

const ALLOWANCES = ["allowEmptyValue", "allowReserved"];

function compareSerialization(scope: Scope, old: Parameter, now: Parameter, owner: () => string): void {
  if (old.style === now.style && old.explode === now.explode) return;
  const { types } = scope.all.now.shapes.of(now.schema);
  const isComposite = !types || types.has("array") || types.has("object");
  // `label` and `matrix` put a prefix before any value; the other styles only say how to join several.
  const matters = isComposite || (old.style !== now.style && /label|matrix/.test(old.style + now.style));
  const spell = ({ style, explode }: Parameter): string => `${style}${explode ? ", exploded" : ""}`;
  scope.report({
    code: "serialization-changed",
    effect: matters ? BREAKING : SAFE,
    message: `${owner()}: style changes from ${spell(old)} to ${spell(now)}`,
    old: old.view.node,
    now: now.view.node,
  });
}

export function compareParameter(
  scope: Scope,
  noun: Noun,
  old: Parameter,
  now: Parameter,
  content: CompareContent,
): void {
  if (scope.all.unchanged(old.node, now.node)) return;
  scope.all.touch([...old.view.chain, ...now.view.chain]);
  const owner = (): string => labelOf(now.view.node);
  if (old.required !== now.required) {
    scope.report({
      code: `${noun}-became-${now.required ? "required" : "optional"}`,
      effect: now.required ? NARROWED : WIDENED,
      message: `${owner()} is now ${now.required ? "required" : "optional"}`,
      old: child(old.view.node, "required") ?? old.view.node,
      now: child(now.view.node, "required") ?? now.view.node,
    });
  }
  compareSerialization(scope, old, now, owner);
  for (const key of ALLOWANCES) {
    const effect = now.rest.get(key)?.value === true ? WIDENED : NARROWED;
    compareData(scope, owner, key, [old.rest.get(key), now.rest.get(key)], ["serialization-changed", effect]);
  }
  scope.schemas(old.schema, now.schema, "parameter");
  content(scope, owner, old.rest.get("content"), now.rest.get("content"));
  compareRest(scope, owner, [old.rest, now.rest], [...ALLOWANCES, "content"]);
}

/** Compares an operation's parameters, or a response's headers. `placeholders` are those of the old path. */
export function compareParameters(
  scope: Scope,
  noun: Noun,
  [old, now]: [Map<string, Parameter>, Map<string, Parameter>],
  content: CompareContent,
  placeholders: readonly string[] = [],
): void {
  const byKey = split(old, now);
  // A path parameter that one side's template misspells has no position there, so its name is tried next.
  const byName = (entries: [string, Parameter][]): Map<string, Parameter> =>
    new Map(entries.map(([, p]) => [`${p.place} ${p.name}`, p]));
  const { removed, added, kept } = split(byName(byKey.removed), byName(byKey.added));
  for (const [, before, after] of [...byKey.kept, ...kept]) compareParameter(scope, noun, before, after, content);
  for (const place of new Set([...removed, ...added].map(([, parameter]) => parameter.place))) {
    const here = (entries: [string, Parameter][]): Parameter[] =>
      entries.map(([, p]) => p).filter((p) => p.place === place);
    const gone = here(removed);
    // The path alone says what a client puts in it, however its parameters are named or described.
    const isInPath = ({ name }: Parameter): boolean =>
      place === "path" || (placeholders.includes(name) && added.some(([key]) => key === `path ${name}`));
    const paired = scope.all.pairer.pair(gone, here(added), (parameter) => {
      const spec = gone.includes(parameter) ? scope.all.old : scope.all.now;
      const shape = spec.shapes.of(parameter.schema);
      return {
        name: parameter.name,
        place: placeOf(parameter.node),
        shape: outline(spec.shapes, shape),
        target: targetOf(scope.all, spec, shape),
        description: descriptionOf(parameter),
      };
    });
    for (const { old: before, now: after, confidence } of paired.renamed) {
      scope.report({
        code: "parameter-renamed",
        effect: place === "path" ? SAFE : renaming(before.required, after.required),
        message: `${labelOf(before.node)} is renamed to ${after.name}`,
        ...{ old: before.node, now: after.node, from: before.name, to: after.name, confidence },
      });
      compareParameter(scope, noun, before, after, content);
    }
    for (const parameter of paired.removed) {
      const { node, name, required } = parameter;
      const message = `${labelOf(node)} is removed`;
      scope.report({
        code: `${noun}-removed`,
        effect: isInPath(parameter) ? SAFE : removal(required),
        message,
        old: node,
        from: name,
      });
    }
    for (const { node, name, required } of paired.added) {
      // Describing a placeholder that the path already had asks nothing new of a client.
      const effect = addition(required && place !== "path");
      const message = `${labelOf(node)} is added${required ? " and is required" : ""}`;
      scope.report({ code: `${noun}-added`, effect, message, now: node, to: name });
    }
  }
}
