import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { isSupported } from "../../scripts/node-version.js";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { PROJECT } from "../support/machine.ts";

const BINARY = "node_modules/better-sqlite3/build/Release/better_sqlite3.node";

/** A built Foyer whose SQLite driver is a copy, without its binary. */
function cloneWithoutBinary() {
  const folder = folderWith();
  const copied = ["lib", "package.json"].map((name) => `node_modules/better-sqlite3/${name}`);
  for (const path of ["dist", "package.json", "clients.json", ...copied]) {
    cpSync(join(PROJECT, path), join(folder, path), { recursive: true });
  }
  for (const name of readdirSync(join(PROJECT, "node_modules"))) {
    if (name !== "better-sqlite3" && !name.startsWith(".")) {
      symlinkSync(join(PROJECT, "node_modules", name), join(folder, "node_modules", name));
    }
  }
  mkdirSync(dirname(join(folder, BINARY)), { recursive: true });
  return { folder, command: join(folder, "dist", "foyer.js") };
}

test("the versions of Node.js that lack what Foyer needs are refused", () => {
  const versions = ["18.20.5", "20.18.3", "20.19.0", "21.7.3", "22.2.0", "22.3.0", "23.0.0"];
  expect(versions.filter(isSupported)).toEqual(["20.19.0", "22.3.0", "23.0.0"]);
});

test("the built command says so too, in one line", async () => {
  // An old Node's modules lack some exports. Here they lack all.
  const folder = folderWith({
    "older.mjs": `import { register } from "node:module";
      register("./hooks.mjs", import.meta.url);
      delete process.getBuiltinModule;`,
    "hooks.mjs": `export const resolve = (name, context, next) =>
      next(name.startsWith("node:") ? "data:text/javascript," : name, context);`,
  });
  const older = { NODE_OPTIONS: "--import ./older.mjs" };
  expect(await runCommand({ folder }, ["--version"], older)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^foyer: Foyer needs Node.js .* 22\.3 or later; this is .*\n$/),
  });
});

test("a SQLite binary that is missing or does not load is named, with its cure", async () => {
  const clone = cloneWithoutBinary();
  const cure = `In ${clone.folder}, with Node.js ${process.versions.node}, run: npm rebuild`;
  const { stderr } = await runCommand(clone, ["serve"]);
  expect(stderr).toContain("SQLite's binary is missing");
  expect(stderr).toContain(cure);

  writeFileSync(join(clone.folder, BINARY), "for another machine");
  const { code, stdout } = await runCommand(clone, ["doctor"]);
  expect([code, stdout]).toEqual([1, expect.stringContaining(cure)]);
  expect(stdout).not.toContain("restore a backup");
});

test("npm start rebuilds a binary that does not load, and keeps it if that fails", () => {
  // With no links: npm would follow them, and rebuild the project's own driver.
  const folder = folderWith({ "package.json": '{ "type": "module" }' });
  cpSync(join(PROJECT, "scripts"), join(folder, "scripts"), { recursive: true });
  mkdirSync(dirname(join(folder, BINARY)), { recursive: true });
  const prestart = () =>
    spawnSync(process.execPath, ["scripts/install-missing.js"], { cwd: folder, encoding: "utf8" });
  // In place of minutes of compiling.
  const buildWith = (install) =>
    writeFileSync(
      join(folder, "node_modules/better-sqlite3/package.json"),
      JSON.stringify({ name: "better-sqlite3", version: "12.11.1", scripts: { install } }),
    );
  writeFileSync(join(folder, BINARY), "for another Node.js");

  buildWith("rm -r build; exit 1");
  expect(prestart()).toMatchObject({ status: 0, stderr: expect.stringContaining("does not fit") });
  expect(readFileSync(join(folder, BINARY), "utf8")).toBe("for another Node.js");

  buildWith(`cp "${join(PROJECT, BINARY)}" build/Release`);
  prestart();
  expect(prestart()).toMatchObject({ status: 0, stderr: "" });
});
