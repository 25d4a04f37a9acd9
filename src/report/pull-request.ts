import { type Change, worstFirst } from "../contract/change.js";
import type { Gap } from "../pages/judge/finding.js";
import { isPlace } from "../pages/judge/places.js";
import { count, listSome } from "../support/text.js";
import { groupBy, unique } from "../support/values.js";
import { type BlobRoot, code, fileLink, foldedList, plain, section } from "./markup.js";
import { coveredChanges, type PageEdit, type Question, type Repair, type Report } from "./result.js";
import { changeSummary } from "./summary.js";

export interface PullRequestFacts {
  report: Report;
  repair: Repair;
  head: string;
  /** Where the files are before and after the repair. */
  before: BlobRoot;
  after: BlobRoot;
}

const MARKS = { exact: "exact", rechecked: "by the agent, re-checked", unchecked: "by the agent, **for review**" };

/** Counts only: nothing from a spec or a model goes into a title or a commit message. */
export function pullRequestTitle(report: Report, { filled, lacking }: Pick<Repair, "filled" | "lacking">): string {
  const changes = coveredChanges(report);
  const breaking = changes.filter((change) => change.severity === "breaking").length;
  const gaps = [
    filled.length > 0 && `${count(filled.length, "gap")} filled`,
    lacking.length > 0 && `${count(lacking.length, "gap")} left`,
  ].filter(Boolean);
  const about = `${count(changes.length, "API change")}${breaking > 0 ? ` (${breaking} breaking)` : ""}`;
  return `Update the docs for ${about}${gaps.length > 0 ? `: ${gaps.join(", ")}` : ""}`;
}

/** False once a person has retitled the pull request. */
export const isOwnTitle = (title: string): boolean =>
  /^Update the docs for [\d,]+ API changes?( \(\d+ breaking\))?([:,] [\d,]+ gaps? (filled|left))*$/.test(title);

export function changeItem({ severity, message, operations }: Change): string {
  const label = severity === "breaking" ? "**Breaking:**" : `${severity[0]?.toUpperCase()}${severity.slice(1)}:`;
  const others = operations.filter((operation) => !message.includes(operation));
  return `- ${label} ${plain(message)}${others.length > 0 ? ` (${listSome(others.map(code), 2)})` : ""}`;
}

function editItem({ report, before }: PullRequestFacts, { file, marks, reasons }: PageEdit): string {
  const byAgent = marks.some((mark) => mark !== "exact");
  const edited = report.findings.filter((finding) => finding.file === file && (byAgent || finding.fix));
  const lines = unique(edited.map((finding) => finding.line));
  const links = lines.map((line) => fileLink(before, file, line).replace(/`.*`/, `${line}`));
  const where = links.length > 0 ? ` ${lines.length > 1 ? "Lines" : "Line"} ${listSome(links, 8)}.` : "";
  const why = listSome(
    unique(reasons).map((reason) => plain(reason, 200).replace(/\.$/, "")),
    3,
  );
  return `- ${code(file)} (${marks.map((mark) => MARKS[mark]).join("; ")}): ${why}.${where}`;
}

function editsSection(facts: PullRequestFacts): string {
  const { edits, specFiles, generatedFiles } = facts.repair;
  const folded = [
    specFiles.length > 0 ? `Synced ${listSome(specFiles.map(code), 3)}` : "",
    generatedFiles.length > 0
      ? `${specFiles.length > 0 ? "regenerated" : "Regenerated"} ${count(generatedFiles.length, "file")}`
      : "",
  ].filter(Boolean);
  const pages = edits.map((edit) => editItem(facts, edit));
  return foldedList([...pages, ...(folded.length > 0 ? [`- ${folded.join("; ")}.`] : [])], 13, 60, "edits");
}

