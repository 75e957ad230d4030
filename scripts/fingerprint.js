import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const FOLDERS = ["src", "sdk/src", "migrations"];
const FILES = ["scripts/build.js", "scripts/node-version.js", "package.json", "package-lock.json"];

/** A build writes its fingerprint to this file, last of all. */
export const FINGERPRINT_FILE = "fingerprint.txt";

/**
 * Changes with anything that a build is made from. It goes by content, as a checkout or a copy changes
 * the files' times.
 * @returns {string}
 */
export function fingerprintOfSources() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.name.endsWith(".test.ts"))
      .map((entry) => join(entry.parentPath, entry.name)),
  );
  const hash = createHash("sha256");
  for (const path of [...FILES.filter(existsSync), ...sources.sort()]) {
    hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest("hex").slice(0, 16);
}

/**
 * @param {string} folder
 * @returns {string | undefined}
 */
export function fingerprintOfBuild(folder) {
  const file = join(folder, FINGERPRINT_FILE);
  return existsSync(file) ? readFileSync(file, "utf8") : undefined;
}
