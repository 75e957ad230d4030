import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInstallation } from "../support/installation.ts";
import { PROJECT } from "../support/machine.ts";
import { restorePostgres } from "./postgres-dump.ts";

export const FORMATS = join(PROJECT, "e2e", "formats");

export const VERSIONS = readdirSync(FORMATS).filter((name) => /^v\d+$/.test(name));

/** One version's fixture for one database. PostgreSQL's needs a `postgresUrl`. */
export function openFixture(version, database, postgresUrl) {
  const folder = join(FORMATS, version, database);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  const held = JSON.parse(read("held.json"));
  const installEmpty = () =>
    createInstallation({ postgresUrl, clients: JSON.parse(read("clients.json")) });

  /** Opening migrates, so nothing ever runs on the fixture itself. */
  async function installCopy() {
    const installation = await installEmpty();
    if (postgresUrl) {
      await restorePostgres(installation.env.DATABASE_URL, read("dump.sql"));
      installation.env.FOYER_SECRET = held.secret;
    } else {
      cpSync(join(folder, "data"), join(installation.folder, "data"), { recursive: true });
    }
    return installation;
  }

  return { held, exportFile: join(folder, "export.ndjson"), installEmpty, installCopy };
}
