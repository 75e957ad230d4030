// `npm pack` runs this, and so does an install from this folder, also in a fresh clone where nothing
// is installed yet.
import { execFileSync, execSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const needed = Object.keys({ ...dependencies, ...devDependencies });

/** @param {string} folder */
const hasAll = (folder) => needed.every((name) => existsSync(`${folder}/${name}/package.json`));

let modules = ["node_modules", "../node_modules"].find(hasAll);
if (!modules) {
  // npm hands its own options down, such as those of `npm pack --dry-run`.
  const options = "--include=dev --ignore-scripts --no-dry-run --no-global --no-audit --no-fund";
  // Standard output is for the name of the tarball.
  execSync(`npm install --prefix . --no-save ${options}`, { stdio: ["ignore", 2, 2] });
  modules = "node_modules";
}

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [`${modules}/typescript/bin/tsc`], { stdio: ["ignore", 2, 2] });
