import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT, shippedFile } from "../support/package.js";

/** Writes this copy of docdrift as a tarball that npm can install, so that a workflow depends on no package name. */
export async function packSelf(file: string): Promise<void> {
  const { scripts: _scripts, devDependencies: _tools, ...manifest } = JSON.parse(shippedFile("package.json"));
  const cwd = mkdtempSync(join(tmpdir(), "docdrift-pack-"));
  try {
    for (const name of [...manifest.files, "LICENSE"].filter((one) => existsSync(join(PACKAGE_ROOT, one))))
      cpSync(join(PACKAGE_ROOT, name), join(cwd, "package", name), { recursive: true });
    writeFileSync(join(cwd, "package/package.json"), JSON.stringify(manifest, null, 2));
    mkdirSync(dirname(file), { recursive: true });
    (await import("tar")).create({ cwd, file, gzip: true, portable: true, noMtime: true, sync: true }, ["package"]);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
