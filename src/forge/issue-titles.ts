import type { Marker } from "./marker.js";

const TITLES = { review: "The docs need a person", blocked: "The docs update is blocked" };

/** Titles never change, so that they identify an issue whose marker is damaged. */
export function issueTitle(branch: string, cause: "review" | "blocked" | number): string {
  return `[${branch}] ${typeof cause === "number" ? `Docs pull request ${cause} is waiting for review` : TITLES[cause]}`;
}

export function markerFromTitle(branch: string, title: string): Marker | undefined {
  const pull = Number(/request (\d+) is/.exec(title)?.[1]);
  if (title === issueTitle(branch, pull)) return { kind: "reminder", branch, pull };
  const kind = (["review", "blocked"] as const).find((cause) => title === issueTitle(branch, cause));
  return kind && { kind, branch };
}
