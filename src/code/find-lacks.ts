import type { Lack } from "../pages/audit/lack.js";
import { decode } from "../support/encoding.js";
import type { Files } from "../support/files.js";
import { matchesOf, positionsIn } from "../support/text.js";
import { mapInTurns, type Ui } from "../support/ui.js";
import { groupBy } from "../support/values.js";
import { clueOf, cluesOf, folded, isNamedAfter, Proof, SourceText } from "./declarations.js";

export interface CodePlace {
  file: string;
  line: number;
  proof: Proof;
}

const ANY_SOURCE =
  /\.([cm]?[jt]s|go|py|rs|java|kt|scala|cs|fs|rb|php|exs?|erl|swift|dart|c|cc|cpp|h|hpp|proto|clj|hs|zig|lua)$/;
/** Code that may be as wrong as a page is, or that was made from the spec. */
const NOT_THE_API =
  /(^|\/)(node_modules|vendor|third_party|dist|\.\w+|(__)?(tests?|mocks?|fixtures?|generated)(__)?|testdata|e2e|docs?|(code-)?(examples?|samples?|snippets?)|cookbooks?|notebooks|migrations?)\/|([._-](test|spec|min|gen|generated|pb)|Tests?|IT)\.\w+$|(^|\/)test_/;
const GENERATED = /\b(do not (edit|modify|make direct)|auto-?generated|code generated)\b|@generated/i;
const MAX_SOURCE_BYTES = 500_000;

/** Where the code, in any language, has what pages say and the spec lacks, by each lack's `what`. Only the names in question are searched for. */
export async function findLacks(
  files: Files,
  paths: readonly string[],
  lacks: readonly Lack[],
  ui: Ui,
): Promise<Map<string, CodePlace>> {
  const found = new Map<string, CodePlace>();
  if (lacks.length === 0) return found;
  const [clues, byClue] = [cluesOf(lacks), groupBy(lacks, (lack) => folded(clueOf(lack)))];
  const sources = paths.filter((path) => ANY_SOURCE.test(path) && !NOT_THE_API.test(path));
  await mapInTurns(ui, "Searching the code", sources, (file) => {
    for (const lack of lacks)
      if (lack.kind === "route" && !found.has(lack.what) && isNamedAfter(file, lack))
        found.set(lack.what, { file, line: 1, proof: Proof.Likely });
    const bytes = (files.peek ?? files.read)(file);
    const text = bytes && bytes.length < MAX_SOURCE_BYTES ? decode(bytes).text : "";
    const hits = GENERATED.test(text.slice(0, 500)) ? [] : matchesOf(clues, text);
    if (hits.length === 0) return;
    const [source, positionOf] = [new SourceText(file, text), positionsIn(text)];
    for (const { 0: clue, index } of hits) {
      const { line } = positionOf(index);
      for (const lack of byClue.get(folded(clue)) ?? []) {
        const best = found.get(lack.what)?.proof ?? Proof.None;
        const proof = best === Proof.Sure ? best : source.proofOf(lack, line);
        if (proof > best && files.contains(file)) found.set(lack.what, { file, line, proof });
      }
    }
  });
  return found;
}
