import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { kindOf } from "../contract/kinds.js";
import { filesOf } from "../contract/spec.js";
import { loadConfigured } from "../detect/contracts.js";
import { type Project, shownPath, siteOf } from "../project/project.js";
import { UserError } from "../support/errors.js";
import { diskFiles } from "../support/files.js";
import { hasProgram, pathFolders } from "../support/programs.js";
import { clip, count } from "../support/text.js";
import { own, parseJson } from "../support/values.js";

export interface Check {
  ok: boolean;
  message: string;
}

const BUILT_INS = new Set(
  "cd export set source . true false exit echo test [ : if for unset umask eval exec copy type dir".split(" "),
);

function hasScript(folder: string, script: string): boolean {
  return own(own(parseJson(diskFiles(folder).read("package.json")?.toString()), "scripts"), script) !== undefined;
}

/** Why a command cannot start, as far as its first words tell. */
async function whyNotRunnable({ env, root }: Project, folder: string, command: string): Promise<string | undefined> {
  const { commandsIn } = await import("../support/shell.js");
  let cwd = folder;
  for (const words of commandsIn(command)) {
    const [program = "", ...args] = words.map((word) => word.value);
    if (program === "cd" && args[0]) cwd = resolve(cwd, args[0]);
    if (BUILT_INS.has(program) || /[$`%]/.test(program)) continue;
    const bins = [cwd, folder, root].map((one) => join(one, "node_modules", ".bin"));
    const folders = /[\\/]/.test(program) ? [cwd] : [...bins, ...pathFolders(env)];
    if (!hasProgram(env, program, folders)) return `${program} is not installed or not on PATH`;
    const [verb, script] = args;
    const isPlainRun =
      /^(npm|pnpm|yarn)$/.test(program) &&
      verb === "run" &&
      script &&
      !args.some((arg) => /^-(-prefix|-workspace|w|-filter|C|-if-present)/.test(arg));
    if (isPlainRun && !script.startsWith("-") && !hasScript(cwd, script)) return `package.json has no script ${script}`;
  }
  return undefined;
}

async function checkSpecs(project: Project): Promise<Check[]> {
  const files = diskFiles(project.root);
  const checks: Check[] = [];
  for (const config of project.config.specs) {
    for (const key of config.generated && !config.export
      ? (["published", "generated"] as const)
      : (["published"] as const)) {
      try {
        const spec = await loadConfigured(project, files, config, key);
        const name = shownPath(project, config[key] ?? "");
        const problems = await kindOf(spec).problems(spec);
        const parts = filesOf(spec).length > 1 ? ` (${count(filesOf(spec).length, "file")})` : "";
        const advice = "The gate still reads it, but docs generators may not.";
        checks.push({
          ok: !problems,
          message: problems
            ? `${name} is not a valid spec. ${advice}\n${clip(problems.trim(), 2000)}`
            : `${name} is a valid spec${parts}`,
        });
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        checks.push({ ok: false, message: error.message });
      }
    }
  }
  return checks;
}

/** `docdrift validate`. It runs none of the commands. */
export async function validateProject(project: Project): Promise<Check[]> {
  const { config, root } = project;
  const site = siteOf(project, diskFiles(root));
  const missing = [
    ...site.missing(),
    ...(config.agent?.instructions ?? []).filter((file) => !existsSync(join(root, file))),
  ];
  const checks: Check[] = [
    { ok: true, message: `${shownPath(project, project.configFile)} is a valid config` },
    ...(await checkSpecs(project)),
    ...missing.map((path) => ({
      ok: false,
      message: `There is nothing at ${shownPath(project, path)}. Correct the path in the config.`,
    })),
    {
      ok: true,
      message: `docsite holds ${count(site.paths().filter((path) => !site.whyNot(path)).length, "hand-written page")}`,
    },
  ];
  const commands = [
    ...config.specs.flatMap((spec) => spec.export ?? []),
    ...config.regenerate,
    ...config.policy.verification,
    ...(config.agent?.provider === "command" ? [config.agent.command ?? ""] : []),
  ];
  for (const command of new Set(commands)) {
    const reason = await whyNotRunnable(project, join(root, config.folder), command);
    checks.push({ ok: !reason, message: reason ? `\`${command}\` cannot run: ${reason}.` : `\`${command}\` exists` });
  }
  return checks;
}
