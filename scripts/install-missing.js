// Runs before anything is installed, which is why it is plain JavaScript with no dependencies.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { isSupported, NEEDED } from "./node-version.js";
import { rebuildSqliteIfNeeded } from "./rebuild-sqlite.js";

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

/**
 * @param {string} lockFile
 * @returns {Packages}
 */
function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, "utf8")).packages : {};
}

/** @returns {boolean} */
function isEverythingInstalled() {
  // npm writes this file last, so an interrupted install counts as missing.
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, wanted]) =>
      path === "" || wanted.optional || installed[path]?.version === wanted.version,
  );
}

if (!isSupported(process.versions.node)) {
  console.error(`${NEEDED}; this is ${process.versions.node}.`);
  process.exit(1);
}

if (!isEverythingInstalled()) {
  console.error(
    "Installing dependencies. Where SQLite has to be compiled, this takes a few minutes.",
  );
  // npm hands its own options down, and `--dry-run` may have been meant for another command.
  const install =
    "npm install --no-save --include=dev --no-audit --no-fund --no-dry-run --loglevel=error";
  const env = { ...process.env, SKIP_FOYER_BUILD: "1" };
  const { status } = spawnSync(install, { shell: true, stdio: ["ignore", 2, 2], env });
  if (status !== 0) {
    process.exit(status ?? 1);
  }
}

rebuildSqliteIfNeeded();
