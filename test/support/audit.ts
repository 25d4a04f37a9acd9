import { docdrift, folder } from "./cli.js";
import { shopSpec } from "./shop.js";

export const audit = async (dir, ...args) => {
  const result = await docdrift(dir, ["audit", "--format", "json", ...args]);
  return {
    ...result,
    ...result.json(),
    lines: result.json().findings.map(({ file, line, code }) => `${file}:${line} ${code}`),
  };
};

export const fence = (code, language = "sh") => `\`\`\`${language}\n${code}\n\`\`\``;

/** A project whose spec is only published. */
export const published = (files, spec = shopSpec()) => ({
  "docdrift.yaml": { openapi: { published: "openapi.json" }, docsite: "docs" },
  "openapi.json": spec,
  ...files,
});

/** The messages of the findings and the reasons of the leads in one page. */
export async function auditOf(page, { files = {}, spec = shopSpec() } = {}) {
  const { findings, leads } = await audit(folder(published({ "docs/page.md": page, ...files }, spec)));
  return { findings: findings.map(({ message }) => message), leads: leads.map(({ reason }) => reason) };
}
