import { posix } from "node:path";
import type { Endpoint } from "../../contract/api.js";
import { unique } from "../../support/values.js";
import { wordsOf } from "../../support/words.js";
import { fileNamer } from "./file-names.js";
import type { ReferenceDocs } from "./reference-docs.js";
import { commonest, type Documented, type Kin } from "./siblings.js";
import { stubText } from "./stub-text.js";
import type { OperationPage } from "./stubs.js";
import { resourcesOf, slugOf, topicOf } from "./words.js";

export interface NewPage {
  file: string;
  /** Undefined when the contract lacks the words. */
  text: string | undefined;
  model: string;
}

const folderOf = ({ by }: Documented<OperationPage>): string => posix.dirname(by.file);

/** A sibling's folder, unless that is named after a part of its path where the operation has another. */
function folderBeside(endpoint: Endpoint, sibling: Documented<OperationPage>): string {
  const folder = folderOf(sibling);
  const [ours, theirs] = [endpoint, sibling.endpoint].map((one) => resourcesOf(one).map(slugOf)) as [
    string[],
    string[],
  ];
  const at = theirs.indexOf(slugOf(posix.basename(folder)));
  const isOther = at > 0 && !ours.includes(theirs[at] ?? "") && slugOf(topicOf(endpoint)) !== theirs[at];
  return isOther ? posix.join(posix.dirname(folder), ours[at] ?? "") : folder;
}

/** Its nearest sibling's, or where each topic has a folder and this one is new, one beside those. */
function folderFor(endpoint: Endpoint, { all, nearest, isRelated }: Kin<OperationPage>): string {
  const folders = unique(all.map(folderOf));
  const [first] = isRelated ? nearest : commonest(all, folderOf);
  const topic = wordsOf(topicOf(endpoint));
  const isPerTopic =
    folders.length > 1 ||
    all.every((one) => posix.basename(folderOf(one)) === wordsOf(topicOf(one.endpoint)).join("-"));
  if (isRelated && first) return folderBeside(endpoint, first);
  if (!isPerTopic || topic.length === 0) return first ? folderOf(first) : ".";
  const beside = commonest(folders, (folder) => posix.dirname(folder));
  const mark = beside.some((folder) => posix.basename(folder).includes("_")) ? "_" : "-";
  return posix.join(posix.dirname(beside[0] ?? "."), topic.join(mark));
}

/** Makes stubs, each at a path of its own. */
export function pageMaker(
  { site, texts }: ReferenceDocs,
  documented: readonly Documented<OperationPage>[],
): (endpoint: Endpoint, kin: Kin<OperationPage>) => NewPage | undefined {
  const namesFor = fileNamer(documented.map(({ endpoint, by }) => ({ endpoint, file: by.file })));
  const stemOf = (file: string): string => file.replace(/\.\w+$/, "").toLowerCase();
  const taken = new Set([...texts.keys()].map(stemOf));
  return (endpoint, kin) => {
    const folder = folderFor(endpoint, kin);
    const beside = kin.all.filter((one) => folderOf(one) === folder);
    const siblings = (beside.length > 0 ? beside : kin.all).map(({ by }) => by);
    const formOf = ({ text, template, reference }: OperationPage): string =>
      reference ? `${text.match(/^(title|openapi): *["']?/gm)} ${/^[a-z]/.test(reference.verb)}` : template.trim();
    const [model] = commonest(siblings, formOf);
    if (!model) return undefined;
    for (const file of namesFor(endpoint, folder, posix.extname(model.file))) {
      const text = stubText(file, endpoint, model, siblings);
      if (taken.has(stemOf(file)) || site.files.read(file) || site.kinds.whyNot(file, text ?? "")) continue;
      taken.add(stemOf(file));
      return { file, text, model: model.file };
    }
    return undefined;
  };
}
