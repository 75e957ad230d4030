import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { PROJECT } from "../support/machine.ts";

test("the packed package serves its pages with its declared dependencies alone", async () => {
  const folder = folderWith();
  execSync(`npm pack --silent --ignore-scripts --pack-destination "${folder}"`, { cwd: PROJECT });
  execSync("tar -xzf foyer-idp-*.tgz", { cwd: folder });
  const unpacked = join(folder, "package");
  const { bin, dependencies } = JSON.parse(readFileSync(join(unpacked, "package.json"), "utf8"));

  // Linked, not installed: an install may compile SQLite for minutes.
  for (const name of Object.keys(dependencies)) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(PROJECT, "node_modules", name), link, "junction");
  }
  const foyer = await serve({ folder: folderWith(), command: join(unpacked, bin.foyer) });
  onTestFinished(() => foyer.stop());

  expect((await foyer.get("/auth/login?clientID=demo")).text).toContain("<h1>Sign in</h1>");
  expect((await foyer.get("/assets/foyer.css")).type).toBe("text/css");
  expect((await foyer.readAccount(await foyer.newAccount())).status).toBe(200);
  expect(["data", "examples"].filter((name) => existsSync(join(unpacked, name)))).toEqual([]);
});
