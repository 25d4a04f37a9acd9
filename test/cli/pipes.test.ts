import { execFileSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtDocdrift, folder, read, repository, write } from "../support/cli.js";
import { apiWith, renameNote, shopFiles, shopSpec } from "../support/shop.js";

test("large specs are read whole, from a file or a pipe, and one past the size limit is refused", async () => {
  const padded = (length, change) => JSON.stringify({ "x-pad": "é".repeat(length), ...shopSpec(change) }, null, 2);
  const [old, now] = [padded(300_000), padded(100_000, renameNote)];
  const dir = folder({ "old.json": old, "new.json": now, "huge.json": "{}" });
  const changesFrom = async (file) =>
    (await builtDocdrift(dir, ["diff", file, "new.json", "--format=json"])).json().changes;
  const changes = await changesFrom("old.json");
  expect(changes.map(({ code }) => code)).toEqual(["property-renamed", "property-renamed", "extension-changed"]);
  expect(now.split("\n")[changes[0].line - 1]).toContain('"packing_note"');
  execFileSync("mkfifo", [join(dir, "pipe")]);
  expect((await Promise.all([changesFrom("pipe"), writeFile(join(dir, "pipe"), old)]))[0]).toEqual(changes);
  truncateSync(join(dir, "huge.json"), 128 * 1024 * 1024 + 1);
  expect(await builtDocdrift(dir, ["diff", "old.json", "huge.json"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("huge.json is larger than the limit of 128 MB"),
  });
});

test("a reader that stops early changes no exit code", async () => {
  const dir = folder({ "old.json": shopSpec(), "new.json": shopSpec(renameNote) });
  const onStart = (child) => child.stdout.destroy();
  expect(await builtDocdrift(dir, ["diff", "old.json", "new.json"], { onStart })).toMatchObject({
    code: 1,
    stderr: "",
  });
});

test("answers may come from a pipe", async () => {
  const dir = repository(shopFiles());
  write(dir, apiWith(renameNote));
  await builtDocdrift(dir, ["fix", "--interactive"], { input: "s\na\n" });
  expect(read(dir, "docs/orders.md")).toMatch(/"note"[\s\S]*`packing_note`/);
});
