import { expect } from "vitest";
import { loadSpec } from "../../src/contract/load.js";
import { diff } from "../../src/index.js";
import { resolverOf } from "../../src/pages/check/stale-finder.js";
import { applyFixes } from "../../src/pages/edit/apply.js";
import { readClaims } from "../../src/pages/read/claims.js";
import { readingsOn } from "../../src/pages/resolve/explain.js";
import { folder } from "./cli.js";
import { shopSpec } from "./shop.js";

/** The findings and leads in a page, through the package's own export. */
export function staleIn(old, now, page, file = "docs/page.md") {
  return diff("old", "now", { cwd: folder({ old, now, [file]: page }), docs: ["docs"] });
}

/** In a page, a line that starts with `!` must be a finding and one that starts with `?` a lead. No other may be either. */
export async function check(change, marked, { file = "docs/page.md", old = shopSpec(), now = shopSpec(change) } = {}) {
  const source = marked.replaceAll("´", "`");
  const page = source.replace(/^[!?]/gm, "");
  const linesWith = (mark) => source.split("\n").flatMap((line, i) => (line[0] === mark ? [i + 1] : []));
  const { findings, leads } = await staleIn(old, now, page, file);
  const lines = (all) => [...new Set(all.map(({ line }) => line))];
  expect({ findings: lines(findings), leads: lines(leads) }).toEqual({
    findings: linesWith("!"),
    leads: linesWith("?"),
  });
  const fixed = applyFixes(
    page,
    findings.flatMap(({ fix }) => fix ?? []),
  );
  expect((await staleIn(old, now, fixed, file)).findings.filter(({ fix }) => fix)).toEqual([]);
  return fixed.replaceAll("`", "´");
}

/** What the names on a page's last line mean in the shop's spec. */
export async function readings(marked) {
  const page = marked.replaceAll("´", "`");
  const spec = await loadSpec("shop.json", { files: { read: () => Buffer.from(JSON.stringify(shopSpec())) } });
  return readingsOn(readClaims("docs/page.md", page), page.split("\n").length, [await resolverOf(spec)]);
}

/** Fills a page's gaps. Filling it again must add nothing. */
export async function filled(change, marked, { file = "docs/page.md", old = shopSpec(), now = shopSpec(change) } = {}) {
  const page = marked.replaceAll("´", "`");
  const { gaps, findings } = await staleIn(old, now, page, file);
  const fixed = applyFixes(
    page,
    [...findings, ...gaps].flatMap(({ fix }) => fix ?? []),
  );
  expect((await staleIn(old, now, fixed, file)).gaps.filter(({ fix }) => fix)).toEqual([]);
  return { gaps, text: fixed.replaceAll("`", "´") };
}
