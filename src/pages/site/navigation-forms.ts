/** How an engine's navigation is written. A list holds entries, which lead to a page or an operation, and groups. */
export interface NavigationForm {
  /** From the site's folder. */
  files: string[];
  /** What tells such a file from another of its name. */
  marker?: RegExp;
  /** Matches the name of each further file that a file takes in. */
  includes?: RegExp;
  /** Matches the keys down to a list of entries, joined by `/`. */
  lists: RegExp;
  /** The keys whose value says where an entry leads. */
  targets: string[];
  /** The keys whose value is shown. With none, an entry's or group's only key is its label. */
  labels: string[];
  /** What an entry that is only a string may lead to. */
  strings: "anything" | "operations" | "nothing";
  /** Where pages' addresses start, from the site's folder. */
  roots: string[];
  /** The key that names the spec of the operations below it. */
  source?: string;
  /** In a file that matches, an entry may lead to a page that only the build makes. */
  makesPages?: RegExp;
}

export const scripts = (stem: string): string[] =>
  ["js", "mjs", "cjs", "ts", "mts"].map((ending) => `${stem}.${ending}`);

/** https://mintlify.com/docs/organize/navigation */
export const MINTLIFY: NavigationForm = {
  files: ["docs.json", "mint.json"],
  marker: /"navigation"/,
  includes: /(?<="\$ref"\s{0,9}:\s{0,9}")[^"]+\.json(?=")/g,
  lists: /(^|\/)pages$/,
  targets: [],
  labels: ["group"],
  strings: "anything",
  roots: ["."],
  source: "openapi",
};

/** https://buildwithfern.com/learn/docs/api-references/customize-api-reference-layout */
export const FERN: NavigationForm = {
  files: ["docs.yml"],
  marker: /^(navigation|versions|products):/m,
  includes: /(?<=\bpath: {1,9}["']?)[\w./-]+\.ya?ml\b/g,
  lists: /^navigation/,
  targets: ["endpoint", "path"],
  labels: ["title", "page", "section"],
  strings: "operations",
  roots: ["."],
  source: "api-name",
};

/** https://www.mkdocs.org/user-guide/configuration/#nav */
export const MKDOCS: NavigationForm = {
  files: ["mkdocs.yml", "mkdocs.yaml"],
  lists: /^nav(\/|$)/,
  targets: [],
  labels: [],
  strings: "anything",
  roots: ["docs"],
  makesPages: /^(hooks|INHERIT):|\b(gen-files|monorepo|multirepo|i18n)\b/m,
};

/** https://docusaurus.io/docs/sidebar/items */
export const DOCUSAURUS: NavigationForm = {
  files: [...scripts("sidebars"), "sidebars.json"],
  lists: /^(?!.*\b(customProps|link)\b)/,
  targets: ["id"],
  labels: ["label"],
  strings: "anything",
  roots: ["docs", "../docs"],
};

/** https://vitepress.dev/reference/default-theme-sidebar */
export const VITEPRESS: NavigationForm = {
  files: [...scripts(".vitepress/config"), ...scripts(".vitepress/sidebar")],
  lists: /^(?!.*\b(nav|head|socialLinks)\b)/,
  targets: ["link"],
  labels: ["text"],
  strings: "nothing",
  roots: [".", "src"],
  makesPages: /\brewrites\b/,
};

/** https://starlight.astro.build/guides/sidebar/ */
export const STARLIGHT: NavigationForm = {
  files: scripts("astro.config"),
  lists: /(^|\/)(sidebar|items)$/,
  targets: ["slug", "link"],
  labels: ["label"],
  strings: "anything",
  roots: ["src/content/docs"],
  makesPages: /\blink:/,
};

/** Its lists stand in pages: https://www.sphinx-doc.org/en/master/usage/restructuredtext/directives.html#directive-toctree */
export const SPHINX: NavigationForm = {
  files: [],
  lists: /^toctree$/,
  targets: ["target"],
  labels: ["title"],
  strings: "anything",
  roots: ["."],
};