function checksSection({ report, repair }: PullRequestFacts): string {
  const { verification, specFiles, left, filled, lacking, agent } = repair;
  const rechecked = (found: number, noun: string, { length }: unknown[]): string =>
    found > 0
      ? `- ${count(found, noun)} found; after the edits, ${length || "none"} ${length > 1 ? "are" : "is"} left.`
      : "";
  const session =
    agent.sessionUrl && /^https?:\/\/[\w./:-]+$/.test(agent.sessionUrl) ? ` ([session](${agent.sessionUrl}))` : "";
  return [
    specFiles.length > 0 ? "- The published spec now matches the code." : "",
    rechecked(report.findings.length, "stale mention", left),
    rechecked(filled.length + lacking.length, "gap", lacking),
    ...verification.map(({ command }) => `- ${code(command)} passed.`),
    verification.length === 0 ? "- The docs were not built: no verification command is configured." : "",
    agent.milliseconds === undefined
      ? ""
      : `- One agent session${session}${agent.tokens ? `, ${count(agent.tokens, "token")}` : ""}.`,
  ]
    .filter(Boolean)
    .join("\n");
}

/** Everything that a person must settle, each as a pointed question. */
export function questionsOf({
  left,
  questions,
  toReview,
}: Pick<Repair, "left" | "questions" | "toReview">): Question[] {
  return [
    ...[...groupBy(left, ({ file, line }) => `${line} ${file}`).values()].map((group) => ({
      file: group[0]?.file,
      line: group[0]?.line,
      text: `${unique(group.map(({ message }) => message)).join(". ")}. What should this line say now?`,
    })),
    ...questions,
    ...toReview.map((file) => ({
      file,
      text: "This page needs a person's approval. Does the edit say what the API now does?",
    })),
  ];
}

const gapQuestion = ({ file, line, message }: Gap): Question => ({
  file,
  line,
  text: `${message}. What should the docs say about it?`,
});

/** What is new and still not written. Nothing is wrong there, so these start no issue beside a pull request. */
export function additionQuestions({ lacking, leads }: Pick<Repair, "lacking" | "leads">): Question[] {
  return [
    ...lacking.map(gapQuestion),
    ...leads.filter(isPlace).map(({ file, line, reason }) => ({ file, line, text: `${reason}. Does it belong here?` })),
  ];
}

export function questionItem(root: BlobRoot, { file, line, text }: Question): string {
  return `- [ ] ${file ? `${fileLink(root, file, line)}: ` : ""}${plain(text, 500)}`;
}

function humanSection({ repair, after }: PullRequestFacts): string {
  const dropped = [...groupBy(repair.dropped, ({ by, reason }) => `${by} ${reason}`).values()].map((group) => {
    const [{ by, reason }] = group as [(typeof group)[number]];
    const whose = { tool: "A generated change", exact: "An exact fix", agent: "The agent's edit" }[by];
    return `- ${whose} to ${listSome(
      group.map(({ path }) => code(path)),
      20,
    )} was left out: ${plain(reason)}.`;
  });
  const items = [
    ...(repair.agent.note ? [`- ${plain(repair.agent.note, 400)}`] : []),
    ...questionsOf(repair).map((question) => questionItem(after, question)),
    ...repair.lacking.map((gap) => questionItem(after, gapQuestion(gap))),
    ...dropped,
    ...repair.leads.map(
      (lead) =>
        `- ${isPlace(lead) ? "A place to write" : "Worth a look"}: ${fileLink(after, lead.file, lead.line > 1 ? lead.line : undefined)}: ${plain(lead.reason)}.`,
    ),
  ];
  return items.length > 0 ? foldedList(items, 8, 60, "items") : "Nothing beyond the usual review.";
}

export function pullRequestBody(facts: PullRequestFacts): string {
  const changes = worstFirst(coveredChanges(facts.report));
  return [
    `At ${facts.head.slice(0, 7)} the docs no longer matched the API (${changeSummary(changes)}).`,
    ...section("What changed in the API", foldedList(changes.map(changeItem), 8, 80, "changes")),
    ...section("What this edits", editsSection(facts)),
    ...section("What was checked", checksSection(facts)),
    ...section("What needs a person", humanSection(facts)),
  ].join("\n\n");
}
