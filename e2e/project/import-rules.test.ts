import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.ts";
import { PROJECT } from "../support/machine.ts";

function lintImport(layer, imported) {
  const config = readFileSync(join(PROJECT, "biome.json"));
  const folder = folderWith({ "biome.json": config, ".gitignore": "dist" });
  const file = join(folder, "src", layer, "sample.ts");
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `export { thing } from "${imported}";\n`);

  const biome = join(PROJECT, "node_modules", "@biomejs", "biome", "bin", "biome");
  const { status, stderr } = spawnSync(process.execPath, [biome, "lint", "src"], { cwd: folder });
  return { status, stderr: `${stderr}` };
}

test.each([
  ["platform", "../core/core.ts"],
  ["core/accounts", "koa"],
  ["core/accounts", "../../http/context.ts"],
  ["http", "../pages/form.ts"],
  ["pages", "../core/accounts/store.ts"],
  ["pages", "../core/accounts/list-store.ts"],
  ["protocols/one", "knex"],
  ["protocols/one", "../other/routes.ts"],
  ["demo", "../core/core.ts"],
  ["cli", "../core/tokens/store.ts"],
])("the linter keeps %s from importing %s", (layer, imported) => {
  expect(lintImport(layer, imported)).toEqual({
    status: 1,
    stderr: expect.stringContaining("noRestrictedImports"),
  });
});

test("a protocol may import core", () => {
  expect(lintImport("protocols/one", "../../core/core.ts").status).toBe(0);
});
