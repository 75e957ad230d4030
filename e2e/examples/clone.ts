// A copy of one example, in which the commands of its README run with nothing changed but ports.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { apiAt } from "../support/api.ts";
import { read } from "../support/docs.ts";
import { freePort, makeTempFolder, PROJECT, removeFolder } from "../support/machine.ts";

const PORTS = /\b(?:3000|400[0-5])\b/g;

/** What git has or would add, and so nothing that a run of the example has left behind. */
function filesOf(...paths) {
  const words = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", ...paths];
  return `${execFileSync("git", words, { cwd: PROJECT })}`.split("\0").filter(Boolean);
}

/** `commands` are programs to put on the PATH. */
export async function cloneExample(name, commands = []) {
  const folder = makeTempFolder();
  const ports = new Map();
  for (const port of ["3000", "4000", "4001", "4002", "4003", "4004", "4005"]) {
    ports.set(port, await freePort());
  }
  const onFreePorts = (text) => text.replace(PORTS, (port) => ports.get(port));
  function write(file, text) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }

  for (const file of filesOf("sdk", "tsconfig.json", "clients.json")) {
    write(file, read(file));
  }
  for (const file of filesOf(`examples/${name}`)) {
    write(file, file.endsWith("package-lock.json") ? read(file) : onFreePorts(read(file)));
  }
  // Foyer is built already. Without its node_modules here, an example finds only what it declares.
  const foyer = `node "${join(PROJECT, "dist", "foyer.js")}"`;
  write("package.json", JSON.stringify({ scripts: { foyer, start: `${foyer} serve` } }));
  write(".env", onFreePorts("PORT=3000\n"));

  const readme = onFreePorts(read(`examples/${name}/README.md`));
  const section = (heading) => readme.split(`\n## ${heading}\n`)[1].split("\n## ")[0];
  const env = environmentWith(commands);
  const shells = [];

  function spawnShell(script) {
    // In a group of its own, so that npm's children end with it.
    const options = { cwd: folder, env, detached: true, stdio: ["ignore", "pipe", "pipe"] };
    const child = spawn("bash", ["-eo", "pipefail", "-c", script], options);
    const shell = { child, output: "", hasEnded: false };
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => (shell.output += text));
    }
    shell.ended = once(child, "close").then(([code]) => {
      shell.hasEnded = true;
      return code;
    });
    shells.push(shell);
    return shell;
  }

  return {
    section,
    spawnShell,
    foyer: apiAt(onFreePorts("http://localhost:3000")),
    /** The first `sh` block under a heading of the README. */
    commandsUnder: (heading) => section(heading).match(/```sh\n(.*?)```/s)[1],

    async run(script) {
      const shell = spawnShell(script);
      if ((await shell.ended) !== 0) {
        throw new Error(`${script} failed:\n${shell.output}`);
      }
    },

    /** Resolves once `url` answers. */
    async serve(script, url) {
      const shell = spawnShell(script);
      while (!(await fetch(url, { redirect: "manual" }).catch(() => false))) {
        if (shell.hasEnded) {
          throw new Error(`${script} ended:\n${shell.output}`);
        }
        await sleep(200);
      }
    },

    async remove() {
      for (const { child, ended, hasEnded } of shells.reverse()) {
        if (!hasEnded) {
          process.kill(-child.pid, "SIGKILL");
          await ended;
        }
      }
      removeFolder(folder);
    },
  };
}

/** The caller's, for its registry and proxy, but without Foyer's settings and packages. */
function environmentWith(commands) {
  // npm hands its own options down, and CI's `--ignore-scripts` would leave the library unbuilt.
  const isForeign =
    /^(FOYER_|SMTP_|AUTH_|(DATABASE_URL|PORT|HOST|NODE_ENV|FORCE_COLOR|npm_config_ignore_scripts)$)/;
  const path = process.env.PATH.split(delimiter).filter((one) => !one.includes("node_modules"));
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isForeign.test(name))),
    PATH: [...commands.map((command) => dirname(command)), ...path].join(delimiter),
    NEXT_TELEMETRY_DISABLED: "1",
    npm_config_audit: "false",
    npm_config_prefer_offline: "true",
  };
}
