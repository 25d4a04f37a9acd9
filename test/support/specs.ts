import { compareSpecs } from "../../src/contract/compare.js";
import { sift } from "../../src/contract/ignore.js";
import { loadSpec } from "../../src/contract/load.js";
import { syncSpec } from "../../src/contract/sync.js";
import { overlay } from "../../src/support/files.js";

const NOTHING = { read: () => undefined, list: () => [], contains: (path) => !path.startsWith("..") };

/** Objects are written as JSON. */
export function sourceOf(files) {
  const bytes = Object.entries(files).map(([path, content]) => [
    path,
    Buffer.from(typeof content === "string" ? content : JSON.stringify(content, null, 2)),
  ]);
  return { files: overlay(NOTHING, new Map(bytes)), download: async () => undefined, allowExternalRefs: false };
}

async function versionsOf(files, oldPath, newPath) {
  const source = sourceOf(files);
  const [old, now] = [await loadSpec(oldPath, source), await loadSpec(newPath, source)];
  return { source, old, now, changes: await compareSpecs(old, now) };
}

export const changesOf = async (old, now, files = {}) =>
  (await versionsOf({ old, now, ...files }, "old", "now")).changes;

/** Each change as "severity code". */
export const verdicts = async (old, now, files = {}) =>
  (await changesOf(old, now, files)).map(({ severity, code }) => `${severity} ${code}`);

/** The new text of each published file that changes. */
export async function synced(files, location, generated, ignore = []) {
  const { source, old, now } = await versionsOf(files, location, generated);
  const compare = async (published) => {
    const { kept, ignored } = sift(
      await compareSpecs(published, now),
      { old: published, new: now },
      ignore,
      "2000-01-01",
    );
    return { changes: kept, ignored };
  };
  const result = await syncSpec({ location, source, published: old, generated: now, compare, ...(await compare(old)) });
  return Object.fromEntries([...result.files].map(([path, content]) => [path, content.toString()]));
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const content = (schema) => ({ content: { "application/json": { schema } } });
export const object = (properties, more = {}) => ({ type: "object", properties, ...more });
export const api = (paths, more = {}) => ({ openapi: "3.1.0", info: { title: "T", version: "1" }, paths, ...more });
export const post = (operation, more = {}) =>
  api({ "/a": { post: { responses: { 204: { description: "Done" } }, ...operation } } }, more);
export const sending = (schema, schemas = {}) => post({ requestBody: content(schema) }, { components: { schemas } });
export const receiving = (schema, schemas = {}) =>
  post({ responses: { 200: { description: "Fine", ...content(schema) } } }, { components: { schemas } });

export const string = { type: "string" };

export const integer = { type: "integer" };

export const worst = async (old, now) => (await changesOf(old, now))[0]?.severity;

export const BY_HAND = [{ pointer: "/paths/**/x-codeSamples" }, { code: "description-changed" }];
