import type { Author, GitHub } from "./client.js";
import { type Marker, readMarker, withMarker } from "./marker.js";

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
}

export function issueThread({ api, repo }: GitHub, number: number): Thread {
  return {
    list: () => api.paginate(api.issues.listComments, { ...repo, issue_number: number, per_page: 100 }),
    create: (body) => api.issues.createComment({ ...repo, issue_number: number, body }),
    update: (id, body) => api.issues.updateComment({ ...repo, comment_id: id, body }),
  };
}

export function commitThread({ api, repo }: GitHub, sha: string): Thread {
  return {
    list: () => api.paginate(api.repos.listCommentsForCommit, { ...repo, commit_sha: sha, per_page: 100 }),
    create: (body) => api.repos.createCommitComment({ ...repo, commit_sha: sha, body }),
    update: (id, body) => api.repos.updateCommitComment({ ...repo, comment_id: id, body }),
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
  const find = async (): Promise<Comment | undefined> => {
    for (const comment of await thread.list()) {
      const found = readMarker(comment.body);
      const matches = found?.kind === marker.kind && found.branch === marker.branch && found.topic === marker.topic;
      if (matches && (await github.trusts(comment.user))) return comment;
    }
    return undefined;
  };
  const body = withMarker(text, marker);
  const existing = await find();
  if (existing && existing.body !== body) await thread.update(existing.id, body);
  if (existing || onlyIfThere) return existing?.html_url;
  return (await github.createOnce(async () => (await thread.create(body)).data, find)).html_url;
}
