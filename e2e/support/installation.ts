import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { makeTempFolder, removeFolder } from "./machine.ts";

export const SECRET = "the-secret-of-a-test-installation";

/** A working folder and an empty database: SQLite, or a schema of its own in `postgresUrl`. */
export async function createInstallation({ postgresUrl, clients } = {}) {
  const folder = makeTempFolder();
  if (clients) {
    writeFileSync(join(folder, "clients.json"), JSON.stringify(clients, null, 2));
  }
  if (!postgresUrl) {
    return { folder, env: {}, remove: async () => removeFolder(folder) };
  }

  const schema = `test_${randomUUID().replaceAll("-", "")}`;
  await runSql(postgresUrl, `create schema ${schema}`);
  const url = new URL(postgresUrl);
  url.searchParams.set("options", `-csearch_path=${schema}`);
  return {
    folder,
    env: { DATABASE_URL: url.href, FOYER_SECRET: SECRET },
    async remove() {
      await runSql(postgresUrl, `drop schema ${schema} cascade`);
      removeFolder(folder);
    },
  };
}

async function runSql(connectionString, sql) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  await client.query(sql).finally(() => client.end());
}
