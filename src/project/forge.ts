import type { Forge, ForgeAccess } from "../forge/forge.js";
import { FORGE } from "../forge/forges.js";
import { Remote } from "../git/remote.js";
import type { Project } from "./project.js";

/** Undefined without a token. */
export function forgeAccessOf({ env, git }: Pick<Project, "env" | "git">): ForgeAccess | undefined {
  return FORGE.access(env, git && new Remote(git).url());
}

export async function openForge(project: Pick<Project, "env" | "git" | "ui">): Promise<Forge | undefined> {
  return forgeAccessOf(project)?.open(project.ui);
}
