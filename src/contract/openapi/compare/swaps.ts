import { listSome } from "../../../support/text.js";
import { cached, unique } from "../../../support/values.js";
import { schemasOf } from "../read/components.js";
import type { Shape } from "../read/flatten.js";
import { labelOf } from "../read/label.js";
import type { OpenApiSpec } from "../read/load.js";
import type { Node } from "../read/node.js";

/** Why two shapes were held against each other. */
export interface Pairing {
  old: Shape;
  now: Shape;
  /** The places that had the one and now have the other. */
  sites: Node[];
  /** The pairing that the first site is a part of. */
  outer: Pairing | undefined;
}

/** A place that refers to another schema than it did. What differs between the two changed there, and in neither. */
interface Swap {
  /** The names of the schemas that it only had, and of those that it only has. */
  was: string[];
  now: string[];
  subject: string;
}

/** Chains of `$ref`s can be longer than the stack, and than any sentence. */
const MAX_NESTING = 20;

const namesIn = ({ parts }: Shape): string[] =>
  unique(parts.flatMap(({ key, parent }) => (/^(schemas|definitions)$/.test(parent?.key ?? "") ? key : [])));

/** A sentence or label that starts with one of the swapped schemas, made to start with the place. */
function withSubject({ was, now, subject }: Swap, text: string): string | undefined {
  const name = [...was, ...now].find((one) => text.startsWith(one) && /^([ .:[]|$)/.test(text.slice(one.length)));
  const rest = name === undefined ? undefined : text.slice(name.length);
  const isBody = /( request| response \S+| more)$/.test(subject);
  return rest === undefined ? undefined : subject + (isBody ? rest.replace(/^\./, " field ") : rest);
}

function storyOf({ was, now }: Swap): string {
  const sides = Object.entries({ was, now }).filter(([, names]) => names.length > 0);
  return sides.map(([when, names]) => `${when} ${listSome(names, 2)}`).join(", ");
}

/** Words a pairing's fact so that it names the place that changed. Undefined where it does already. */
export type Reword = (pairing: Pairing, message: string) => string | undefined;

export function rewording(old: OpenApiSpec, now: OpenApiSpec): Reword {
  const known = new Map<Pairing, Swap | undefined>();
  const find = (pairing: Pairing, depth: number): Swap | undefined => {
    const [before, after] = [namesIn(pairing.old), namesIn(pairing.now)];
    const outer = (): Swap | undefined => (depth < MAX_NESTING ? swapOf(pairing.outer, depth + 1) : undefined);
    if (before.length + after.length === 0) return outer();
    const [was, is] = [before.filter((name) => !after.includes(name)), after.filter((name) => !before.includes(name))];
    const isRename = was.some((name) => !schemasOf(now).has(name)) && is.some((name) => !schemasOf(old).has(name));
    if (was.length + is.length === 0 || isRename) return undefined;
    const [head] = pairing.now.parts;
    const hasSameHead = head && labelOf(head) === labelOf(pairing.old.parts[0]);
    const around = outer();
    const labels = (hasSameHead ? [head] : pairing.sites).map((node) => labelOf(node));
    const subjects = labels.map((label) => (around && withSubject(around, label)) ?? label);
    return { was, now: is, subject: listSome(unique(subjects).sort(), 1) };
  };
  const swapOf = (pairing: Pairing | undefined, depth = 0): Swap | undefined =>
    pairing && cached(known, pairing, () => find(pairing, depth));
  return (pairing, message) => {
    const swap = swapOf(pairing);
    const sentence = swap && withSubject(swap, message);
    return swap && sentence && `${sentence} (${storyOf(swap)})`;
  };
}
