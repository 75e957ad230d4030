#!/usr/bin/env node
// To install Foyer from a git URL, npm first installs all dependencies in a temporary clone, only to
// build `dist` there. That build never loads SQLite, and npm has no setting to skip one script in that
// clone alone. As a development dependency, this comes before npm's own node-gyp on the PATH. It is
// not installed where Foyer is a dependency, so SQLite is compiled there as usual.
import { spawnSync } from "node:child_process";

// npm sets this while it prepares a git dependency.
if (!process.env._PACOTE_NO_PREPARE_) {
  const nodeGyp = process.env.npm_config_node_gyp;
  if (!nodeGyp) {
    console.error("node-gyp was not found. Run this through npm: npm rebuild better-sqlite3");
    process.exit(1);
  }
  const words = [nodeGyp, ...process.argv.slice(2)];
  process.exitCode = spawnSync(process.execPath, words, { stdio: "inherit" }).status ?? 1;
}
