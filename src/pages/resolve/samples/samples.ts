import type { Endpoint } from "../../../contract/api.js";
import { matchesOf } from "../../../support/text.js";
import { cached, groupBy, once } from "../../../support/values.js";
import type { Block } from "../../read/blocks.js";
import { languageOf, readSample } from "../../read/samples/languages.js";
import { type Program, programsIn } from "../../read/samples/programs.js";
import type { Context, Tie } from "../context.js";
import { isHistory } from "../sentence.js";
import { operationsBeside } from "./beside.js";
import { SampleCalls } from "./calls.js";
import { noteLeftovers } from "./leftovers.js";
import { asAccessor, fieldNameOf, SampleReading } from "./reading.js";
import { Results } from "./results.js";
import type { Sdk } from "./sdk.js";
import { noteConstructed, noteTypeNames } from "./types.js";

/** Resolves a page's SDK samples. Only a block that has a wanted name is worth a parser. */
export function resolveSamples(
  context: Context,
  sdk: Sdk,
  otherSdks: readonly Sdk[],
  isWanted: (name: string) => boolean,
  includedBeside: () => Endpoint[],
): void {
  const { text, blocks } = context.claims;
  const isAboutPast = ({ start, end, isInline }: Program): boolean =>
    isInline === true &&
    isHistory(context, { start, end, name: "", style: "code", block: blocks[context.blockAt(start)] as Block });
  const programs = programsIn(context.claims).filter((program) => !isAboutPast(program));
  const wantedWords = new Map<string, boolean>();
  const isWantedWord = (name: string): boolean =>
    [name, fieldNameOf(asAccessor({ name, start: 0, end: 0 }))].some((one) => sdk.namesLike(one).some(isWanted));
  const hasWantedName = ({ start, end }: Block): boolean =>
    matchesOf(/[a-z_]\w*/gi, text.slice(start, end)).some(([word]) =>
      cached(wantedWords, word, () => isWantedWord(word)),
    );
  const ties = [...groupBy(programs, languageOf)].flatMap(([language, own]): Tie[] => {
    if (!language) return [];
    const all = own.map((block) => {
      const isRelevant = hasWantedName(block);
      return { block, isRelevant, sample: readSample(text, block, isRelevant ? "parser" : "tokens") };
    });
    const reading = new SampleReading(
      context,
      sdk,
      language,
      all.map(({ sample }) => sample),
      otherSdks,
    );
    const results = new Results(reading);
    const calls = new SampleCalls(reading, results);
    for (const { block, sample } of all) {
      context.samples.set(block.start, sample);
      calls.resolve(
        sample,
        once(() => operationsBeside(context, block) ?? includedBeside()),
      );
    }
    const relevant = all.filter(({ isRelevant }) => isRelevant);
    for (const { sample } of relevant) noteConstructed(reading, sample);
    for (const { sample } of all) for (const member of sample.members) results.note(member);
    for (const { sample } of relevant) noteTypeNames(reading, sample);
    if (relevant.length > 0)
      noteLeftovers(
        reading,
        all.filter(({ block }) => !block.isInline),
        calls,
      );
    return calls.ties;
  });
  // Added last, so that no sample is taken to be about an operation because another was.
  for (const tie of ties) context.ties.push(tie);
}
