import type { Options as PresetOptions, ThemeConfig } from "@docusaurus/preset-classic";
import type { Config } from "@docusaurus/types";
import type { Options as OpenApiOptions } from "docusaurus-plugin-openapi-docs";

const config: Config = {
  title: "Workspace API",
  url: "http://localhost:3001",
  baseUrl: "/",
  onBrokenLinks: "throw",
  onBrokenAnchors: "throw",
  markdown: { hooks: { onBrokenMarkdownLinks: "throw" } },
  future: {
    v4: { removeLegacyPostBuildHeadAttribute: true },
    faster: {
      // The OpenAPI theme does not build with webpack.
      rspackBundler: true,
      // The cache lives in node_modules, which scratch checkouts share through a symlink.
      rspackPersistentCache: false,
      swcJsLoader: true,
      swcJsMinimizer: true,
      swcHtmlMinimizer: true,
      lightningCssMinimizer: true,
      mdxCrossCompilerCache: true,
      ssgWorkerThreads: true,
    },
  },
  presets: [
    [
      "classic",
      {
        docs: { routeBasePath: "/", sidebarPath: "./sidebars.ts", docItemComponent: "@theme/ApiItem" },
        blog: false,
        pages: false,
      } satisfies PresetOptions,
    ],
  ],
  plugins: [
    [
      "docusaurus-plugin-openapi-docs",
      {
        id: "api",
        docsPluginId: "classic",
        config: {
          workspace: {
            specPath: "openapi/openapi.json",
            // `npm run gen` deletes files here, so nothing hand-written belongs in this folder.
            outputDir: "docs/api",
            sidebarOptions: { groupPathsBy: "tag" },
            // The demo API sends no CORS headers, so a request from the page could only fail.
            hideSendButton: true,
          } satisfies OpenApiOptions,
        },
      },
    ],
  ],
  themes: ["docusaurus-theme-openapi-docs"],
  themeConfig: {
    navbar: {
      title: "Workspace API",
      items: [
        { type: "docSidebar", sidebarId: "guides", label: "Guides" },
        { type: "docSidebar", sidebarId: "reference", label: "REST reference" },
      ],
    },
    prism: { additionalLanguages: ["bash", "json"] },
    languageTabs: [
      { language: "curl", highlight: "bash", logoClass: "curl" },
      { language: "nodejs", highlight: "javascript", logoClass: "nodejs" },
      { language: "python", highlight: "python", logoClass: "python" },
    ],
  } satisfies ThemeConfig,
};

export default config;
