import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { startFoyer } from "../support/foyer.ts";
import { freePort } from "../support/machine.ts";

const MB = 1024 * 1024;
const THEME = { FOYER_THEME_DIR: "." };
const MAIL = { SMTP_URL: "smtp://127.0.0.1:1", FOYER_MAIL_FROM: "login@example.com" };

const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const holding = (content) => (path) => writeFileSync(path, content);
const json = (value) => holding(JSON.stringify(value));
const endless = (path) => symlinkSync("/dev/zero", path);
const pipe = (path) => execFileSync("mkfifo", [path]);

function gigabyte(path) {
  writeFileSync(path, "");
  truncateSync(path, 1024 * MB);
}

function circles(path) {
  mkdirSync(path);
  symlinkSync(".", join(path, "one"));
  symlinkSync(".", join(path, "other"));
}

const manyMistakes = Object.fromEntries(list(9, (at) => [`urn:a${at}`, list(10_000, () => 1)]));

test.each([
  ["clients.json", "limit of 4 MB", gigabyte],
  ["clients.json", "limit of 4 MB", endless],
  ["clients.json", ":1:2: not JSON", holding("[".padEnd(4 * MB, ","))],
  ["clients.json", "32 levels", holding("[".repeat(8000) + "]".repeat(8000))],
  ["clients.json", "run of whitespace", holding("[".padEnd(4 * MB))],
  ["clients.json", "20,000 characters", json(["\n".repeat(MB)])],
  ["clients.json", "10,000 entries", json(list(10_001, () => ({})))],
  ["clients.json", "100,000 values", json(list(101, () => list(1000, () => 0)))],
  ["clients.json", "must be a string", json([{ clientID: "a", resources: manyMistakes }])],
  ["clients.json", "variables' values", json([`$\{A}`.repeat(4000)]), { A: "a".repeat(60_000) }],
  [".env", "limit of 1 MB", gigabyte],
  [".env", "5,000 variables", holding(list(5001, (at) => `A${at}=1\n`).join(""))],
  [".env", "in one line", holding("A=".padEnd(MB, "a"))],
  ["ca.pem", "limit of 1 MB", endless, { ...MAIL, FOYER_SMTP_CA_FILE: "ca.pem" }],
  ["theme/public/film.mp4", "limit of 64 MB", gigabyte, { FOYER_THEME_DIR: "theme" }],
  ["public", "50,000 files", circles, THEME],
  ["views/page.eta", "limit of 4 MB", gigabyte, THEME],
  ["views/messages/en/a.json", "32 levels", holding("[".repeat(8000)), THEME],
])("%s is refused in one line: %s", async (name, cause, make, env = {}) => {
  const folder = folderWith({ "theme/public/.keep": "", "views/messages/en/.keep": "" });
  make(join(folder, name));
  const { code, stderr } = await runCommand({ folder }, ["serve"], {
    PORT: `${await freePort()}`,
    ...env,
  });
  expect([code, ...stderr.split("\n")]).toEqual([1, expect.stringContaining(cause), ""]);
  expect(stderr).toContain(name);
});

test("a password on standard input has a limit", async () => {
  const words = ["user", "create", "ada@example.com", "--password-stdin"];
  const { stderr } = await runCommand({ folder: folderWith() }, words, {}, "a".repeat(65_537));
  expect(stderr).toMatch(/^foyer: cannot read standard input: .* 64 KB.*\n$/);
});

test("thousands of clients load, and so does a pipe whose writer comes late", async () => {
  const folder = folderWith();
  const clients = list(5000, (at) => ({
    clientID: `app-${at}`,
    redirectURIs: [`https://app-${at}.example/callback`],
    resource: `https://api-${at}.example`,
    resources: [`https://api-${4999 - at}.example`],
  }));
  pipe(join(folder, "clients.json"));
  const [{ stdout }] = await Promise.all([
    runCommand({ folder }, ["doctor"]),
    writeFile(join(folder, "clients.json"), JSON.stringify(clients, null, 2)),
  ]);
  expect(stdout).toContain("Clients: 5001 in");
});

test.each([
  ["limit of 4 MB", gigabyte],
  ["pipe or device", pipe],
  ["pipe or device", endless],
])("a running Foyer keeps its clients if the file turns absurd: %s", async (cause, make) => {
  const foyer = await startFoyer();
  const path = join(foyer.installation.folder, "clients.json");
  rmSync(path);
  make(path);
  await expect.poll(() => foyer.core.clientsFile.fault?.message ?? "").toContain(cause);
  expect((await foyer.newAccount()).token).toBeDefined();
});
