import { contains } from "../read/blocks.js";
import { type Claims, sectionAt } from "../read/claims.js";

const ANNOUNCED = /\b(fails?|is an error|is (rejected|refused)|invalid|(does not|doesn't) exist)\b[^.]*:\s*$/i;
const REFUSED = /HTTP\/[\d.]+ +4\d\d|^\s*\{\s*"errors?"\s*:/;
const DENIED = /\b(there is no|no such|(does not|doesn't) exist, such as)\b[^.,!?]*$/i;
/** An error that is shown for another reason than the request's own content. */
const UNRELATED = /\b(without|if|when|unless|otherwise|unauthori[sz]ed|forbidden|40[13]|429)\b/i;

/** Whether the page itself says that what stands at an offset is wrong, as a page about errors does. */
export function isCounterexample(claims: Claims, offset: number): boolean {
  const { blocks, text } = claims;
  const index = blocks.findIndex((block) => contains(block, offset));
  const [previous, own] = [blocks[index - 1], blocks[index]];
  if (own?.kind !== "code") return own !== undefined && DENIED.test(text.slice(own.start, offset));
  const answer = blocks.slice(index + 1, index + 3).find(({ kind }) => kind === "code");
  return (
    (previous?.kind === "prose" && ANNOUNCED.test(text.slice(previous.start, previous.end))) ||
    (answer !== undefined &&
      contains(sectionAt(claims, offset), answer.start) &&
      REFUSED.test(text.slice(answer.start, answer.end)) &&
      !UNRELATED.test(text.slice(own.end, answer.end)))
  );
}
