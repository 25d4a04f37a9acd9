import type { Block } from "../blocks.js";
import { GO } from "./go.js";
import { JAVASCRIPT } from "./javascript.js";
import { PYTHON } from "./python.js";
import { Sample } from "./syntax.js";
import { readTokens } from "./tokens.js";
import { type Grammar, TreeReader } from "./tree.js";

export interface Language {
  /** What a fence may call it. */
  labels: string[];
  /** How its libraries spell fields and methods. */
  casing: "snake" | "camel" | "pascal";
  /** It writes `UserID`, not `UserId`. */
  hasInitialisms?: boolean;
  grammar?: Grammar;
}

const LANGUAGES: readonly Language[] = [
  { labels: ["python", "py", "python3", "pycon", "ipython"], casing: "snake", grammar: PYTHON },
  {
    labels: ["javascript", "js", "jsx", "mjs", "cjs", "node", "nodejs", "typescript", "ts", "tsx"],
    casing: "camel",
    grammar: JAVASCRIPT,
  },
  { labels: ["go", "golang"], casing: "pascal", hasInitialisms: true, grammar: GO },
  { labels: ["ruby", "rb"], casing: "snake" },
  { labels: ["rust", "rs"], casing: "snake" },
  { labels: ["csharp", "cs", "c#", "dotnet"], casing: "pascal" },
  { labels: ["php"], casing: "camel" },
  { labels: ["java"], casing: "camel" },
  { labels: ["kotlin", "kt"], casing: "camel" },
  { labels: ["swift"], casing: "camel" },
  { labels: ["dart"], casing: "camel" },
];

const BY_LABEL = new Map(LANGUAGES.flatMap((language) => language.labels.map((label) => [label, language])));

/** No guide's sample is longer. Recovering from errors is slow, so a longer block is read by its tokens. */
const LONGEST_PARSED = 20_000;

export const languageOf = (block: Block): Language | undefined =>
  block.kind === "code" ? BY_LABEL.get(block.language) : undefined;

const keyCount = ({ calls, objects }: Sample): number =>
  calls.reduce((sum, { named }) => sum + named.length, 0) + objects.reduce((sum, { named }) => sum + named.length, 0);

/** Reading by tokens loads no parser, and is enough to learn what a block calls and assigns. */
export function readSample(page: string, block: Block, by: "parser" | "tokens"): Sample {
  const byTokens = (): Sample => {
    const sample = new Sample(page);
    readTokens(sample, page, block);
    return sample;
  };
  const grammar = by === "parser" && block.end - block.start <= LONGEST_PARSED && languageOf(block)?.grammar;
  if (!grammar) return byTokens();
  try {
    const parsed = new Sample(page);
    if (new TreeReader(parsed, grammar).readAll(page, block)) return parsed;
    // Recovering from an error may end a call early, which its brackets do not.
    const loose = byTokens();
    return keyCount(loose) > keyCount(parsed) ? loose : parsed;
  } catch (error) {
    // Nested deeper than the stack allows.
    if (error instanceof RangeError) return byTokens();
    throw error;
  }
}
