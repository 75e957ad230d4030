import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { runCommand, spawnCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { install, installForTest } from "../support/foyer.ts";
import { importInto } from "../support/imports.ts";
import { runInShell } from "../support/shell.ts";

const ACCOUNTS = 5000;
let installation;

beforeAll(async () => {
  installation = await install();
  const addresses = Array.from({ length: ACCOUNTS }, (_, index) => `person${index}@example.com`);
  await importInto(installation, `email\n${addresses.join("\n")}`);
});
afterAll(() => installation.remove());

/** Sends the signal once a part is written. */
async function interrupt(folder, signal) {
  const { child, ended } = spawnCommand(installation, ["export", join(folder, "out")]);
  const hasBytes = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size > 0;
  while (child.exitCode === null && !readdirSync(folder).some(hasBytes)) {
    await sleep(1);
  }
  child.kill(signal);
  await ended;
  expect(child.signalCode).toBe(signal);
}

test.each(["SIGINT", "SIGTERM"])("%s leaves no file", async (signal) => {
  const folder = folderWith();
  await interrupt(folder, signal);
  expect(readdirSync(folder)).toEqual([]);
});

test("a kill leaves a draft that an import finds cut short, and the next export removes", async () => {
  const folder = folderWith();
  await interrupt(folder, "SIGKILL");
  const [draft, ...others] = readdirSync(folder);
  expect([draft, others]).toEqual([expect.stringMatching(/^out\.\w+\.partial$/), []]);
  expect(await runCommand(await installForTest(), ["import", join(folder, draft)])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("cut short"),
  });

  expect((await runCommand(installation, ["export", join(folder, "out")])).code).toBe(0);
  expect(readdirSync(folder)).toEqual(["out"]);
});

test("a file that cannot grow fails the export, and leaves no file", async () => {
  const folder = folderWith();
  const script = `ulimit -f 256; $FOYER export "${folder}/out" || $FOYER export >cut-short`;
  const { code, stderr } = await runInShell(installation, script);
  expect([code, readdirSync(folder)]).toEqual([1, []]);
  expect(stderr).toMatch(
    /^foyer: cannot write .*EFBIG.*\nfoyer: the export is incomplete: EFBIG.*\n$/,
  );
});

test("a database that fails midway leaves a CSV that does not import as whole", async () => {
  const { child, ended } = spawnCommand(installation, ["export", "--format", "csv"]);
  const db = new Sqlite(join(installation.folder, "data", "foyer.sqlite"));
  onTestFinished(() => db.exec("alter table gone rename to accounts").close());
  child.stdout.once("data", () => db.exec("alter table accounts rename to gone"));

  const { code, stdout, stderr } = await ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining("incomplete: the database failed")]);
  expect(await importInto(await installForTest(), stdout)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(" 1 refused"),
  });
});

test("a pipe takes the whole export, by name or not, or as much as it wants", async () => {
  const script = `set -eo pipefail
    $FOYER export /dev/stdout | wc -l
    $FOYER export >(wc -l); wait $!
    $FOYER export | head -1 | wc -l`;
  const stdout = `${ACCOUNTS}\n${ACCOUNTS}\n1\n`;
  expect(await runInShell(installation, script)).toEqual({ code: 0, stdout, stderr: "" });
});
