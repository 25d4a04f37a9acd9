import { type Marker, readMarker, withMarker } from "../marker.js";
import type { Author, GitHub } from "./client.js";

interface Comment {
  id: number;
  body?: string | undefined;
  html_url: string;
  user: Author | null;
}

/** A place that has comments. */
interface Thread {
  list(): Promise<Comment[]>;
  create(body: string): Promise<{ data: Comment }>;
  update(id: number, body: string): Promise<unknown>;
  remove(id: number): Promise<unknown>;
}

export function issueThread({ api, repo }: GitHub, number: number): Thread {
  return {
    list: () => api.paginate(api.issues.listComments, { ...repo, issue_number: number, per_page: 100 }),
    create: (body) => api.issues.createComment({ ...repo, issue_number: number, body }),
    update: (id, body) => api.issues.updateComment({ ...repo, comment_id: id, body }),
    remove: (id) => api.issues.deleteComment({ ...repo, comment_id: id }),
  };
}

export function commitThread({ api, repo }: GitHub, sha: string): Thread {
  return {
    list: () => api.paginate(api.repos.listCommentsForCommit, { ...repo, commit_sha: sha, per_page: 100 }),
    create: (body) => api.repos.createCommitComment({ ...repo, commit_sha: sha, body }),
    update: (id, body) => api.repos.updateCommitComment({ ...repo, comment_id: id, body }),
    remove: (id) => api.repos.deleteCommitComment({ ...repo, comment_id: id }),
  };
}

/** Keeps one comment for a marker's kind, branch and topic up to date. With `onlyIfThere`, it never starts one. */
export async function upsertComment(
  github: GitHub,
  thread: Thread,
  text: string,
  marker: Marker,
  onlyIfThere = false,
): Promise<string | undefined> {
  const findOldest = async (): Promise<Comment | undefined> => {
    for (const comment of (await thread.list()).toSorted((a, b) => a.id - b.id)) {
      const found = readMarker(comment.body);
      const matches = found?.kind === marker.kind && found.branch === marker.branch && found.topic === marker.topic;
      if (matches && (await github.trusts(comment.user))) return comment;
    }
    return undefined;
  };
  const body = withMarker(text, marker);
  let oldest = await findOldest();
  if (!oldest && !onlyIfThere) {
    let posted: Comment | undefined;
    const post = async (): Promise<Comment> => {
      posted = (await thread.create(body)).data;
      return posted;
    };
    const created = await github.createOnce(post, findOldest);
    // GitHub cannot refuse a second comment, so the later of two runs takes its own back.
    oldest = (await findOldest()) ?? created;
    if (posted && posted.id !== oldest.id) await thread.remove(posted.id);
  }
  if (oldest && oldest.body !== body) await thread.update(oldest.id, body);
  return oldest?.html_url;
}
