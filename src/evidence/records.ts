import { appendFileSync, lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf, UserError } from "../support/errors.js";
import { type Redact, redactData } from "./redact.js";

/** The `.docdrift/` folder. It ignores itself, and everything written to it is redacted. */
export class Records {
  readonly folder: string;

  constructor(
    parent: string,
    private readonly redact: Redact,
  ) {
    this.folder = join(parent, ".docdrift");
  }

  private save(name: string, write: (path: string) => void): string {
    const path = join(this.folder, name);
    try {
      if (lstatSync(this.folder, { throwIfNoEntry: false })?.isSymbolicLink()) throw new Error("it is a symbolic link");
      mkdirSync(dirname(path), { recursive: true });
      if (!lstatSync(join(this.folder, ".gitignore"), { throwIfNoEntry: false }))
        writeFileSync(join(this.folder, ".gitignore"), "*\n");
      write(path);
      return path;
    } catch (error) {
      throw new UserError(`Cannot write .docdrift/${name}: ${messageOf(error)}`, "Make .docdrift a writable folder.");
    }
  }

  /** Whole or not at all, so that a killed run leaves no half file. */
  private replace(name: string, content: string): string {
    return this.save(name, (path) => {
      writeFileSync(`${path}.${process.pid}`, content);
      renameSync(`${path}.${process.pid}`, path);
    });
  }

  text(name: string, content: string): string {
    return this.replace(name, this.redact(content));
  }

  json(name: string, value: unknown): string {
    return this.replace(name, `${JSON.stringify(redactData(value, this.redact), null, 2)}\n`);
  }

  appendLine(name: string, value: unknown): void {
    this.save(name, (path) => appendFileSync(path, `${JSON.stringify(redactData(value, this.redact))}\n`));
  }

  /** Undefined when it is missing or damaged: these files are only a record. */
  read(name: string): string | undefined {
    try {
      return readFileSync(join(this.folder, name), "utf8");
    } catch {
      return undefined;
    }
  }

  remove(name: string): void {
    rmSync(join(this.folder, name), { recursive: true, force: true });
  }
}
