import { accessFrom } from "../forge/github/access.js";
import { GitHub } from "../forge/github/client.js";
import { Remote } from "../git/remote.js";
import type { Project } from "./project.js";

/** Undefined without a token. */
export function gitHubOf({ env, git, ui }: Project): GitHub | undefined {
  const access = accessFrom(env, git && new Remote(git).url());
  return access && new GitHub(access, ui);
}
