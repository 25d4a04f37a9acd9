// Takes what a release left on the GitHub stand-in, and puts it on a fresh one.
import { expect } from "vitest";
import { git } from "../support/cli.js";
import { TOKEN } from "../support/github.js";
import { world } from "../support/world.js";
import { restore } from "./releases.js";

export const markerOf = ({ body }) => JSON.parse(/<!-- docdrift:v1 (\{.*\}) -->\s*$/.exec(body)?.[1] ?? "null");

/** The stand-in answers at one port and links to another. */
async function addressesOf(hub) {
  return { "{{server}}": hub.url, "{{site}}": new URL((await hub.asPerson("GET", "")).html_url).origin };
}

export async function stateOf(hub) {
  const items = [];
  for (const item of [...(await hub.pulls()), ...(await hub.issues())].sort((a, b) => a.number - b.number)) {
    items.push({
      number: item.number,
      head: item.head?.ref,
      title: item.title,
      body: item.body,
      state: item.state,
      labels: item.labels.map(({ name }) => name),
      reviewers: item.requested_reviewers?.map(({ login }) => login),
      comments: (await hub.comments(item.number)).map(({ body }) => ({ body })),
    });
  }
  let text = JSON.stringify({ items, commitComments: hub.commitComments.map(({ sha, body }) => ({ sha, body })) });
  for (const [name, url] of Object.entries(await addressesOf(hub))) text = text.replaceAll(`${url}/`, `${name}/`);
  return JSON.parse(text);
}

/** A world in a recorded state, `days` after the release left it so. */
export async function replay({ history, forge }, name, { days = 2, alter = (text) => text } = {}) {
  const w = await world({ all: {} });
  restore(w.origin, history, name);
  git(w.dev, "fetch", "--quiet", "origin", "main");
  git(w.dev, "reset", "--quiet", "--hard", "FETCH_HEAD");
  let text = JSON.stringify(forge.states[name]);
  for (const [placeholder, url] of Object.entries(await addressesOf(w.hub))) text = text.replaceAll(placeholder, url);
  const { items, commitComments } = JSON.parse(text);
  const asBot = async (path, body) => {
    const headers = { authorization: `token ${TOKEN}`, "content-type": "application/json" };
    const init = { method: "POST", headers, body: JSON.stringify(body) };
    const response = await fetch(`${w.hub.url}/repos/acme/shop${path}`, init);
    expect(response.status, path).toBeLessThan(300);
    return response.json();
  };
  for (const { number, head, title, body, state, labels, reviewers, comments } of items) {
    const content = { title, body: alter(body), ...(head && { head, base: "main" }) };
    expect((await asBot(head ? "/pulls" : "/issues", content)).number).toBe(number);
    if (labels.length > 0) await asBot(`/issues/${number}/labels`, { labels });
    if (reviewers?.length > 0) await asBot(`/pulls/${number}/requested_reviewers`, { reviewers });
    for (const comment of comments) await asBot(`/issues/${number}/comments`, comment);
    if (state === "closed") await w.hub.asPerson("PATCH", `/${head ? "pulls" : "issues"}/${number}`, { state });
  }
  for (const { sha, body } of commitComments) await asBot(`/commits/${sha}/comments`, { body });
  await w.hub.passDays(days);
  w.hub.requests.length = 0;
  return w;
}
