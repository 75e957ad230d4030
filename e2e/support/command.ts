import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { apiAt } from "./api.ts";
import { freePort, PROJECT } from "./machine.ts";

const BUILT_COMMAND = join(PROJECT, "dist", "foyer.js");

/** A PATH that has the command, as an installation's would, so that hints spell it `foyer`. */
function pathWithFoyer() {
  const folder = join(PROJECT, "node_modules", ".cache", "foyer-on-path");
  try {
    mkdirSync(folder, { recursive: true });
    symlinkSync("../../../dist/foyer.js", join(folder, "foyer"));
  } catch (error) {
    if (error.code !== "EEXIST") {
      throw error;
    }
  }
  return [folder, "/usr/bin", "/bin"].join(delimiter);
}

/** What failed commands have said, which an assertion about an exit code does not show. */
export const commandFailures = [];

/** Runs the built `foyer` command in an installation's folder, with none of the caller's settings. */
export function spawnCommand(installation, words, env = {}) {
  const child = spawn(process.execPath, [installation.command ?? BUILT_COMMAND, ...words], {
    cwd: installation.folder,
    env: { PATH: pathWithFoyer(), ...installation.env, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, "close").then(([code]) => {
    if (code) {
      commandFailures.push(`foyer ${words.join(" ")} ended with ${code}: ${output.stderr}`);
    }
    return { code, ...output };
  });
  return { child, output, ended };
}

export function runCommand(installation, words, env = {}, input = "") {
  const { child, ended } = spawnCommand(installation, words, env);
  child.stdin.end(input);
  // A command that should have ended must not outlive the test.
  const watchdog = setTimeout(() => child.kill("SIGKILL"), 45_000);
  return ended.finally(() => clearTimeout(watchdog));
}

/** Starts `foyer serve` as a process, and resolves once it says that it is ready. */
export async function serve(installation, env = {}) {
  const port = Number(env.PORT ?? (await freePort()));
  const { child, output, ended } = spawnCommand(installation, ["serve"], {
    PORT: `${port}`,
    ...env,
  });

  await new Promise((resolve, reject) => {
    child.stdout.on("data", () => output.stdout.includes("ready at") && resolve());
    ended.then(({ stderr }) => reject(new Error(`foyer serve ended: ${stderr}`)));
  });
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  return { ...apiAt(`http://127.0.0.1:${port}`), port, child, output, stop };
}
