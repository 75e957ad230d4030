import { execFileSync } from "node:child_process";
import pg from "pg";

/** The schema's name in a dump. Restoring replaces it. */
const SCHEMA = "foyer_fixture";

export async function withPostgres(connectionString, work) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  return work(client).finally(() => client.end());
}

async function schemaOf(client) {
  return (await client.query("select current_schema()")).rows[0].current_schema;
}

/** What pg_dump writes, unedited. With inserts, as only psql feeds a COPY from the same file. */
export async function dumpPostgres(databaseUrl) {
  await withPostgres(databaseUrl, async (client) =>
    client.query(`alter schema ${await schemaOf(client)} rename to ${SCHEMA}`),
  );
  const options = [`--schema=${SCHEMA}`, "--rows-per-insert=1000", "--no-owner", "--no-privileges"];
  return execFileSync("pg_dump", [...options, databaseUrl.split("?")[0]], { encoding: "utf8" });
}

/** Into the empty schema that the URL selects. */
export function restorePostgres(databaseUrl, dump) {
  // psql's own commands, and a setting that servers before 17 do not know.
  const unwanted = /^(?:\\(?:un)?restrict|SET transaction_timeout|CREATE SCHEMA) .*$/gm;
  return withPostgres(databaseUrl, async (client) =>
    client.query(dump.replace(unwanted, "").replaceAll(SCHEMA, await schemaOf(client))),
  );
}
