import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../../e2e/support/files.ts";
import { createLog } from "../log.ts";
import { openStorage } from "./open-storage.ts";

async function openSqlite(folder) {
  const storage = await openStorage(
    { kind: "sqlite", folder },
    createLog("silent", process.stderr),
  );
  onTestFinished(() => storage.db.destroy());
  return storage;
}

test("SQLite is durable, and checks foreign keys", async () => {
  const { db } = await openSqlite(folderWith());
  expect(await db.raw("pragma journal_mode")).toEqual([{ journal_mode: "wal" }]);
  expect(await db.raw("pragma synchronous")).toEqual([{ synchronous: 2 }]);
  expect(await db.raw("pragma foreign_keys")).toEqual([{ foreign_keys: 1 }]);
});

test("the data folder and everything in it are private", async () => {
  const folder = join(folderWith(), "data");
  await openSqlite(folder);
  const modeOf = (name) => statSync(join(folder, name)).mode & 0o777;
  expect(modeOf(".")).toBe(0o700);
  expect(new Set(readdirSync(folder).map(modeOf))).toEqual(new Set([0o600]));
});

test("a lost secret is reported, not replaced", async () => {
  const folder = folderWith();
  await openSqlite(folder);
  rmSync(join(folder, "secret"));
  await expect(openSqlite(folder)).rejects.toThrow("set FOYER_SECRET, or restore");
  expect(readdirSync(folder)).not.toContain("secret");
});

test("a sealed value opens only under its own secret and purpose", async () => {
  const [one, other] = [await openSqlite(folderWith()), await openSqlite(folderWith())];
  const sealed = await one.vault.seal("invite", "a code");
  expect(await one.vault.open("invite", sealed)).toBe("a code");
  expect(await one.vault.open("signing-key", sealed)).toBeUndefined();
  expect(await other.vault.open("invite", sealed)).toBeUndefined();
});
