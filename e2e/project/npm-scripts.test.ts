import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { apiAt } from "../support/api.ts";
import { cloneForTest, npmEnvironment } from "../support/clone.ts";
import { findOnPath, freePort, PROJECT } from "../support/machine.ts";
import { spawnInShell } from "../support/shell.ts";

function newClone(files) {
  const clone = { folder: cloneForTest(files), env: npmEnvironment() };
  const start = (script) => spawnInShell(clone, script);
  return { start, run: (script) => start(script).ended, at: (path) => join(clone.folder, path) };
}

test("npm run foyer installs and builds what is missing, and leaves input and output to the command", async () => {
  const { run, at } = newClone({
    "package-lock.json": JSON.stringify({ packages: { "node_modules/zod": { version: "4" } } }),
    // In place of an install from the registry.
    "mock/npm": `#!/bin/sh\ncat > /dev/null; echo added packages; ln -s "${PROJECT}/node_modules" .`,
  });
  rmSync(at("node_modules"));
  const { code, stdout, stderr } = await run(`chmod +x mock/npm; echo a-long-password-of-ada |
    PATH="$PWD/mock:$PATH" ${findOnPath("npm")} run -s foyer -- user create ada@example.com --password-stdin --json`);

  expect(stderr).toMatch(/Installing dependencies.*added packages.*Building Foyer/s);
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout).email).toBe("ada@example.com");
});

test("it builds only after a change, never into dist, and runs no earlier build after a failed one", async () => {
  const { run, at } = newClone();
  const version = () => run("npm run -s foyer -- --version");
  await run("node scripts/build.js; touch dist/in-use");
  expect(await version()).toMatchObject({ code: 0, stderr: "" });

  appendFileSync(at("src/cli/serve.ts"), 'console.log("after a pull");');
  const changed = { code: 0, stdout: expect.stringContaining("after a pull") };
  const atOnce = await Promise.all([version(), version()]);
  expect(atOnce).toMatchObject([changed, changed]);
  expect(await version()).toMatchObject({ ...changed, stderr: "" });
  expect(existsSync(at("dist/in-use"))).toBe(true);

  appendFileSync(at("src/cli/serve.ts"), "const = 1;");
  expect(await version()).toMatchObject({ code: 1, stdout: "" });
  expect(readdirSync(at(".builds"))).toHaveLength(1);
}, 120_000);

test("from a subfolder, files are that folder's, and settings and data the clone's", async () => {
  const { run, at } = newClone({
    ".env": "FOYER_DATA_DIR=kept",
    "sub/users.csv": "email\nada@example.com\n",
  });
  const { code, stderr } = await run(`cd sub && npm run -s foyer -- import users.csv &&
    npm run -s foyer -- export out.csv && npm run -s foyer -- db backup copy.sqlite &&
    npm run -s foyer -- user show nobody`);

  expect(stderr).toContain("there is no account nobody; see: npm run foyer -- user list\n");
  expect(code).toBe(1);
  expect(readdirSync(at("sub")).sort()).toEqual(["copy.sqlite", "out.csv", "users.csv"]);
  expect(readFileSync(at("sub/out.csv"), "utf8")).toContain("ada@example.com");
  expect(existsSync(at("kept/foyer.sqlite"))).toBe(true);

  const outside = await run(`clone=$PWD; cd ..; npm --prefix "$clone" run -s foyer -- user show x`);
  expect(outside.stderr).toContain(`see: npm --prefix ${at(".")} run foyer -- user list`);
}, 120_000);

test("options that npm has swallowed stop the command, and its banner is pointed out", async () => {
  const { run, at } = newClone({
    "users.csv": "email\nada@example.com\n",
    npmrc: "email=me@example.com\n",
  });
  for (const [words, option] of [
    ["user create ada@example.com --admin", "--admin"],
    ["import users.csv --dry-run", "--dry-run"],
    ["import users.csv --dry-run -- --format csv", "--dry-run"],
    ["import users.csv --dryrun", "--dry-run"],
    ["invite create --userconfig npmrc --email ada@example.com", "--email"],
    ["export --format csv", "--format"],
    ["client create shop --callback-url http://localhost:4000/callback", "--callback-url"],
    ["client create shop --no-manage-account", "--no-manage-account"],
  ]) {
    expect(await run(`npm run -s foyer ${words}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`npm took ${option} for itself`),
    });
  }
  expect(existsSync(at("data"))).toBe(false);

  const created = await run("npm_config_scope=@acme npm run foyer client create shop 2>&1");
  expect([created.code, created.stdout.includes("banner")]).toEqual([0, false]);
  expect((await run("npm run -s --userconfig npmrc foyer -- invite create")).code).toBe(0);
  expect((await run("npm run foyer -- client export > out.json")).stderr).toContain(
    "run: npm run --silent foyer -- …",
  );
  expect((await run("npm run -s foyer -- export out.gz")).stderr).toContain(
    "run: npm run --silent foyer -- export | gzip > out.gz",
  );
}, 120_000);

test("on a terminal, a command under npm still asks first", async () => {
  const { run } = newClone();
  await run("npm run foyer -- group create staff");
  const { code, stdout } = await run(`(until grep -qs 'y/N' screen; do sleep 0.1; done; echo n) |
    script -qfec "npm run foyer -- group delete staff" screen`);
  expect(stdout).toMatch(/Delete the group staff\?.*nothing was deleted/s);
  expect([code, stdout.includes("banner")]).toEqual([1, false]);
});

test("npm start takes --port, spells its hints for the clone, and stops with npm", async () => {
  const { run, start } = newClone();
  const port = await freePort();
  // Without `prestart`, whose check of the types is slow.
  const npmStart = "npm start --silent --ignore-scripts";
  await run("node scripts/build.js");
  const server = start(`PORT=1 exec ${npmStart} -- --port ${port}`);
  onTestFinished(() => server.child.kill("SIGTERM") && server.ended);
  const { get } = apiAt(`http://127.0.0.1:${port}`);
  await expect.poll(async () => (await get("/readyz")).status).toBe(200);

  expect((await run(`${npmStart} -- --port ${port}`)).stderr).toContain(
    `run: npm start -- --port ${port + 1}\n`,
  );
  expect((await run(`${npmStart} --port ${port}`)).stderr).toContain("npm start -- … --port");

  server.child.kill("SIGTERM");
  const { code, stdout } = await server.ended;
  expect(stdout).toContain("npm run foyer -- client create shop");
  expect(stdout).toContain(`ready at http://localhost:${port}`);
  expect([code, stdout]).toEqual([0, expect.stringContaining("Stopping on SIGTERM")]);
}, 120_000);
