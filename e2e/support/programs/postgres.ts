import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { findOnPath } from "../machine.ts";
import type { Program } from "./provide.ts";

// Debian and Ubuntu keep the server's programs off the PATH.
const VERSIONS = "/usr/lib/postgresql";

/** `pg_ctl` is beside the command. */
export const POSTGRES: Program = {
  name: "PostgreSQL",
  command: "initdb",
  versionFlag: "--version",
  findInstalled() {
    const onPath = findOnPath("initdb");
    return onPath
      ? realpathSync(onPath)
      : (existsSync(VERSIONS) ? readdirSync(VERSIONS) : [])
          .map((version) => join(VERSIONS, version, "bin", "initdb"))
          .findLast(existsSync);
  },
  debian: {
    packages: ["postgresql"],
    commands: [`${VERSIONS}/*/bin/initdb`, `${VERSIONS}/*/bin/pg_ctl`],
  },
  condaForge: "postgresql",
  advice:
    "Install its server (`brew install postgresql`, `dnf install postgresql-server`) with initdb on the PATH, or micromamba to fetch it.",
};
