import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { expect, onTestFinished, test, vi } from "vitest";
import { otherCommands } from "../../src/cli/commands.ts";
import { fileArgument } from "../../src/cli/file-argument.ts";
import { serveCommand } from "../../src/cli/serve.ts";
import { foyerCommand } from "../../src/platform/command-spelling.ts";
import { npmEnvironment } from "../support/clone.ts";
import { folderWith } from "../support/files.ts";
import { PROJECT } from "../support/machine.ts";
import { runInShell } from "../support/shell.ts";

const COMMAND = join(PROJECT, "dist", "foyer.js");
const topCommands = [serveCommand(), ...otherCommands()];
const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)];

test("no text spells a command by itself; foyerCommand does", () => {
  const names = topCommands.map((command) => command.name()).join("|");
  const hint = new RegExp(`\\bfoyer(?:\\.js)? (?:(?:${names})\\b|--|\\$\\{)`);
  const isHardCoded = (path) => {
    const text = readFileSync(join(PROJECT, path), "utf8");
    const withoutComments = () =>
      transformSync(text, { loader: "ts", minifyWhitespace: true }).code;
    return hint.test(text) && (!path.endsWith(".ts") || hint.test(withoutComments()));
  };
  const files = ["src", "views", "public", "migrations"]
    .flatMap((top) =>
      readdirSync(join(PROJECT, top), { recursive: true }).map((one) => join(top, one)),
    )
    .filter((path) => /(?<!\.test)\.(?:ts|js|eta|json)$/.test(path));
  expect(files.filter(isHardCoded)).toEqual(["src/platform/command-spelling.ts"]);
});

test("a hint is spelt as the command was started, and works when pasted", async () => {
  const folder = folderWith({ "package.json": '{ "scripts": { "id": "foyer" } }' });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  mkdirSync(join(folder, "bin"));
  symlinkSync(PROJECT, join(folder, "node_modules/foyer-idp"));
  for (const link of ["node_modules/.bin/foyer", "bin/foyer"]) {
    symlinkSync(COMMAND, join(folder, link));
  }
  const run = (script) => runInShell({ folder, env: npmEnvironment() }, script);
  const onPath = 'PATH="$PWD/bin:$PATH";';
  await run("$FOYER group create staff");

  for (const [setUp, started, spelt] of [
    ["", "$FOYER", `node ${COMMAND}`],
    [onPath, "foyer", "foyer"],
    ["", "npx --no foyer", "npx foyer"],
    ["", "npm run -s id --", "npx foyer"],
    // As under `npx foyer-idp`, where `npx foyer` would fetch another package.
    ["", 'PATH="$PWD/node_modules/.bin:$PATH" foyer', `node ${folder}/node_modules/.bin/foyer`],
  ]) {
    const { stderr } = await run(`${setUp} ${started} group show 'foyer doctor'`);
    expect(stderr).toBe(`foyer: there is no group foyer doctor; see: ${spelt} group list\n`);
    expect((await run(`${setUp} ${spelt} group list`)).stdout).toContain("staff");
  }

  const { stdout } = await run("$FOYER user create --help");
  expect(stdout).toContain(`Usage: node ${COMMAND} user create [options] <email>`);
  expect(stdout).toContain(`\n  node ${COMMAND} user create ada@example.com --admin`);
}, 120_000);

test("a path is quoted for the shell, and kept from those who are not administrators", () => {
  const started = vi.spyOn(process, "argv", "get").mockReturnValue(["node", "/srv/my id/foyer.js"]);
  vi.stubEnv("npm_config_local_prefix", "");
  onTestFinished(() => [started.mockRestore(), vi.unstubAllEnvs()]);
  expect(foyerCommand("doctor")).toBe("node '/srv/my id/foyer.js' doctor");
  expect(foyerCommand("doctor", { isPublic: true })).toBe("node …/foyer.js doctor");
});

test("every command, argument and option is described in sentences", () => {
  const commands = topCommands.flatMap(withSubcommands);
  const parts = commands.flatMap((command) => [
    { description: command.description() },
    ...command.registeredArguments,
    ...command.options.filter(({ hidden }) => !hidden),
  ]);
  const texts = parts.map(({ description }) => description);
  expect(texts.filter((text) => !/^[A-Z].*\.$/.test(text))).toEqual([]);
  expect(commands.filter((command) => !command.summary())).toEqual([]);
});

test("every file that a command takes is found from where it was typed", () => {
  const others = topCommands
    .flatMap(withSubcommands)
    .flatMap((command) =>
      [...command.registeredArguments, ...command.options]
        .filter((one) => /file/.test(one.flags ?? one.name()) && one.parseArg !== fileArgument)
        .map(() => `${command.parent?.name()} ${command.name()}`),
    );
  // It first checks that it was not given the key itself.
  expect(others).toEqual(["keys import"]);
});
