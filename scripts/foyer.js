// `npm run foyer`: runs the command from a build of the present sources. Standard input and output
// belong to the command, so whatever comes before it writes to standard error only.
import "./install-missing.js";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fingerprintOfBuild, fingerprintOfSources } from "./fingerprint.js";

// A running server loads parts of `dist` on first use, so a newer build goes beside it.
const BUILDS = ".builds";
/** An earlier build may still be in use, as by a long import. */
const KEPT_BUILDS = 5;

/** @param {string} folder */
function buildInto(folder) {
  console.error("Building Foyer.");
  mkdirSync(BUILDS, { recursive: true });
  const draft = mkdtempSync(join(BUILDS, "draft-"));
  const { status } = spawnSync(process.execPath, ["scripts/build.js"], {
    stdio: ["ignore", 2, 2],
    env: { ...process.env, BUILD_FOYER_INTO: draft },
  });
  try {
    if (status === 0) {
      renameSync(draft, folder);
    }
  } catch (error) {
    // Another command may have finished the same build first.
    if (!fingerprintOfBuild(folder)) {
      throw error;
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  if (status !== 0) {
    process.exit(1);
  }
}

function removeOldBuilds() {
  const builds = readdirSync(BUILDS)
    .filter((name) => !name.startsWith("draft-"))
    .map((name) => join(BUILDS, name))
    .map((path) => ({ path, time: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }));
  for (const { path } of builds.sort((one, other) => other.time - one.time).slice(KEPT_BUILDS)) {
    rmSync(path, { recursive: true, force: true });
  }
}

const fingerprint = fingerprintOfSources();
const folder = fingerprintOfBuild("dist") === fingerprint ? "dist" : join(BUILDS, fingerprint);
if (!fingerprintOfBuild(folder)) {
  buildInto(folder);
  removeOldBuilds();
}
await import(pathToFileURL(resolve(folder, "foyer.js")).href);
