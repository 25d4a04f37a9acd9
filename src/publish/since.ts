import { posix } from "node:path";
import type { Marker } from "../forge/marker.js";
import { historyOf, isAncestor, mergeBase, resolveCommit } from "../git/repository.js";
import { isBehind, type Link, type Memory } from "./read.js";

const openIssueMarkers = ({ issues }: Memory): Marker[] =>
  [...issues.open("review"), ...issues.open("blocked")].map((issue) => issue.marker);

/** The commit before the first one that may have changed a published spec since the config was added. */
function beforeFirstChange({ git, project, head }: Link): string | undefined {
  const adopted = historyOf(git, [project.configFile], [head]).at(-1);
  // A spec may be split over the files beside it.
  const files = project.config.specs.map(({ published }) =>
    posix.join(posix.dirname(published), `**/*${posix.extname(published)}`),
  );
  const first = adopted && historyOf(git, files, ["--first-parent", `${adopted.sha}..${head}`]).at(-1);
  return first && resolveCommit(git, `${first.sha}^`);
}

/** Before the first pull request, nothing records a run that was skipped or failed. */
function withoutRecord(link: Link, { issues }: Memory): string | undefined {
  const latest = issues.all.find(({ marker }) => marker.kind === "review" && marker.head);
  return latest ? latest.marker.head : beforeFirstChange(link);
}

/**
 * The oldest commit whose changes may not have been dealt with. The branch's trailers stand in for a damaged marker.
 * `isChosen` when the user named the base.
 */
export function sinceOf(link: Link, memory: Memory, base: string | undefined, isChosen: boolean): string | undefined {
  const { open, ended, branch } = memory;
  const proposal = branch?.proposal;
  const isProposalEnded =
    ended !== undefined && (!ended.marker || ended.marker.resolved || ended.marker.key === proposal?.key);
  const recorded = [
    open?.marker?.since,
    ended && (ended.marker?.head ?? proposal?.head),
    isProposalEnded ? undefined : proposal?.since,
    ...openIssueMarkers(memory).map((marker) => marker.since),
    open || ended || isChosen ? undefined : withoutRecord(link, memory),
  ];
  // After a force push, what is left of a recorded commit is where it forked from today's history.
  const onThisLine = (sha: string): string | undefined =>
    isBehind(link, sha, link.head) ? sha : mergeBase(link.git, sha, link.head);
  const usable = [...new Set(recorded)].flatMap((sha) => (sha && onThisLine(sha)) || []);
  return usable.reduce((oldest, sha) => (!oldest || isAncestor(link.git, sha, oldest) ? sha : oldest), base);
}
