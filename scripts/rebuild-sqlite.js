// SQLite's binary fits one major version of Node.js, and npm does not notice a change of that.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";

const BINARY = resolve("node_modules/better-sqlite3/build/Release/better_sqlite3.node");

/** @returns {boolean} */
function fitsThisNode() {
  // In a process of its own, as Windows does not let a binary that is loaded be replaced.
  const load = "process.dlopen({ exports: {} }, process.argv[1])";
  return spawnSync(process.execPath, ["--eval", load, BINARY]).status === 0;
}

/** A failure stops nothing here: on PostgreSQL, Foyer serves without the binary. */
export function rebuildSqliteIfNeeded() {
  if (fitsThisNode()) {
    return;
  }
  console.error(
    `SQLite's binary does not fit Node.js ${process.versions.node}, so it is installed anew. ` +
      "Where it has to be compiled, this takes a few minutes.",
  );
  const earlier = existsSync(BINARY) ? readFileSync(BINARY) : undefined;
  spawnSync("npm rebuild better-sqlite3 --loglevel=error", {
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  // A build begins by deleting it, and the way back to the earlier Node.js has to stay open.
  if (earlier && !existsSync(BINARY)) {
    mkdirSync(dirname(BINARY), { recursive: true });
    writeFileSync(BINARY, earlier, { mode: 0o755 });
  }
}
