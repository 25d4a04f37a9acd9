// npm runs this after `npm ci`, before `npm pack`, and when the package is installed from a git URL.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// A global install from git leaves out the development dependencies that the build needs.
if (!existsSync("node_modules/esbuild")) {
  execSync("npm ci --global=false --prefix . --ignore-scripts --include=dev", { stdio: "inherit" });
}
execSync("node scripts/build.mjs --types", { stdio: "inherit" });
