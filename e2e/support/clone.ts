import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "./files.ts";
import { PROJECT } from "./machine.ts";

// Without the lock file, so that no script installs into the linked folder.
const COPIED = [
  "src",
  "sdk/src",
  "migrations",
  "views",
  "public",
  "scripts",
  "package.json",
  "clients.json",
];

/** A copy of the project for the current test, with its dependencies linked and nothing built. */
export function cloneForTest(files) {
  const folder = folderWith(files);
  for (const name of COPIED) {
    cpSync(join(PROJECT, name), join(folder, name), { recursive: true });
  }
  symlinkSync(join(PROJECT, "node_modules"), join(folder, "node_modules"));
  return folder;
}

/** For an npm that has none of this machine's settings, and asks no registry. */
export function npmEnvironment() {
  return {
    PATH: process.env.PATH,
    HOME: folderWith(),
    npm_config_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
}
