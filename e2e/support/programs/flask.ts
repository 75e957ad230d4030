import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findOnPath, PROJECT } from "../machine.ts";
import type { Program } from "./provide.ts";

const PACKAGES = ["python3-flask", "python3-authlib", "python3-dotenv", "python3-requests"];

/** The command `flask`, with the other libraries that examples/python needs. */
export const FLASK: Program = {
  name: "Flask",
  command: "flask",
  versionFlag: "--version",
  findInstalled() {
    const path = findOnPath("flask");
    return path && hasLibraries(path) ? path : undefined;
  },
  debian: { packages: PACKAGES, commands: ["/usr/bin/flask"], prepare },
  condaForge: "flask authlib python-dotenv requests",
  advice: "Install the libraries as examples/python/README.md says.",
};

/** With `--env-file`, flask also fails where python-dotenv is missing. */
function hasLibraries(flask: string): boolean {
  const app = join(PROJECT, "examples", "python", "app.py");
  const env = { ...process.env, CLIENT_SECRET: "any", PYTHONDONTWRITEBYTECODE: "1" };
  const words = ["--env-file", "/dev/null", "--app", app, "routes"];
  return spawnSync(flask, words, { env }).status === 0;
}

function prepare(root: string): Record<string, string> {
  // Python is among the unpacked packages only if the machine has none.
  const [python, script] = [join(root, "usr/bin/python3"), join(root, "usr/bin/flask")];
  if (existsSync(python)) {
    writeFileSync(script, readFileSync(script, "utf8").replace(/^#!.*/, `#!${python}`));
  }
  return { PYTHONPATH: join(root, "usr/lib/python3/dist-packages") };
}
