import { posix } from "node:path";
import { cached, unique } from "../../support/values.js";
import { SITE_ENGINES } from "../site/engines.js";
import type { NavigationForm } from "../site/navigation-forms.js";
import type { Site } from "../site/site.js";

export interface NavigationFile {
  file: string;
  form: NavigationForm;
  /** The site's folder. */
  folder: string;
}

/** A site may keep its config in one of these, beside its pages. */
const BESIDE = [".", "website", "fern"];

function foldersAround(pages: readonly string[]): string[] {
  const folders = new Set(pages.map((page) => posix.dirname(page)));
  for (const folder of folders) if (posix.basename(folder) !== "..") folders.add(posix.dirname(folder));
  return unique([...folders].flatMap((folder) => BESIDE.map((name) => posix.join(folder, name))));
}

/** Nearly every name that is tried is missing. Within the docsite, one listing says so for all of them. */
function readerOf(site: Site): (file: string) => string {
  const roots = site.kinds.roots.filter((root) => !root.startsWith("!")).map((root) => root || ".");
  const listed = new Set(roots.flatMap((root) => site.files.list(root)));
  const isWithin = (file: string): boolean =>
    roots.some((root) => (root === "." ? !file.startsWith("../") : file.startsWith(`${root}/`)));
  return (file) => ((isWithin(file) ? listed.has(file) : site.files.read(file)) ? site.text(file) : "");
}

function search(site: Site): NavigationFile[] {
  const forms = SITE_ENGINES.flatMap(({ navigation }) => navigation ?? []);
  const textIfAny = readerOf(site);
  const found = new Map<string, NavigationFile>();
  for (const folder of foldersAround(site.paths())) {
    for (const form of forms) {
      // Where a newer config stands beside an older one, the engine reads only the newer.
      const name = form.files.find((one) => (form.marker ?? /\S/).test(textIfAny(posix.join(folder, one))));
      const names = name ? form.files.filter((one) => one === name || posix.dirname(one) !== ".") : [];
      for (const file of names.map((one) => posix.join(folder, one))) found.set(file, { file, form, folder });
    }
  }
  for (const { file, form, folder } of found.values()) {
    for (const name of (form.includes && site.text(file).match(form.includes)) ?? []) {
      const included = posix.join(posix.dirname(file), name);
      if (!found.has(included)) found.set(included, { file: included, form, folder });
    }
  }
  return [...found.values()].filter(({ file }) => !site.kinds.isExcluded(file) && textIfAny(file) !== "");
}

const searched = new WeakMap<Site, NavigationFile[]>();

/** The navigation files in and above the folders of a site's pages. Sphinx has none: its lists stand in pages. */
export const navigationFiles = (site: Site): NavigationFile[] => cached(searched, site, () => search(site));

export const isNavigationFile = (site: Site, path: string): boolean =>
  /\.(json|ya?ml|[cm]?[jt]s)$/.test(path) && navigationFiles(site).some(({ file }) => file === path);
