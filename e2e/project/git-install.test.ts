import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { npmEnvironment } from "../support/clone.ts";
import { folderWith } from "../support/files.ts";
import { PROJECT } from "../support/machine.ts";
import { runInShell } from "../support/shell.ts";

/**
 * A repository with Foyer's own install scripts, but no dependency from a registry. In place of minutes
 * of compiling, its SQLite notes each time that it has reached the real node-gyp.
 */
async function repositoryWithMockSqlite() {
  const { scripts, devDependencies } = JSON.parse(readFileSync(join(PROJECT, "package.json")));
  const folder = folderWith();
  const sources = folderWith({
    "sqlite/package.json": JSON.stringify({
      name: "sqlite",
      version: "1.0.0",
      scripts: { install: `node-gyp --version >> "${folder}/compiled"` },
    }),
    "foyer/package.json": JSON.stringify({
      name: "foyer-idp",
      type: "module",
      version: "1.0.0",
      scripts: { prepare: scripts.prepare },
      dependencies: { sqlite: `file:${folder}/sqlite-1.0.0.tgz` },
      devDependencies: { "node-gyp-filter": devDependencies["node-gyp-filter"] },
    }),
    "foyer/scripts/build.js": `(await import("node:fs")).writeFileSync("built", "");`,
  });
  for (const path of [".npmrc", "scripts/node-gyp-filter", "scripts/prepare.js"]) {
    cpSync(join(PROJECT, path), join(sources, "foyer", path), { recursive: true });
  }
  const run = (script) =>
    runInShell({ folder, env: { ...npmEnvironment(), SOURCES: sources } }, `set -e; ${script}`);
  const made = await run(`npm pack "$SOURCES/sqlite"; echo {} > package.json; cd "$SOURCES/foyer"
    npm install --package-lock-only --ignore-scripts; git init -q; git add .
    git -c user.name=Ada -c user.email=ada@example.com commit -qm First`);
  expect(made).toMatchObject({ code: 0 });
  const compiles = () => readFileSync(join(folder, "compiled"), "utf8").match(/^v\d/gm)?.length;
  return { folder, run, compiles };
}

test("an install from a git URL builds Foyer, and compiles SQLite once", async () => {
  const { folder, run, compiles } = await repositoryWithMockSqlite();
  expect(await run('npm install "git+file://$SOURCES/foyer"')).toMatchObject({ code: 0 });
  expect(compiles()).toBe(1);
  expect(existsSync(join(folder, "node_modules/foyer-idp/built"))).toBe(true);
});

test("npm ci in a clone does both too", async () => {
  const { run, compiles } = await repositoryWithMockSqlite();
  expect(await run('cd "$SOURCES/foyer"; npm ci; test -f built')).toMatchObject({ code: 0 });
  expect(compiles()).toBe(1);
});

test("a global install from a git URL, which npm cannot do, says what to do instead", async () => {
  const { run } = await repositoryWithMockSqlite();
  expect(
    await run('npm install --global --prefix global "git+file://$SOURCES/foyer"'),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Pack it first"),
  });
});
